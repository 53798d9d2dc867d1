#pragma once

#include <string>
#include <vector>

#include "qpcp/eval/analysis.hpp"
#include "qpcp/tables/table.hpp"

namespace qpcp {

/// How the scores of run B differ from those of run A.
struct Comparison {
  Table table;                    ///< B − A by variant, source and metric, with paired tests.
  std::size_t pairs = 0;          ///< Scores that both runs have.
  double largest_difference = 0;  ///< In magnitude.
  std::string largest_place;      ///< The clip, variant, source and metric that have it.
  std::vector<std::string> unmatched;  ///< What only one run has, in words.
  std::vector<std::string> lacking{};  ///< What both set out to score, and neither has.
};

/// Pairs clips by name, and variants by method, k and refinement. If each run has one k, it is a
/// setting like any other, and variants pair up whatever its values. The tests are over `unit`.
Comparison compare(const ScoreSheet& a, const ScoreSheet& b, Unit unit = Unit::clip);

}  // namespace qpcp

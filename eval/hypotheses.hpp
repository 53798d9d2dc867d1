#pragma once

#include "qpcp/eval/analysis.hpp"

namespace qpcp {

/// For each of the default hypotheses, how many are made at its k, refinement and point of a grid.
std::vector<std::size_t> claims_in_cells(const std::vector<Variant>& variants,
                                         const std::vector<Hypothesis>& hypotheses);

}  // namespace qpcp

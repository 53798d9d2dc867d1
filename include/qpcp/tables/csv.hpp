#pragma once

#include <array>
#include <string>
#include <vector>

#include "qpcp/eval/analysis.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {

/// Six decimals; empty for NaN.
std::string csv_number(double value);

/// The fields clip, method, k and refinement of a row, and their header.
std::string csv_identity(const ScoreSheet& sheet, const ScoreRow& row);
inline constexpr std::string_view kCsvIdentityHeader = "clip,method,k,refinement";

/// The columns of these files that hold text, however much it may look like a number.
inline constexpr std::array<std::string_view, 15> kCsvTextColumns{
    "clip",   "method",    "refinement", "baseline", "baseline_refinement",
    "source", "metric",    "marks",      "criteria", "average",
    "test",   "reference", "estimate",   "verdict",  "verdicts"};

std::string scores_csv(const ScoreSheet& sheet);
std::string summary_csv(const ScoreSheet& sheet, const Analysis& analysis);
std::string tests_csv(const ScoreSheet& sheet, const Analysis& analysis);

}  // namespace qpcp

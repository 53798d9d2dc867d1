#pragma once

#include <array>
#include <string>
#include <vector>

#include "qpcp/eval/analysis.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {

/// Six decimals; empty for NaN.
std::string csv_number(double value);

/// "higher", "tie", "lower" or "untested".
std::string csv_verdict(Verdict verdict);

/// What the column `method` holds. It tells apart the points of a grid that are rows of their own.
std::string csv_method(const Variant& variant);

/// The point as a JSON object, in one field.
std::string csv_point(const GridPoint& point);

/// The fields clip, method, k and refinement of a row, and their header.
std::string csv_identity(const ScoreSheet& sheet, const ScoreRow& row);
inline constexpr std::string_view kCsvIdentityHeader = "clip,method,k,refinement";

/// The columns of these files that hold text, however much it may look like a number.
inline constexpr auto kCsvTextColumns = std::to_array<std::string_view>(
    {"clip",     "method",    "refinement", "baseline", "baseline_refinement",
     "source",   "metric",    "marks",      "criteria", "average",
     "test",     "reference", "estimate",   "verdict",  "verdicts",
     "settings", "tuned_on",  "commit",     "cpu",      "date",
     "oracle"});

std::string scores_csv(const ScoreSheet& sheet);

/// With `tuned_on` in the rows of tuned variants.
std::string scores_csv(const ScoreSheet& sheet, const std::string& tuned_on);
std::string summary_csv(const ScoreSheet& sheet, const Analysis& analysis);
std::string tests_csv(const ScoreSheet& sheet, const Analysis& analysis);

}  // namespace qpcp

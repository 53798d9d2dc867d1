#pragma once

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "qpcp/eval/analysis.hpp"
#include "qpcp/tables/table.hpp"

// The cells that the tables of averages share.

namespace qpcp {

/// The paper's names for its two parts, unless the run has further sources.
inline std::string part_name(const ScoreSheet& sheet, const std::string& source) {
  if (sheet.sources().size() > kSourceNames.size() ||
      std::ranges::count(kSourceNames, source) == 0) {
    return source;
  }
  return source == kSourceNames[kVoice] ? "E (voice)" : "A (accomp.)";
}

/// "12", or "11–12" if the counts differ. A figure that has no clips does not count.
inline std::string count_range(std::vector<std::size_t> counts) {
  std::erase(counts, 0);
  if (counts.empty()) {
    return "0";
  }
  const auto [least, most] = std::ranges::minmax(counts);
  return least == most ? std::to_string(most) : fmt::format("{}–{}", least, most);
}

inline Cell figure_of(const SummaryCell& cell, Average average) {
  const auto [value, low, high] = cell.interval(average);
  const std::string interval =
      average == Average::mean
          ? "± " + format_decibels(cell.estimate.margin)
          : fmt::format("{} to {}", format_decibels(low), format_decibels(high));
  const bool defined = cell.estimate.n > 0;
  return {format_decibels(value), cell.dagger && defined, cell.double_dagger && defined,
          std::isnan(low) ? "" : interval};
}

}  // namespace qpcp

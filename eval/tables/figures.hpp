#pragma once

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "qpcp/eval/analysis.hpp"
#include "qpcp/tables/table.hpp"

// The cells that the tables of averages share.

namespace qpcp {

/// The paper's names for its two parts, unless the run has further sources.
inline std::string part_name(const std::vector<std::string>& sources, const std::string& source) {
  if (sources.size() > kSourceNames.size() || std::ranges::count(kSourceNames, source) == 0) {
    return source;
  }
  return source == kSourceNames[kVoice] ? "E (voice)" : "A (accomp.)";
}

/// A row's heading, by default its variant's label, with any oracle marked as one.
inline Cell marked_heading(const ScoreSheet& sheet, std::size_t variant,
                           const std::string& heading = "") {
  const Variant& shown = sheet.variants[variant];
  return {(heading.empty() ? sheet.short_label(variant) : heading + shown.oracle_mark()) +
          (shown.is_ideal_mask() ? " (oracle)" : "")};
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

/// Whether the claim is one that the paper's own tables make, which mark a loss with a dagger too.
inline bool is_the_papers(const Hypothesis& claim, const ScoreSheet& sheet,
                          const Analysis& analysis) {
  return analysis.options.comparisons.empty() && claim.kind == Hypothesis::Kind::method &&
         sheet.variants[claim.variant].role == Role::pcp;
}

/// Whether the run tests claims, but none for or against this variant. Oracles take no part.
inline bool is_passed_over(std::size_t variant, const ScoreSheet& sheet, const Analysis& analysis) {
  return !analysis.hypotheses.empty() && sheet.variants[variant].role != Role::oracle &&
         std::ranges::none_of(analysis.hypotheses, [&](const Hypothesis& claim) {
           return claim.variant == variant || claim.baseline == variant;
         });
}

/// Null if the run has no such figure.
inline const SummaryCell* find_cell(const Analysis& analysis,
                                    const std::vector<std::string>& sources, std::size_t variant,
                                    const std::string& source, std::string_view metric) {
  const auto place = static_cast<std::size_t>(std::ranges::find(sources, source) - sources.begin());
  for (std::size_t index = 0; place < sources.size() && index < analysis.metric_count; ++index) {
    if (const SummaryCell& cell = analysis.cell(variant, place, index);
        cell.metric.name == metric) {
      return &cell;
    }
  }
  return nullptr;
}

inline void add_mark(Cell& cell, Hypothesis::Kind kind, Verdict verdict) {
  (kind == Hypothesis::Kind::method ? cell.dagger : cell.double_dagger) |= verdict == Verdict::tie;
  cell.lower |= verdict == Verdict::lower;
  cell.untested |= verdict == Verdict::untested;
}

/// The figure with its interval, and a mark for each verdict but `higher`.
inline Cell figure_of(const SummaryCell& cell, const ScoreSheet& sheet, const Analysis& analysis) {
  const Average average = analysis.options.average;
  const auto [value, low, high] = cell.interval(average);
  Cell figure{format_decibels(value)};
  if (!std::isnan(low)) {
    figure.detail = average == Average::mean
                        ? "± " + format_decibels(cell.estimate.margin)
                        : fmt::format("{} to {}", format_decibels(low), format_decibels(high));
  }
  if (cell.estimate.n > 0) {
    figure.untested =
        analysis.options.tests(cell.metric) && is_passed_over(cell.variant, sheet, analysis);
    for (const auto& [claim, verdict] : cell.verdicts) {
      const bool as_tie = verdict == Verdict::lower && is_the_papers(claim, sheet, analysis);
      add_mark(figure, claim.kind, as_tie ? Verdict::tie : verdict);
    }
  }
  return figure;
}

}  // namespace qpcp

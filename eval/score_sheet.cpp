#include "qpcp/eval/score_sheet.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>
#include <functional>

namespace qpcp {

std::string Variant::k_text() const {
  return k ? fmt::format("{}", *k) : "";
}

std::string Variant::label() const {
  return method + (k ? ", k = " + k_text() : "") +
         (refinement == kUnrefined ? "" : ", " + refinement);
}

std::vector<double> ScoreSheet::column(std::size_t variant, std::size_t source,
                                       const Metric& metric) const {
  std::vector<double> values(clips.size(), kUndefined);
  for (const ScoreRow& row : rows) {
    if (row.variant == variant) {
      values[row.clip] = row.sources[source].*metric.value;
    }
  }
  return values;
}

std::vector<double> ScoreSheet::lengths() const {
  std::vector<double> seconds(clips.size());
  for (const ScoreRow& row : rows) {
    seconds[row.clip] = row.seconds;
  }
  return seconds;
}

std::vector<Metric> ScoreSheet::metrics() const {
  const bool images = std::any_of(rows.begin(), rows.end(), [](const ScoreRow& row) {
    return !std::isnan(row.sources[kVoice].isr) || !std::isnan(row.sources[kAccompaniment].isr);
  });
  std::vector<Metric> used(kMetrics.begin(), kMetrics.end());
  std::erase_if(used,
                [&](const Metric& metric) { return metric.value == &Scores::isr && !images; });
  return used;
}

std::string ScoreSheet::short_label(std::size_t variant) const {
  Variant shown = variants[variant];
  if (k_values().size() == 1) {
    shown.k.reset();
  }
  return shown.label();
}

std::vector<double> ScoreSheet::k_values() const {
  std::vector<double> values;
  for (const Variant& variant : variants) {
    if (variant.k && std::find(values.begin(), values.end(), *variant.k) == values.end()) {
      values.push_back(*variant.k);
    }
  }
  return values;
}

std::vector<double> differences(std::vector<double> a, const std::vector<double>& b) {
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::minus<>());
  return a;
}

}  // namespace qpcp

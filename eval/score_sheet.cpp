#include "qpcp/eval/score_sheet.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

#include "qpcp/eval/score_index.hpp"

namespace qpcp {
namespace {

bool any_row_has(const ScoreSheet& sheet, double Scores::*value) {
  const std::string criteria = sheet.criteria();
  const auto defined = [&](const Scores& scores) { return !std::isnan(scores.*value); };
  return std::any_of(sheet.rows.begin(), sheet.rows.end(), [&](const ScoreRow& row) {
    return row.compares_with(criteria) &&
           (std::ranges::any_of(row.sources, defined) ||
            std::ranges::any_of(row.stems, [&](const auto& stem) { return defined(stem.second); }));
  });
}

}  // namespace

std::string shown_value(const std::string& json) {
  return json.starts_with('"') ? json.substr(1, json.size() - 2) : json;
}

std::string Variant::k_text() const {
  return k ? fmt::format("{}", *k) : "";
}

std::string Variant::point_text() const {
  std::string text;
  for (const auto& [key, value] : point) {
    const bool has_own_place =
        key == "k" ? k.has_value() : is_refinement_key(key) && shown_value(value) == refinement;
    text += has_own_place ? "" : fmt::format(", {} = {}", key, shown_value(value));
  }
  return text;
}

std::string Variant::label() const {
  return method + (k ? ", k = " + k_text() : "") +
         (refinement == kUnrefined ? "" : ", " + refinement) + point_text();
}

Variant Variant::before_tuning() const {
  Variant open = *this;
  if (tuned) {
    for (const auto& [key, value] : std::exchange(open.point, {})) {
      open.k = key == "k" ? std::nullopt : open.k;
      open.refinement = is_refinement_key(key) ? std::string(kUnrefined) : open.refinement;
    }
  }
  return open;
}

const Scores* ScoreRow::find(const std::string& source) const {
  if (const auto* const half = std::ranges::find(kSourceNames, source);
      half != kSourceNames.end()) {
    return origins.empty() || origins.contains(source) ? &sources[half - kSourceNames.begin()]
                                                       : nullptr;
  }
  return stems.contains(source) ? &stems.at(source) : nullptr;
}

SourceOrigin ScoreRow::origin(const std::string& source) const {
  return origins.contains(source) ? origins.at(source) : SourceOrigin{};
}

std::string ScoreSheet::criteria() const {
  std::map<std::string, std::size_t> counts{{"", 0}};
  for (const ScoreRow& row : rows) {
    counts[row.criteria] += row.criteria.empty() ? 0 : 1;
  }
  return std::max_element(counts.begin(), counts.end(),
                          [](const auto& a, const auto& b) { return a.second < b.second; })
      ->first;
}

std::vector<std::string> ScoreSheet::clips_left_out() const {
  const std::string usual = criteria();
  std::vector<std::string> names;
  for (const ScoreRow& row : rows) {
    if (!row.compares_with(usual) && (names.empty() || names.back() != clips[row.clip])) {
      names.push_back(clips[row.clip]);
    }
  }
  return names;
}

std::vector<std::string> ScoreSheet::sources() const {
  std::set<std::string> stems;
  for (const ScoreRow& row : rows) {
    for (const auto& [name, scores] : row.stems) {
      stems.insert(name);
    }
  }
  std::vector<std::string> names(kSourceNames.begin(), kSourceNames.end());
  for (const char* usual : {"drums", "bass", "other"}) {
    if (stems.erase(usual) > 0) {
      names.emplace_back(usual);
    }
  }
  names.insert(names.end(), stems.begin(), stems.end());
  if (names.size() > kSourceNames.size()) {
    names.emplace_back(kMeanOverSources);
  }
  return names;
}

std::vector<std::size_t> ScoreSheet::sources_of(std::size_t variant) const {
  return ScoreIndex(*this).sources_of(variant);
}

std::vector<std::size_t> ScoreSheet::sources_of(std::size_t variant, std::size_t other) const {
  return ScoreIndex(*this).sources_of(variant, other);
}

std::vector<std::size_t> ScoreSheet::averaged(std::size_t variant) const {
  return ScoreIndex(*this).averaged(variant);
}

std::vector<double> ScoreSheet::column(std::size_t variant, std::size_t source,
                                       const Metric& metric) const {
  return ScoreIndex(*this).column(variant, source, metric);
}

std::vector<double> ScoreSheet::gains(std::size_t variant, std::size_t baseline, std::size_t source,
                                      const Metric& metric) const {
  return ScoreIndex(*this).gains(variant, baseline, source, metric);
}

std::vector<double> ScoreSheet::lengths() const {
  std::vector<double> seconds(clips.size());
  for (const ScoreRow& row : rows) {
    seconds[row.clip] = row.seconds;
  }
  return seconds;
}

std::vector<Metric> ScoreSheet::metrics() const {
  const bool images = any_row_has(*this, &Scores::isr);
  const bool saved_scores =
      k_values().empty() && any_row_has(*this, &Scores::sdr) && !any_row_has(*this, &Scores::nsdr);
  std::vector<Metric> used(kMetrics.begin(), kMetrics.end());
  std::erase_if(used, [&](const Metric& metric) {
    return (metric.value == &Scores::isr && !images) ||
           (metric.value == &Scores::nsdr && saved_scores);
  });
  return used;
}

std::vector<Metric> ScoreSheet::all_metrics() const {
  std::vector<Metric> used = metrics();
  std::ranges::copy_if(kAllMetrics, std::back_inserter(used), [&](const Metric& metric) {
    return metric.kind != MetricKind::bss_eval && any_row_has(*this, metric.value);
  });
  std::ranges::stable_sort(used, {}, &Metric::kind);
  return used;
}

std::string ScoreSheet::short_label(std::size_t variant) const {
  Variant shown = variants[variant];
  if (!shown.point.contains("k") &&
      std::ranges::all_of(variants, [&](const Variant& v) { return !v.k || v.k == shown.k; })) {
    shown.k.reset();
  }
  return shown.label() + shown.oracle_mark();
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

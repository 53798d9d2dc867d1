#include "qpcp/eval/score_sheet.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <functional>
#include <set>
#include <utility>

namespace qpcp {
namespace {

bool is_left_out(const ScoreRow& row, const std::string& criteria) {
  return !row.criteria.empty() && row.criteria != criteria;
}

bool any_row_has(const ScoreSheet& sheet, double Scores::*value) {
  const std::string criteria = sheet.criteria();
  const auto defined = [&](const Scores& scores) { return !std::isnan(scores.*value); };
  return std::any_of(sheet.rows.begin(), sheet.rows.end(), [&](const ScoreRow& row) {
    return !is_left_out(row, criteria) &&
           (std::ranges::any_of(row.sources, defined) ||
            std::ranges::any_of(row.stems, [&](const auto& stem) { return defined(stem.second); }));
  });
}

/// By clip, the mean of `column(source)` over the sources.
template <typename Column>
std::vector<double> mean_column(const std::vector<std::size_t>& sources, std::size_t clips,
                                const Column& column) {
  std::vector<double> means(clips, sources.empty() ? kUndefined : 0);
  for (const std::size_t source : sources) {
    std::ranges::transform(means, column(source), means.begin(), [&](double mean, double value) {
      return mean + value / static_cast<double>(sources.size());
    });
  }
  return means;
}

bool is_mean(const std::vector<std::string>& sources, std::size_t source) {
  return source >= kSourceNames.size() && source + 1 == sources.size();
}

}  // namespace

std::string Variant::k_text() const {
  return k ? fmt::format("{}", *k) : "";
}

std::string Variant::label() const {
  return method + (k ? ", k = " + k_text() : "") +
         (refinement == kUnrefined ? "" : ", " + refinement);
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
    if (is_left_out(row, usual) && (names.empty() || names.back() != clips[row.clip])) {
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
  const std::vector<std::string> names = sources();
  std::vector<std::size_t> found;
  for (std::size_t source = 0; source < names.size(); ++source) {
    const auto has = [&](const ScoreRow& row) {
      return row.variant == variant && row.find(names[source]) != nullptr;
    };
    if (is_mean(names, source) ? !averaged(variant).empty() : std::ranges::any_of(rows, has)) {
      found.push_back(source);
    }
  }
  return found.empty() ? std::vector{kVoice, kAccompaniment} : found;
}

std::vector<std::size_t> ScoreSheet::sources_of(std::size_t variant, std::size_t other) const {
  std::vector<std::size_t> both;
  std::ranges::set_intersection(sources_of(variant), sources_of(other), std::back_inserter(both));
  if (!both.empty() && is_mean(sources(), both.back()) && averaged(variant) != averaged(other)) {
    both.pop_back();
  }
  return both;
}

std::vector<std::size_t> ScoreSheet::averaged(std::size_t variant) const {
  const std::vector<std::string> names = sources();
  std::vector<std::size_t> found;
  for (std::size_t source = 0; source + 1 < names.size(); ++source) {
    bool in_mean = false;
    bool always = true;
    for (const ScoreRow& row : rows) {
      in_mean |= row.variant == variant && row.origin(names[source]).in_mean;
      always &= row.variant != variant || row.find(names[source]) != nullptr;
    }
    if (in_mean && !always) {
      return {};
    }
    if (in_mean) {
      found.push_back(source);
    }
  }
  return found;
}

std::vector<double> ScoreSheet::column(std::size_t variant, std::size_t source,
                                       const Metric& metric) const {
  const std::vector<std::string> names = sources();
  if (is_mean(names, source)) {
    return mean_column(averaged(variant), clips.size(),
                       [&](std::size_t stem) { return column(variant, stem, metric); });
  }
  const std::string usual = criteria();
  std::vector<double> values(clips.size(), kUndefined);
  for (const ScoreRow& row : rows) {
    if (const Scores* scores = row.variant == variant ? row.find(names.at(source)) : nullptr;
        scores != nullptr && !is_left_out(row, usual)) {
      values[row.clip] = scores->*metric.value;
    }
  }
  return values;
}

std::vector<double> ScoreSheet::gains(std::size_t variant, std::size_t baseline, std::size_t source,
                                      const Metric& metric) const {
  const std::vector<std::string> names = sources();
  if (is_mean(names, source)) {
    return mean_column(averaged(variant), clips.size(),
                       [&](std::size_t stem) { return gains(variant, baseline, stem, metric); });
  }
  std::vector<double> values =
      differences(column(variant, source, metric), column(baseline, source, metric));
  std::vector<std::string> references(clips.size());
  for (const ScoreRow& row : rows) {
    if (row.variant == variant || row.variant == baseline) {
      const std::string own = row.origin(names[source]).reference;
      const std::string other = std::exchange(references[row.clip], own);
      values[row.clip] =
          own.empty() || other.empty() || own == other ? values[row.clip] : kUndefined;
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
  std::ranges::copy_if(std::array{kWholeTrackMetrics[0], kSiSdrImprovement, kWholeTrackMetrics[1]},
                       std::back_inserter(used),
                       [&](const Metric& metric) { return any_row_has(*this, metric.value); });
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

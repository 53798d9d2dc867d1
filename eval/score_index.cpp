#include "qpcp/eval/score_index.hpp"

#include <algorithm>

namespace qpcp {
namespace {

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

}  // namespace

ScoreIndex::ScoreIndex(const ScoreSheet& sheet)
    : sheet_(sheet),
      criteria_(sheet.criteria()),
      sources_(sheet.sources()),
      lengths_(sheet.lengths()),
      variants_(sheet.variants.size()) {
  for (const ScoreRow& row : sheet.rows) {
    variants_.at(row.variant).rows.push_back(&row);
  }
  for (OfVariant& variant : variants_) {
    find_sources(variant);
  }
}

void ScoreIndex::find_sources(OfVariant& variant) const {
  bool has_mean = true;
  for (std::size_t source = 0; source < sources_.size() && !is_mean(source); ++source) {
    const std::string& name = sources_[source];
    const auto has = [&](const ScoreRow* row) { return row->find(name) != nullptr; };
    if (std::ranges::any_of(variant.rows, has)) {
      variant.sources.push_back(source);
    }
    if (sources_.size() > kSourceNames.size() &&
        std::ranges::any_of(variant.rows,
                            [&](const ScoreRow* row) { return row->origin(name).in_mean; })) {
      variant.averaged.push_back(source);
      has_mean = has_mean && std::ranges::all_of(variant.rows, has);
    }
  }
  if (!has_mean) {
    variant.averaged.clear();
  }
  if (!variant.averaged.empty()) {
    variant.sources.push_back(sources_.size() - 1);
  }
  if (variant.sources.empty()) {
    variant.sources = {kVoice, kAccompaniment};
  }
}

bool ScoreIndex::is_mean(std::size_t source) const {
  return source >= kSourceNames.size() && source + 1 == sources_.size();
}

std::vector<std::size_t> ScoreIndex::sources_of(std::size_t variant, std::size_t other) const {
  std::vector<std::size_t> both;
  std::ranges::set_intersection(sources_of(variant), sources_of(other), std::back_inserter(both));
  if (!both.empty() && is_mean(both.back()) && averaged(variant) != averaged(other)) {
    both.pop_back();
  }
  return both;
}

std::vector<double> ScoreIndex::column(std::size_t variant, std::size_t source,
                                       const Metric& metric) const {
  if (is_mean(source)) {
    return mean_column(averaged(variant), sheet_.clips.size(),
                       [&](std::size_t stem) { return column(variant, stem, metric); });
  }
  std::vector<double> values(sheet_.clips.size(), kUndefined);
  for (const ScoreRow* row : rows_of(variant)) {
    if (const Scores* scores = row->find(sources_.at(source));
        scores != nullptr && row->compares_with(criteria_)) {
      values[row->clip] = scores->*metric.value;
    }
  }
  return values;
}

std::vector<double> ScoreIndex::gains(std::size_t variant, std::size_t baseline, std::size_t source,
                                      const Metric& metric) const {
  if (is_mean(source)) {
    return mean_column(averaged(variant), sheet_.clips.size(),
                       [&](std::size_t stem) { return gains(variant, baseline, stem, metric); });
  }
  std::vector<double> values =
      differences(column(variant, source, metric), column(baseline, source, metric));
  std::vector<std::string> references(sheet_.clips.size());
  for (const ScoreRow* row : rows_of(baseline)) {
    references[row->clip] = row->origin(sources_[source]).reference;
  }
  for (const ScoreRow* row : rows_of(variant)) {
    const std::string own = row->origin(sources_[source]).reference;
    if (const std::string& other = references[row->clip];
        !own.empty() && !other.empty() && own != other) {
      values[row->clip] = kUndefined;
    }
  }
  return values;
}

}  // namespace qpcp

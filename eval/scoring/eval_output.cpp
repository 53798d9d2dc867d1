#include "eval/scoring/eval_output.hpp"

#include <fmt/format.h>

#include "qpcp/eval/statistics.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

std::vector<Metric> columns_of(Measure metric) {
  std::vector<Metric> columns;
  std::ranges::copy_if(metrics_of(metric), std::back_inserter(columns), [&](const Metric& figure) {
    return figure.value != &Scores::isr || metric != Measure::sources;
  });
  return columns;
}

std::string caption_of(Measure metric) {
  switch (metric) {
    case Measure::v4:
      return "BSS Eval v4, medians of frames in dB";
    case Measure::si_sdr:
      return "Scale-invariant SDR, SIR and SAR in dB";
    case Measure::global_sdr:
      return "Global SDR of the Music Demixing Challenge in dB";
    default:
      return fmt::format("BSS Eval {} in dB", name_of(metric));
  }
}

std::vector<double> values_of(const std::vector<Scores>& list, const Metric& figure) {
  std::vector<double> values(list.size());
  std::ranges::transform(list, values.begin(), [&](const Scores& s) { return s.*figure.value; });
  return values;
}

}  // namespace

Json evaluation_json(const Evaluation& result) {
  Json json{{"metric", name_of(result.metric)}};
  const bool framed = result.metric == Measure::v4;
  for (const ScoredSource& source : result.sources) {
    json["sources"].push_back(source.name);
    json["references"].push_back(source.reference_origin.paths);
    json["estimates"].push_back(source.estimate_origin.paths);
    json["permutation"].push_back(source.estimate);
    for (const Metric& figure : metrics_of(result.metric)) {
      (framed ? json["median"] : json)[std::string(figure.name)].push_back(source.scores.*
                                                                           figure.value);
      if (framed) {
        json[std::string(figure.name)].push_back(values_of(source.frames, figure));
      }
    }
  }
  return json;
}

Table evaluation_table(const Evaluation& result, const std::string& track) {
  Table table{(track.empty() ? "" : track + ": ") + caption_of(result.metric),
              {"Source", "Reference", "Estimate"},
              3,
              {},
              {}};
  for (const ScoredSource& source : result.sources) {
    table.rows.push_back(
        {{source.name}, {source.reference_origin.names}, {source.estimate_origin.names}});
  }
  for (const Metric& figure : columns_of(result.metric)) {
    table.header.emplace_back(figure.label());
    for (std::size_t row = 0; row < result.sources.size(); ++row) {
      table.rows[row].push_back({format_decibels(result.sources[row].scores.*figure.value, 3)});
    }
  }
  return table;
}

void TrackSummary::add(const std::filesystem::path& track, const Evaluation& result) {
  tracks_[printable(track.string())] = evaluation_json(result);
  Set& set = sets_[{printable(track.parent_path().string()), result.metric}];
  ++set.tracks;
  for (const ScoredSource& source : result.sources) {
    set.sources[source.name].push_back(source.scores);
    if (source.in_mean) {
      set.averaged.insert(source.name);
    }
  }
}

bool TrackSummary::Set::has_mean() const {
  return !averaged.empty() && std::ranges::all_of(averaged, [&](const std::string& source) {
    return sources.at(source).size() == tracks;
  });
}

double TrackSummary::Set::over_sources(const Metric& figure, bool medians) const {
  double sum = 0;
  for (const std::string& source : averaged) {
    const std::vector<double> values = values_of(sources.at(source), figure);
    sum += medians ? quantile(values, 0.5) : plain_mean(values).mean;
  }
  return sum / static_cast<double>(averaged.size());
}

Json TrackSummary::json() const {
  Json sets = Json::array();
  for (const auto& [key, scores] : sets_) {
    Json set{{"split", key.first}, {"metric", name_of(key.second)}};
    if (scores.has_mean()) {
      set["over_sources"]["sources"] = scores.averaged;
      for (const Metric& figure : metrics_of(key.second)) {
        set["over_sources"]["mean"][std::string(figure.name)] = scores.over_sources(figure, false);
        set["over_sources"]["median"][std::string(figure.name)] = scores.over_sources(figure, true);
      }
    }
    for (const auto& [name, tracks] : scores.sources) {
      set["sources"].push_back(name);
      for (const Metric& figure : metrics_of(key.second)) {
        const std::vector<double> values = values_of(tracks, figure);
        set["n"][std::string(figure.name)].push_back(plain_mean(values).n);
        set["mean"][std::string(figure.name)].push_back(plain_mean(values).mean);
        set["median"][std::string(figure.name)].push_back(quantile(values, 0.5));
      }
    }
    sets.push_back(set);
  }
  return {{"tracks", tracks_}, {"summary", sets}, {"failed", failed_}};
}

std::vector<Table> TrackSummary::tables() const {
  std::vector<Table> tables;
  for (const auto& [key, set] : sets_) {
    const auto& [split, metric] = key;
    const std::vector<Metric> columns = columns_of(metric);
    Table table{
        fmt::format("Summary{}: {}", split.empty() ? "" : " of " + split, caption_of(metric)),
        {"Source", "Over tracks", "n"},
        2,
        {},
        {}};
    for (const Metric& figure : columns) {
      table.header.emplace_back(figure.label());
    }
    for (const auto& [name, tracks] : set.sources) {
      const Cell count{std::to_string(plain_mean(values_of(tracks, columns[0])).n)};
      std::vector<Cell> medians{{name}, {"median"}, count};
      std::vector<Cell> means{{name}, {"mean"}, count};
      for (const Metric& figure : columns) {
        const std::vector<double> values = values_of(tracks, figure);
        medians.push_back({format_decibels(quantile(values, 0.5), 3)});
        means.push_back({format_decibels(plain_mean(values).mean, 3)});
      }
      table.rows.insert(table.rows.end(), {medians, means});
    }
    if (set.has_mean()) {
      for (const bool medians : {true, false}) {
        table.rows.push_back({{"mean"}, {medians ? "median" : "mean"}, {}});
        for (const Metric& figure : columns) {
          table.rows.back().push_back({format_decibels(set.over_sources(figure, medians), 3)});
        }
      }
      table.notes.push_back(fmt::format("The source mean is the mean of the figures for {}.",
                                        join({set.averaged.begin(), set.averaged.end()}, ", ")));
    }
    if (!failed_.empty()) {
      table.notes.push_back(
          fmt::format("Incomplete: {} failed.", counted(failed_.size(), "track")));
    }
    tables.push_back(std::move(table));
  }
  return tables;
}

}  // namespace qpcp

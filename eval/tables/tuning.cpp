#include "eval/tables/tuning.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>

#include "qpcp/io/number.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/tables/csv.hpp"

namespace qpcp {
namespace {

/// Null if no point has a score.
const TriedPoint* winner_of(const Contest& contest) {
  const auto winner = std::ranges::find(contest, true, &TriedPoint::chosen);
  return winner == contest.end() ? nullptr : *winner;
}

/// "k = 2, stft.window = 1024".
std::string choice_text(const GridPoint& point) {
  std::vector<std::string> settings;
  for (const auto& [key, value] : point) {
    settings.push_back(key + " = " + shown_value(value));
  }
  return join(settings, ", ");
}

/// "k = 2 is the largest tried", for each number of the winner that no rival goes beyond.
std::vector<std::string> edges_of(const TriedPoint& winner, const Contest& contest) {
  std::vector<std::string> edges;
  for (const auto& [key, value] : winner.variant.point) {
    bool smaller = false;
    bool larger = false;
    for (const TriedPoint* rival : contest) {
      const double step = number_in_grid(rival->variant.point.at(key)) - number_in_grid(value);
      smaller |= step < 0;
      larger |= step > 0;
    }
    if (smaller != larger) {
      edges.push_back(
          fmt::format("{} = {} is the {} tried", key, value, smaller ? "largest" : "smallest"));
    }
  }
  return edges;
}

}  // namespace

std::vector<Contest> Tuning::contests() const {
  std::vector<Contest> all;
  std::map<std::string, std::size_t> places;
  for (const TriedPoint& point : points) {
    const auto [place, is_new] = places.emplace(point.variant.before_tuning().label(), all.size());
    (is_new ? all.emplace_back() : all[place->second]).push_back(&point);
  }
  return all;
}

std::string Tuning::row_name(const Contest& contest) const {
  const Variant& first = contest.front()->variant;
  const auto of_method = std::ranges::count_if(
      points, [&](const TriedPoint& point) { return point.variant.method == first.method; });
  return of_method == std::ssize(contest) ? first.method : first.before_tuning().label();
}

double number_in_grid(const std::string& json) {
  return parse_number(json).value_or(kUndefined);
}

std::vector<TriedPoint> choose_points(const ScoreSheet& sheet, const TuningOptions& tuning,
                                      const AnalysisOptions& options) {
  const ScoreIndex scores(sheet);
  const auto source = static_cast<std::size_t>(std::ranges::find(scores.sources(), tuning.source) -
                                               scores.sources().begin());
  std::vector<TriedPoint> points;
  std::map<std::string, std::vector<std::size_t>> contests;
  for (const Variant& variant : sheet.variants) {
    contests[variant.before_tuning().label()].push_back(points.size());
    points.push_back({variant});
  }
  for (const auto& [row, rivals] : contests) {
    std::vector<std::vector<double>> columns;
    for (const std::size_t rival : rivals) {
      columns.push_back(source < scores.sources().size()
                            ? scores.column(rival, source, tuning.metric)
                            : std::vector(sheet.clips.size(), kUndefined));
    }
    keep_shared_clips(columns);
    TriedPoint* best = nullptr;
    for (std::size_t i = 0; i < rivals.size(); ++i) {
      TriedPoint& point = points[rivals[i]];
      point.clips = plain_mean(columns[i]).n;
      point.value = std::round(1e6 * average_of(scores, columns[i], options)) / 1e6;
      best = point.value > (best == nullptr ? -HUGE_VAL : best->value) ? &point : best;
    }
    if (best != nullptr) {
      best->chosen = true;
    }
  }
  return points;
}

std::string tuning_note(const Tuning& tuning, const AnalysisOptions& options) {
  std::vector<std::string> choices;
  for (const Contest& contest : tuning.contests()) {
    const TriedPoint* winner = winner_of(contest);
    choices.push_back(fmt::format(
        "for {}{}, {} of {}", tuning.row_name(contest), contest[0]->variant.oracle_mark(),
        winner == nullptr ? "none" : choice_text(winner->variant.point) + " is the best",
        counted(contest.size(), "point")));
  }
  return fmt::format("Tuned for the highest {} of {} on {} ({}), which {} not in this table: {}.",
                     options.name_of_average(tuning.options.metric), tuning.options.source,
                     counted(tuning.clips.size(), "clip"), first_few(tuning.options.clips),
                     tuning.clips.size() == 1 ? "is" : "are", join(choices, "; "));
}

std::vector<std::string> doubts_about_tuning(const Tuning& tuning) {
  std::vector<std::string> doubts;
  for (const Contest& contest : tuning.contests()) {
    const TriedPoint* winner = winner_of(contest);
    if (winner == nullptr) {
      continue;
    }
    const std::string row = tuning.row_name(contest);
    if (const auto edges = edges_of(*winner, contest); !edges.empty()) {
      doubts.push_back(
          fmt::format("The best point of {} lies on the grid's edge: {}. Widen the "
                      "grid, since a better one may lie beyond.",
                      row, join(edges, ", and ")));
    }
    if (const auto ties = std::ranges::count(contest, winner->value, &TriedPoint::value);
        ties > 1) {
      doubts.push_back(
          fmt::format("{} points of {} tie, and the first in the grid was chosen.", ties, row));
    }
    if (const auto unscored = std::ranges::count(contest, 0, &TriedPoint::clips); unscored > 0) {
      doubts.push_back(
          fmt::format("Of the points of {}, {} failed or gave silence on every tuning "
                      "clip, and took no part.",
                      row, unscored));
    }
    if (winner->clips < tuning.clips.size()) {
      doubts.push_back(
          fmt::format("The points of {} were compared on the {} of the {} tuning clips that all of "
                      "them scored.",
                      row, winner->clips, tuning.clips.size()));
    }
  }
  return doubts;
}

std::string tuning_csv(const Tuning& tuning) {
  std::string csv = "method,settings,n,value,chosen,oracle\n";
  for (const Contest& contest : tuning.contests()) {
    const std::string row = csv_text(tuning.row_name(contest));
    for (const TriedPoint* point : contest) {
      csv +=
          fmt::format("{},{},{},{},{},{}\n", row, csv_point(point->variant.point), point->clips,
                      csv_number(point->value), point->chosen, point->variant.role == Role::oracle);
    }
  }
  return csv;
}

}  // namespace qpcp

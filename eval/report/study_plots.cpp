#include "eval/report/study_plots.hpp"

#include <fmt/format.h>
#include <algorithm>

#include "eval/report/charts.hpp"

namespace qpcp {
namespace {

std::string against_numbers(const Contest& contest, const std::string& key, LineChart chart) {
  constexpr double kWideRange = 50;
  Line all{"every point", {}, Line::Style::dots};
  Line chosen{"chosen", {}, Line::Style::dots};
  std::map<double, double> highest;
  for (const TriedPoint* point : contest) {
    const double x = number_in_grid(point->variant.point.at(key));
    (point->chosen ? chosen : all).points.push_back({x, point->value, point->variant.label()});
    double& best = highest.try_emplace(x, point->value).first->second;
    best = std::fmax(best, point->value);
  }
  Line ridge{"the best at each value", {}};
  for (const auto& [x, value] : highest) {
    ridge.points.push_back({x, value});
  }
  const double least = highest.begin()->first;
  chart.logarithmic_x = least > 0 && highest.rbegin()->first > kWideRange * least;
  chart.lines = {ridge, chosen};
  if (highest.size() < contest.size()) {
    chart.lines.push_back(all);
  }
  return draw_lines(chart);
}

/// A row for each value; past `kMostRows`, the rest share one.
std::string against_words(const Contest& contest, const std::string& key, RowChart chart) {
  for (const TriedPoint* point : contest) {
    std::string label = shown_value(point->variant.point.at(key));
    if (chart.rows.size() >= kMostRows &&
        std::ranges::count(chart.rows, label, &LabelledValues::label) == 0) {
      label = "any other";
    }
    auto row = std::ranges::find(chart.rows, label, &LabelledValues::label);
    if (row == chart.rows.end()) {
      row = chart.rows.insert(row, {label, std::vector(contest.size(), kUndefined)});
    }
    row->values[chart.names.size()] = point->value;
    chart.names.push_back(point->variant.label());
  }
  return draw_distributions(chart);
}

}  // namespace

PlotSection tuning_section(const Tuning& tuning, const AnalysisOptions& options) {
  PlotSection section{"Tuning",
                      "Scores on the tuning clips, where the best are optimistic. Each dot is a "
                      "point of the grid; point at it for its settings.",
                      {}};
  const std::string figure =
      fmt::format("{} of {}{}", options.name_of_average(tuning.options.metric),
                  tuning.options.source, tuning.options.metric.in_decibels() ? " (dB)" : "");
  for (const Contest& contest : tuning.contests()) {
    for (const auto& setting : contest[0]->variant.point) {
      const std::string& key = setting.first;
      const std::string title = fmt::format("Tuning {} of {}{}", key, tuning.row_name(contest),
                                            contest[0]->variant.oracle_mark());
      const bool numbers = std::ranges::none_of(contest, [&](const TriedPoint* point) {
        return std::isnan(number_in_grid(point->variant.point.at(key)));
      });
      section.plots.push_back({fmt::format("tuning-{}", section.plots.size() + 1),
                               numbers
                                   ? against_numbers(contest, key, {title, key, figure, false, {}})
                                   : against_words(contest, key, {title, figure, {}, {}})});
    }
  }
  return section;
}

PlotSection score_against_time(const Times& times, const ScoreSheet& sheet,
                               const AnalysisOptions& options) {
  const std::string figure = options.name_of_average(kMetrics.at(options.leading_metric()));
  LineChart chart{fmt::format("Vocals: {} against time", figure),
                  "seconds for one clip",
                  figure + " (dB)",
                  false,
                  {},
                  /*logarithmic_x=*/true};
  for (const TimeSummary& summary : summarise_times(times, sheet, options)) {
    const Interval& time = summary.median;
    const double score = summary.score;
    chart.lines.push_back({sheet.short_label(summary.variant),
                           {{time.low, score}, {time.value, score}, {time.high, score}},
                           Line::Style::interval});
  }
  if (chart.lines.size() > kMostRows) {  // A legend would be of no use.
    Line all{"each variant", {}, Line::Style::dots};
    for (const Line& line : chart.lines) {
      all.points.push_back({line.points[1].x, line.points[1].y, line.label});
    }
    chart.lines = {all};
  }
  return {"Score against time",
          "Each dot is a median over the repeats, on a bar of its interval. Up and to the left is "
          "better.",
          {{"score-against-time", draw_lines(chart)}}};
}

}  // namespace qpcp

#include "eval/report/plots.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cctype>

#include "eval/report/charts.hpp"

namespace qpcp {
namespace {

/// The figure that papers lead with: NSDR among means, and SDR among medians.
std::size_t leading_metric(const Analysis& analysis) {
  return analysis.options.average == Average::mean ? 0 : 1;
}

/// One plot for each source that `draw` has any for; it takes the source's index and the start of a
/// title. A stem's name is the user's text, so its file is named by a number unless that is plain.
template <typename Draw>
std::vector<Plot> plots_by_source(const ScoreSheet& sheet, std::string_view name,
                                  const Draw& draw) {
  const std::vector<std::string> sources = sheet.sources();
  std::vector<Plot> plots;
  for (std::size_t source = 0; source < sources.size(); ++source) {
    std::string title = sources[source];
    const bool plain = title.size() < 32 && std::ranges::count(sources, title) == 1 &&
                       title.find_first_not_of("abcdefghijklmnopqrstuvwxyz_") == std::string::npos;
    const std::string file = fmt::format("{}-{}", name, plain ? title : std::to_string(source));
    title[0] = plain ? static_cast<char>(std::toupper(title[0])) : title[0];
    if (std::string svg = draw(source, title); !svg.empty()) {
      plots.push_back({file, std::move(svg)});
    }
  }
  return plots;
}

bool has_source(const std::vector<std::size_t>& sources, std::size_t source) {
  return std::ranges::count(sources, source) > 0;
}

const char* unit_name(const Analysis& analysis) {
  return analysis.options.unit == Unit::song ? "song" : "clip";
}

/// A chart with a dot for each clip, or for each song.
class DotChart {
 public:
  DotChart(const ScoreIndex& scores, const Analysis& analysis, std::string title, std::string axis)
      : scores_(scores),
        options_(analysis.options),
        chart_{std::move(title), std::move(axis), {}, {}} {}

  void add(const std::string& label, std::vector<double> by_clip) {
    UnitSample sample = by_unit(scores_, std::move(by_clip), options_);
    chart_.names = std::move(sample.names);
    chart_.rows.push_back({label, std::move(sample.values)});
  }

  [[nodiscard]] std::string draw() const {
    return chart_.rows.empty() ? "" : draw_distributions(chart_);
  }

 private:
  const ScoreIndex& scores_;
  const AnalysisOptions& options_;
  RowChart chart_;
};

PlotSection distribution_section(const ScoreIndex& scores, const Analysis& analysis,
                                 const Metric& metric) {
  const ScoreSheet& sheet = scores.sheet();
  const char* unit = unit_name(analysis);
  return {fmt::format("Scores by {}", unit),
          fmt::format("Each dot is a {}; point at it for its name. Boxes span the quartiles, with "
                      "a bar at the median.",
                      unit),
          plots_by_source(sheet, "scores", [&](std::size_t source, const std::string& title) {
            DotChart chart(scores, analysis,
                           fmt::format("{}: {} by {}", title, metric.label(), unit),
                           fmt::format("{} (dB)", metric.label()));
            for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
              if (has_source(scores.sources_of(variant), source)) {
                chart.add(sheet.short_label(variant), scores.column(variant, source, metric));
              }
            }
            return chart.draw();
          })};
}

PlotSection difference_section(const ScoreIndex& scores, const Analysis& analysis,
                               const Metric& metric) {
  const ScoreSheet& sheet = scores.sheet();
  return {"Paired differences",
          fmt::format("A {} right of zero supports the claim that is tested.", unit_name(analysis)),
          plots_by_source(sheet, "differences", [&](std::size_t source, const std::string& title) {
            DotChart chart(scores, analysis, title + ": paired differences",
                           fmt::format("{} difference (dB)", metric.label()));
            for (const auto& [kind, variant, baseline] : analysis.hypotheses) {
              if (has_source(scores.sources_of(variant, baseline), source)) {
                chart.add(sheet.short_label(variant) + " > " + sheet.short_label(baseline),
                          scores.gains(variant, baseline, source, metric));
              }
            }
            return chart.draw();
          })};
}

PlotSection sweep_section(const ScoreSheet& sheet, const Analysis& analysis) {
  const Average average = analysis.options.average;
  const Metric& metric = kMetrics.at(leading_metric(analysis));
  const std::string figure = average == Average::mean ? std::string(metric.heading)
                                                      : fmt::format("median {}", metric.label());
  return {
      "Score against k", "A larger k makes the voice sparser.",
      plots_by_source(sheet, "k", [&](std::size_t source, const std::string& title) {
        LineChart chart{
            fmt::format("{}: {} against k", title, figure), "k", figure + " (dB)", false, {}};
        for (std::size_t index = 0; index < sheet.variants.size(); ++index) {
          Variant variant = sheet.variants[index];
          if (const std::optional<double> k = std::exchange(variant.k, std::nullopt)) {
            auto line = std::find_if(chart.lines.begin(), chart.lines.end(),
                                     [&](const Line& l) { return l.label == variant.label(); });
            if (line == chart.lines.end()) {
              line = chart.lines.insert(line, {variant.label(), {}});
            }
            line->points.push_back(
                {*k,
                 analysis.cell(index, source, leading_metric(analysis)).interval(average).value});
          }
        }
        for (Line& line : chart.lines) {
          std::sort(line.points.begin(), line.points.end(),
                    [](const Point& a, const Point& b) { return a.x < b.x; });
        }
        return source < kSourceNames.size() ? draw_lines(chart) : "";
      })};
}

std::vector<const RowDetails*> details_of(const ReportData& data, std::size_t variant) {
  std::vector<const RowDetails*> details;
  for (std::size_t row = 0; row < data.sheet.rows.size(); ++row) {
    if (data.sheet.rows[row].variant == variant) {
      details.push_back(&data.details[row]);
    }
  }
  return details;
}

/// By round, the median over clips; a clip that has stopped keeps its last value.
std::vector<Point> median_history(const std::vector<const RowDetails*>& details,
                                  std::vector<double> RowDetails::*history) {
  std::vector<Point> points;
  for (std::size_t round = 0;; ++round) {
    std::vector<double> values;
    std::size_t running = 0;
    for (const RowDetails* row : details) {
      if (const std::vector<double>& all = row->*history; !all.empty()) {
        values.push_back(all[std::min(round, all.size() - 1)]);
        running += round < all.size() ? 1 : 0;
      }
    }
    if (running == 0 || 2 * running < values.size()) {
      return points;
    }
    points.push_back({static_cast<double>(round + 1), quantile(values, 0.5)});
  }
}

PlotSection convergence_section(const ReportData& data) {
  LineChart residual{"Primal residual", "round", "‖X − A − E‖ / ‖X‖", true, {}};
  LineChart rank{"Rank of A", "round", "rank", false, {}};
  for (std::size_t index = 0; index < data.sheet.variants.size(); ++index) {
    Variant solve = data.sheet.variants[index];
    solve.refinement = kUnrefined;  // Refinements share one solve, so the first stands for all.
    if (const std::string label = solve.label();
        solve.k && std::ranges::count(rank.lines, label, &Line::label) == 0) {
      const std::vector<const RowDetails*> details = details_of(data, index);
      residual.lines.push_back({label, median_history(details, &RowDetails::primal_residuals)});
      rank.lines.push_back({label, median_history(details, &RowDetails::ranks)});
    }
  }
  return {"Convergence",
          "Medians over the clips, until half of them have stopped.",
          {{"convergence", draw_lines(residual)}, {"rank", draw_lines(rank)}}};
}

std::string draw_timings(const ReportData& data, const std::string& title,
                         const std::vector<std::string>& stages) {
  RowChart chart{title, "mean seconds for one clip", stages, {}};
  for (std::size_t variant = 0; variant < data.sheet.variants.size(); ++variant) {
    const std::vector<const RowDetails*> details = details_of(data, variant);
    std::vector<double> means(stages.size());
    for (const RowDetails* row : details) {
      for (std::size_t stage = 0; stage < stages.size(); ++stage) {
        means[stage] += row->seconds_in(stages[stage]) / static_cast<double>(details.size());
      }
    }
    chart.rows.push_back({data.sheet.short_label(variant), means});
  }
  return draw_stacked_bars(chart);
}

PlotSection timing_section(const ReportData& data) {
  return {"Timings",
          "Wall-clock time. Work that several rows share, such as loading, is shown in each.",
          {{"timings", draw_timings(data, "Time by stage", {kStages.begin(), kStages.end()})},
           {"timings-solver", draw_timings(data, "Time inside the solver", solver_step_names())}}};
}

}  // namespace

std::vector<PlotSection> make_plots(const ReportData& data, const Analysis& analysis) {
  const ScoreSheet& sheet = data.sheet;
  if (sheet.rows.empty()) {
    return {};
  }
  const Metric& metric = kMetrics.at(leading_metric(analysis));
  const ScoreIndex scores(sheet);
  std::vector<PlotSection> sections{distribution_section(scores, analysis, metric)};
  if (!analysis.tests.empty()) {
    sections.push_back(difference_section(scores, analysis, metric));
  }
  if (sheet.k_values().size() > 1) {
    sections.push_back(sweep_section(sheet, analysis));
  }
  if (!sheet.k_values().empty()) {
    sections.push_back(convergence_section(data));
  }
  sections.push_back(timing_section(data));
  return sections;
}

}  // namespace qpcp

#include "eval/report/plots.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cctype>
#include <numeric>

#include "eval/report/charts.hpp"
#include "eval/report/study_plots.hpp"

namespace qpcp {
namespace {

/// As many as there are colours.
constexpr std::size_t kMostLines = 12;

/// The variants that the plots show, in the tables' order: all, or those with the best voice.
using Shown = std::vector<std::size_t>;

Shown variants_to_show(const ScoreSheet& sheet, const Analysis& analysis) {
  Shown shown(sheet.variants.size());
  std::iota(shown.begin(), shown.end(), 0);
  std::ranges::stable_sort(shown, std::greater(), [&](std::size_t variant) {
    const SummaryCell& cell = analysis.cell(variant, kVoice, analysis.options.leading_metric());
    return std::fmax(cell.interval(analysis.options.average).value, -HUGE_VAL);
  });
  shown.resize(std::min(shown.size(), kMostRows));
  std::ranges::sort(shown);
  return shown;
}

/// Cuts a chart's rows or lines to `most`, and has its title say so.
template <typename Item>
void keep_first(std::size_t most, std::vector<Item>& items, std::string& title) {
  if (items.size() > most) {
    title += fmt::format(" (the first {} of {})", most, items.size());
    items.resize(most);
  }
}

std::string draw_first_lines(LineChart chart) {
  keep_first(kMostLines, chart.lines, chart.title);
  return draw_lines(chart);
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

  [[nodiscard]] std::string draw() {
    keep_first(kMostRows, chart_.rows, chart_.title);
    return chart_.rows.empty() ? "" : draw_distributions(chart_);
  }

 private:
  const ScoreIndex& scores_;
  const AnalysisOptions& options_;
  RowChart chart_;
};

PlotSection distribution_section(const ScoreIndex& scores, const Analysis& analysis,
                                 const Metric& metric, const Shown& shown) {
  const ScoreSheet& sheet = scores.sheet();
  const char* unit = unit_name(analysis);
  return {
      fmt::format("Scores by {}", unit),
      fmt::format("Each dot is a {}; point at it for its name. Boxes span the quartiles, with "
                  "a bar at the median. In place of thousands of dots, whiskers span their range.",
                  unit),
      plots_by_source(sheet, "scores", [&](std::size_t source, const std::string& title) {
        DotChart chart(scores, analysis,
                       fmt::format("{}: {} by {}{}", title, metric.label(), unit,
                                   shown.size() < sheet.variants.size() ? ", best rows" : ""),
                       fmt::format("{} (dB)", metric.label()));
        for (const std::size_t variant : shown) {
          if (has_source(scores.sources_of(variant), source)) {
            chart.add(sheet.short_label(variant), scores.column(variant, source, metric));
          }
        }
        return chart.draw();
      })};
}

PlotSection difference_section(const ScoreIndex& scores, const Analysis& analysis,
                               const Metric& metric, const Shown& shown) {
  const ScoreSheet& sheet = scores.sheet();
  return {"Paired differences",
          fmt::format("A {} right of zero supports the claim that is tested.", unit_name(analysis)),
          plots_by_source(sheet, "differences", [&](std::size_t source, const std::string& title) {
            DotChart chart(scores, analysis, title + ": paired differences",
                           fmt::format("{} difference (dB)", metric.label()));
            for (const auto& [kind, variant, baseline] : analysis.hypotheses) {
              if (std::ranges::binary_search(shown, variant) &&
                  has_source(scores.sources_of(variant, baseline), source)) {
                chart.add(sheet.short_label(variant) + " > " + sheet.short_label(baseline),
                          scores.gains(variant, baseline, source, metric));
              }
            }
            return chart.draw();
          })};
}

PlotSection sweep_section(const ScoreSheet& sheet, const Analysis& analysis) {
  const Average average = analysis.options.average;
  const std::size_t metric = analysis.options.leading_metric();
  const std::string figure = analysis.options.name_of_average(kMetrics.at(metric));
  return {"Score against k", "A larger k makes the voice sparser.",
          plots_by_source(sheet, "k", [&](std::size_t source, const std::string& title) {
            LineChart chart{
                fmt::format("{}: {} against k", title, figure), "k", figure + " (dB)", false, {}};
            for (std::size_t index = 0; index < sheet.variants.size(); ++index) {
              Variant variant = sheet.variants[index];
              variant.point.erase("k");
              if (const std::optional<double> k = std::exchange(variant.k, std::nullopt)) {
                const std::string label = variant.label() + variant.oracle_mark();
                auto line = std::find_if(chart.lines.begin(), chart.lines.end(),
                                         [&](const Line& l) { return l.label == label; });
                if (line == chart.lines.end()) {
                  line = chart.lines.insert(line, {label, {}});
                }
                line->points.push_back(
                    {*k, analysis.cell(index, source, metric).interval(average).value});
              }
            }
            for (Line& line : chart.lines) {
              std::sort(line.points.begin(), line.points.end(),
                        [](const Point& a, const Point& b) { return a.x < b.x; });
            }
            return source < kSourceNames.size() ? draw_first_lines(chart) : "";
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

PlotSection convergence_section(const ReportData& data, const Shown& shown) {
  LineChart residual{"Primal residual", "round", "‖X − A − E‖ / ‖X‖", true, {}};
  LineChart rank{"Rank of A", "round", "rank", false, {}};
  for (const std::size_t index : shown) {
    Variant solve = data.sheet.variants[index];
    std::erase_if(solve.point,
                  [](const auto& setting) { return is_refinement_key(setting.first); });
    solve.refinement = kUnrefined;  // Refinements share one solve, so the first stands for all.
    if (const std::string label = solve.label();
        solve.k && solve.role != Role::external &&
        std::ranges::count(rank.lines, label, &Line::label) == 0) {
      const std::vector<const RowDetails*> details = details_of(data, index);
      residual.lines.push_back({label, median_history(details, &RowDetails::primal_residuals)});
      rank.lines.push_back({label, median_history(details, &RowDetails::ranks)});
    }
  }
  return {"Convergence", "Medians over the clips, until half of them have stopped.",
          rank.lines.empty() ? std::vector<Plot>{}
                             : std::vector<Plot>{{"convergence", draw_first_lines(residual)},
                                                 {"rank", draw_first_lines(rank)}}};
}

std::string draw_timings(const ReportData& data, const Shown& shown, const std::string& title,
                         const std::vector<std::string>& stages) {
  RowChart chart{title, "mean seconds for one clip", stages, {}};
  for (const std::size_t variant : shown) {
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

PlotSection timing_section(const ReportData& data, const Shown& shown) {
  return {
      "Timings",
      "Wall-clock time, from one sample each; qpcp time gives figures to quote. Work that several "
      "rows share, such as loading, is shown in each.",
      {{"timings", draw_timings(data, shown, "Time by stage", {kStages.begin(), kStages.end()})},
       {"timings-solver",
        draw_timings(data, shown, "Time inside the solver", solver_step_names())}}};
}

}  // namespace

std::vector<PlotSection> make_plots(const ReportData& data, const Analysis& analysis) {
  const ScoreSheet& sheet = data.sheet;
  if (sheet.rows.empty()) {
    return {};
  }
  const Metric& metric = kMetrics.at(analysis.options.leading_metric());
  const ScoreIndex scores(sheet);
  const Shown shown = variants_to_show(sheet, analysis);
  std::vector<PlotSection> sections;
  if (data.times) {
    sections.push_back(score_against_time(*data.times, sheet, analysis.options));
  }
  sections.push_back(distribution_section(scores, analysis, metric, shown));
  if (shown.size() < sheet.variants.size()) {
    sections.back().explanation +=
        fmt::format(" Of the {} variants, the plots show the {} with the highest {} for the voice.",
                    sheet.variants.size(), shown.size(), analysis.options.name_of_average(metric));
  }
  if (!analysis.tests.empty()) {
    sections.push_back(difference_section(scores, analysis, metric, shown));
  }
  if (data.tuning) {
    sections.push_back(tuning_section(*data.tuning, analysis.options));
  } else if (sheet.k_values().size() > 1) {
    sections.push_back(sweep_section(sheet, analysis));
  }
  sections.push_back(convergence_section(data, shown));
  sections.push_back(timing_section(data, shown));
  std::erase_if(sections, [](const PlotSection& section) { return section.plots.empty(); });
  return sections;
}

}  // namespace qpcp

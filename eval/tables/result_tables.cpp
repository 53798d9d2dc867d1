#include "qpcp/tables/result_tables.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <map>

#include "eval/tables/beside_published.hpp"
#include "eval/tables/figures.hpp"
#include "eval/tables/notes.hpp"
#include "eval/tables/ranking.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// The columns of figures in one table: the metrics from `first` up to, not including, `end`.
struct FigureColumns {
  const ScoreIndex& scores;
  const Analysis& analysis;
  std::size_t first;
  std::size_t end;

  [[nodiscard]] std::vector<Cell> row(std::size_t variant, std::size_t source) const {
    std::vector<Cell> cells{{scores.sheet().short_label(variant)},
                            {part_name(scores.sources(), scores.sources()[source])},
                            {}};
    std::vector<std::size_t> counts;
    for (std::size_t metric = first; metric < end; ++metric) {
      const SummaryCell& cell = analysis.cell(variant, source, metric);
      counts.push_back(cell.estimate.n);
      cells.push_back(figure_of(cell, scores.sheet(), analysis));
    }
    cells[2] = {count_range(counts)};
    return cells;
  }

  /// With `demixing`, a last column has the plain mean of the last metric.
  [[nodiscard]] Table table(const char* name, std::string caption, std::vector<std::string> notes,
                            bool demixing = false) const {
    Table table{std::move(caption), {"Method", "Part", "n"}, 2, {}, std::move(notes), name};
    const std::vector<Metric> metrics = scores.sheet().all_metrics();
    for (std::size_t index = first; index < end; ++index) {
      table.header.emplace_back(analysis.options.average == Average::mean ? metrics[index].heading
                                                                          : metrics[index].label());
    }
    if (demixing) {
      table.header.emplace_back("MDX SDR");
    }
    for (std::size_t variant = 0; variant < scores.sheet().variants.size(); ++variant) {
      std::vector<std::size_t> sources = scores.sources_of(variant);
      // The accompaniment is first, as in the paper.
      std::stable_partition(sources.begin(), sources.end(),
                            [](std::size_t s) { return s == kAccompaniment; });
      for (const std::size_t source : sources) {
        table.rows.push_back(row(variant, source));
        if (demixing) {
          table.rows.back().push_back(
              {format_decibels(analysis.cell(variant, source, end - 1).plain_mean)});
        }
      }
    }
    return table;
  }
};

/// Has rows only if some method tracked a pitch that the labels could score.
Table pitch_table(const ScoreSheet& sheet, const Analysis& analysis) {
  Table table{
      "Raw pitch accuracy",
      {"Method", "n", "RPA (%)", "Plain mean"},
      1,
      {},
      {"The share of the labels' pitched frames that are within 50 cents. It is averaged as "
       "in the main table, and not tested. Papers on melody give the plain mean."},
      "pitch"};
  for (const SummaryCell& cell : analysis.cells) {
    if (cell.metric.kind == MetricKind::pitch && cell.clips > 0) {
      table.rows.push_back({{sheet.short_label(cell.variant)},
                            {std::to_string(cell.estimate.n)},
                            figure_of(cell, sheet, analysis),
                            {format_decibels(cell.plain_mean)}});
    }
  }
  return table;
}

/// A test's difference, marked by its verdict.
Cell difference_of(const TestResult& result, Average average) {
  Cell cell{format_difference(average == Average::mean ? result.test.mean_difference
                                                       : result.test.median_difference)};
  add_mark(cell, Hypothesis::Kind::method, result.verdict());
  return cell;
}

/// A cell of the main table cannot show which of several baselines its marks are for.
Table baselines_table(const ScoreSheet& sheet, const Analysis& analysis) {
  Table table{"Against each baseline",
              {"Method", "Baseline", "Part"},
              3,
              {},
              {fmt::format("{} differences in dB. Unmarked ones are significantly above zero, and "
                           "those with ↓ below it; † is neither, and ? is untested.",
                           analysis.options.average == Average::mean ? "Mean" : "Median")},
              "baselines"};
  std::map<std::pair<std::size_t, Hypothesis::Kind>, std::size_t> baselines;
  for (const Hypothesis& claim : analysis.hypotheses) {
    ++baselines[{claim.variant, claim.kind}];
  }
  const std::vector<std::string> sources = sheet.sources();
  for (const TestResult& result : analysis.tests) {  // By claim, source and metric.
    if (baselines[{result.hypothesis.variant, result.hypothesis.kind}] < 2) {
      continue;
    }
    if (result.metric.name == analysis.tests[0].metric.name) {
      table.rows.push_back({{sheet.short_label(result.hypothesis.variant)},
                            {sheet.short_label(result.hypothesis.baseline)},
                            {part_name(sources, sources[result.source])}});
    }
    if (table.rows.size() == 1) {
      table.header.emplace_back(result.metric.label());
    }
    table.rows.back().push_back(difference_of(result, analysis.options.average));
  }
  return table;
}

/// The files behind the rows of outside systems. Where clips differ, the commonest are shown.
Table files_table(const ScoreIndex& scores) {
  const ScoreSheet& sheet = scores.sheet();
  Table table{"The files that were scored",
              {"Method", "Source", "Reference", "Estimate", "Clips"},
              4,
              {},
              {"scores.csv names the files of every clip."},
              "files"};
  for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
    for (const std::string& source : scores.sources()) {
      using Pair = std::pair<std::string, std::string>;
      std::map<Pair, std::size_t> counts;
      std::size_t clips = 0;
      for (const ScoreRow* row : scores.rows_of(variant)) {
        if (const SourceOrigin files = row->origin(source); !files.estimate.empty()) {
          ++counts[{files.reference, files.estimate}];
          ++clips;
        }
      }
      if (clips > 0) {
        const auto& files =
            std::ranges::max_element(counts, {}, [](auto& c) { return c.second; })->first;
        const auto shown = [&](auto side) {
          const bool alike =
              std::ranges::all_of(counts, [&](auto& c) { return c.first.*side == files.*side; });
          return Cell{(alike ? "" : "such as ") + files.*side};
        };
        table.rows.push_back({{sheet.short_label(variant)},
                              {source},
                              shown(&Pair::first),
                              shown(&Pair::second),
                              {fmt::format("{} of {}", clips, sheet.clips.size())}});
      }
    }
  }
  return table;
}

}  // namespace

std::vector<Table> result_tables(const ScoreSheet& sheet, const Analysis& analysis,
                                 const RunDescription& run) {
  const ScoreIndex scores(sheet);
  const FigureColumns bss_eval{scores, analysis, 0, sheet.metrics().size()};
  std::vector<Table> tables{bss_eval.table("main", run.title, summary_notes(sheet, analysis, run))};
  std::ranges::move(beside_published(sheet, analysis, run), std::back_inserter(tables));
  std::vector<Metric> metrics = sheet.all_metrics();
  std::erase_if(metrics, std::not_fn(&Metric::in_decibels));
  if (const FigureColumns whole_track{scores, analysis, bss_eval.end, metrics.size()};
      whole_track.end > whole_track.first) {
    tables.push_back(whole_track.table(
        "whole-track", "Whole-track figures",
        {fmt::format(
            "Of the estimates before any levelling. They are averaged {}. "
            "SI-SDRi is the improvement on the mixture's SI-SDR, and shares the tests of SI-SDR. "
            "MDX SDR is the Music Demixing Challenge's figure: the plain mean of global SDR.",
            analysis.options.tested == Tested::all ? "and tested as in the main table"
                                                   : "as in the main table, and not tested")},
        /*demixing=*/metrics.back().kind == MetricKind::global));
  }
  tables.push_back(pitch_table(sheet, analysis));
  tables.push_back(baselines_table(sheet, analysis));
  tables.push_back(ranking_table(sheet, analysis));
  tables.push_back(files_table(scores));
  tables.erase(std::remove_if(tables.begin() + 1, tables.end(),
                              [](const Table& table) { return table.rows.empty(); }),
               tables.end());
  return tables;
}

Table tests_table(const ScoreSheet& sheet, const Analysis& analysis) {
  const bool means = analysis.options.average == Average::mean;
  Table table{
      means ? "Paired t-tests" : "Wilcoxon signed-rank tests",
      {"Claim", "Source", "Metric", "n", "Difference", means ? "t" : "W", "p", "Adjusted p"},
      3,
      {},
      {fmt::format("Differences are {} in dB over the {} that both sides have.",
                   means ? "plain means" : "medians",
                   analysis.options.unit == Unit::song ? "songs" : "clips")}};
  const std::vector<std::string> sources = sheet.sources();
  for (const TestResult& result : analysis.tests) {
    const PairedTest& test = result.test;
    table.rows.push_back({{sheet.short_label(result.hypothesis.variant) + " > " +
                           sheet.short_label(result.hypothesis.baseline)},
                          {sources[result.source]},
                          {std::string(result.metric.label())},
                          {std::to_string(test.n)},
                          difference_of(result, analysis.options.average),
                          {means ? format_decibels(test.t) : format_decibels(test.w, 1)},
                          {format_probability(test.p)},
                          {format_probability(result.adjusted_p())}});
  }
  return table;
}

}  // namespace qpcp

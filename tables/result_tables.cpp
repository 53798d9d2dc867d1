#include "qpcp/tables/result_tables.hpp"

#include <fmt/core.h>
#include <fnmatch.h>
#include <algorithm>
#include <cmath>
#include <map>

#include "qpcp/io/text.hpp"
#include "qpcp/tables/internal/notes.hpp"
#include "qpcp/tables/published.hpp"

namespace qpcp {
namespace {

/// The paper's names for its two parts, unless the run has further sources.
std::string part_name(const ScoreSheet& sheet, std::size_t source) {
  if (const std::vector<std::string> names = sheet.sources(); names.size() > kSourceNames.size()) {
    return names[source];
  }
  return source == kVoice ? "E (voice)" : "A (accomp.)";
}

/// The columns of figures in one table: the metrics from `first` up to, not including, `end`.
struct FigureColumns {
  const ScoreSheet& sheet;
  const Analysis& analysis;
  std::size_t first;
  std::size_t end;

  [[nodiscard]] Table empty_table(std::string caption,
                                  const std::vector<std::string>& labels) const {
    Table table{std::move(caption), labels, labels.size(), {}, {}};
    table.header.emplace_back("n");
    const std::vector<Metric> metrics = sheet.all_metrics();
    for (std::size_t index = first; index < end; ++index) {
      table.header.emplace_back(analysis.options.average == Average::mean ? metrics[index].heading
                                                                          : metrics[index].label());
    }
    return table;
  }

  /// How many clips stand behind a row: "12", or "11–12" if its metrics differ in that.
  [[nodiscard]] std::string clip_count(std::size_t variant, std::size_t source) const {
    std::vector<std::size_t> counts;
    for (std::size_t metric = first; metric < end; ++metric) {
      counts.push_back(analysis.cell(variant, source, metric).estimate.n);
    }
    const auto [least, most] = std::ranges::minmax(counts);
    return least == most ? std::to_string(most) : fmt::format("{}–{}", least, most);
  }

  [[nodiscard]] Cell figure(const SummaryCell& cell) const {
    const auto [value, low, high] = cell.interval(analysis.options.average);
    const std::string interval =
        analysis.options.average == Average::mean
            ? "± " + format_decibels(cell.estimate.margin)
            : fmt::format("{} to {}", format_decibels(low), format_decibels(high));
    const bool defined = cell.estimate.n > 0;
    return {format_decibels(value), cell.dagger && defined, cell.double_dagger && defined,
            std::isnan(low) ? "" : interval};
  }

  [[nodiscard]] std::vector<Cell> row(std::vector<Cell> labels, std::size_t variant,
                                      std::size_t source) const {
    labels.push_back({clip_count(variant, source)});
    for (std::size_t metric = first; metric < end; ++metric) {
      labels.push_back(figure(analysis.cell(variant, source, metric)));
    }
    return labels;
  }

  /// With `demixing`, a last column has the plain mean of the last metric.
  [[nodiscard]] Table table(std::string caption, std::vector<std::string> notes,
                            bool demixing = false) const {
    Table table = empty_table(std::move(caption), {"Method", "Part"});
    if (demixing) {
      table.header.emplace_back("MDX SDR");
    }
    for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
      std::vector<std::size_t> sources = sheet.sources_of(variant);
      // The accompaniment is first, as in the paper.
      std::stable_partition(sources.begin(), sources.end(),
                            [](std::size_t s) { return s == kAccompaniment; });
      for (const std::size_t source : sources) {
        table.rows.push_back(
            row({{sheet.short_label(variant)}, {part_name(sheet, source)}}, variant, source));
        if (demixing) {
          table.rows.back().push_back(
              {format_decibels(analysis.cell(variant, source, end - 1).plain_mean)});
        }
      }
    }
    table.notes = std::move(notes);
    return table;
  }
};

/// Why these figures cannot be of the paper's data; empty if they can.
std::string difference_in_data(const PublishedTable& paper, const ScoreSheet& sheet) {
  const std::vector<double> lengths = sheet.lengths();
  if (const std::size_t scored = lengths.size() - std::ranges::count(lengths, 0);
      scored != paper.clips) {
    return fmt::format("Ours are from {}, not the paper's {}", counted(scored, "clip"),
                       paper.clips);
  }
  const bool numbered = std::ranges::all_of(sheet.clips, [](const std::string& clip) {
    return fnmatch("*/[01][0-9][0-9] - *", clip.c_str(), 0) == 0;
  });
  return numbered ? "Our songs are numbered as those of DSD100, which is remixed" : "";
}

Table published_figures(const PublishedTable& paper, const FigureColumns& columns,
                        const RunDescription& run) {
  const ScoreSheet& sheet = columns.sheet;
  const std::string other_data = difference_in_data(paper, sheet);
  Table table = columns.empty_table(
      fmt::format("{} published {}", other_data.empty() ? "Beside the" : "The", paper.name),
      {"Method", "Part", "Figures"});
  for (const PublishedRow& row : paper.rows) {
    const auto found =
        std::ranges::find(sheet.variants, Variant{Role::pcp, std::string(row.method), paper.k});
    if (found == sheet.variants.end()) {
      continue;
    }
    const auto variant = static_cast<std::size_t>(found - sheet.variants.begin());
    std::vector<Cell> theirs{{found->method},
                             {part_name(sheet, row.source)},
                             {"published"},
                             {std::to_string(paper.clips)}};
    std::vector<Cell> gap{{}, {}, {"difference"}, {}};
    for (std::size_t index = columns.first; index < columns.end; ++index) {
      const SummaryCell& ours = columns.analysis.cell(variant, row.source, index);
      const auto value = ours.metric.value;
      theirs.push_back({format_decibels(row.scores.*value), !std::isnan(row.daggers.*value)});
      gap.push_back({format_difference(ours.estimate.mean - row.scores.*value)});
    }
    table.rows.push_back(theirs);
    if (other_data.empty()) {
      table.rows.insert(table.rows.end(),
                        {columns.row({{}, {}, {"ours"}}, variant, row.source), gap});
    }
  }
  table.notes = {
      fmt::format("Published figures: Chan and Yang (2016), {}, k = {}.", paper.name, paper.k),
      other_data.empty()
          ? "Differences are ours minus the published."
          : fmt::format("{}: this is not a reproduction of {}, and the figures do not compare.",
                        other_data, paper.name)};
  if (!run.authors_settings) {
    table.notes.emplace_back("This run's settings are not those of the authors' code.");
  }
  return table;
}

/// The files behind the rows of outside systems. Where clips differ, the commonest are shown.
Table files_table(const ScoreSheet& sheet) {
  Table table{"The files that were scored",
              {"Method", "Source", "Reference", "Estimate", "Clips"},
              4,
              {},
              {"scores.csv names the files of every clip."}};
  const std::vector<std::string> sources = sheet.sources();
  for (std::size_t variant = 0; variant < sheet.variants.size(); ++variant) {
    for (const std::string& source : sources) {
      std::map<std::pair<std::string, std::string>, std::size_t> counts;
      std::size_t clips = 0;
      for (const ScoreRow& row : sheet.rows) {
        if (const SourceOrigin files = row.origin(source);
            row.variant == variant && !files.estimate.empty()) {
          ++counts[{files.reference, files.estimate}];
          ++clips;
        }
      }
      if (clips > 0) {
        const auto [files, count] =
            *std::ranges::max_element(counts, {}, [](auto& c) { return c.second; });
        table.rows.push_back({{sheet.short_label(variant)},
                              {source},
                              {files.first},
                              {files.second},
                              {fmt::format("{} of {}", count, clips)}});
      }
    }
  }
  return table;
}

}  // namespace

std::vector<Table> result_tables(const ScoreSheet& sheet, const Analysis& analysis,
                                 const RunDescription& run) {
  const FigureColumns bss_eval{sheet, analysis, 0, sheet.metrics().size()};
  std::vector<Table> tables{bss_eval.table(run.title, summary_notes(sheet, analysis, run))};
  const PublishedTable* paper = published_table(run.layout);
  if (paper != nullptr && analysis.options.average == Average::mean && sheet.criteria() != "v4") {
    tables.push_back(published_figures(*paper, bss_eval, run));
  }
  if (const FigureColumns whole_track{sheet, analysis, bss_eval.end, analysis.metric_count};
      whole_track.end > whole_track.first) {
    tables.push_back(whole_track.table(
        "Whole-track figures",
        {fmt::format(
            "Of the estimates before any levelling. SI-SDR and global SDR are averaged {}. "
            "MDX SDR is the Music Demixing Challenge's figure: the plain mean of global SDR.",
            analysis.options.tested == Tested::all ? "and tested as above"
                                                   : "as above, and not tested")},
        true));
  }
  tables.push_back(files_table(sheet));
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
      {fmt::format("Differences are {} in dB over the clips that both sides have.",
                   means ? "plain means" : "medians")}};
  const std::vector<std::string> sources = sheet.sources();
  for (const TestResult& result : analysis.tests) {
    const PairedTest& test = result.test;
    table.rows.push_back(
        {{sheet.short_label(result.hypothesis.variant) + " > " +
          sheet.short_label(result.hypothesis.baseline)},
         {sources[result.source]},
         {std::string(result.metric.label())},
         {std::to_string(test.n)},
         {format_difference(means ? test.mean_difference : test.median_difference)},
         {means ? format_decibels(test.t) : format_decibels(test.w, 1)},
         {format_probability(test.p)},
         {format_probability(result.adjusted_p()), !result.significant()}});
  }
  return table;
}

}  // namespace qpcp

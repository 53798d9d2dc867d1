#include "runner/store/outputs.hpp"

#include <fmt/format.h>

#include "eval/report/canvas.hpp"
#include "eval/report/html.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/folder_lock.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/tables/csv.hpp"
#include "runner/store/own_folder.hpp"

namespace qpcp {
namespace {

Analysis analysis_of(const ReportData& report) {
  return analyse(report.sheet, report.run.family, report.analysis);
}

std::string format_tables(const ReportData& report, const Analysis& analysis,
                          std::string (*format)(const Table&)) {
  std::vector<std::string> texts;
  for (const Table& table : result_tables(report.sheet, analysis, report.run)) {
    texts.push_back(format(table));
  }
  return join(texts, "\n");
}

/// Apart from the scores, so that those are the same bytes in every run.
std::string timings_csv(const ReportData& report) {
  std::vector<std::string> columns(kStages.begin(), kStages.end());
  std::ranges::move(solver_step_names(), std::back_inserter(columns));
  std::string csv =
      fmt::format("{},iterations,{},duality_gap\n", kCsvIdentityHeader, join(columns, ","));
  for (std::size_t row = 0; row < report.details.size(); ++row) {
    const RowDetails& details = report.details[row];
    csv += fmt::format("{},{}", csv_identity(report.sheet, report.sheet.rows[row]),
                       details.ranks.size());
    for (const std::string& column : columns) {
      csv += ',' + csv_number(details.seconds_in(column));
    }
    csv += std::isnan(details.duality_gap) ? ",\n" : fmt::format(",{}\n", details.duality_gap);
  }
  return csv;
}

std::map<std::string, std::string> csv_texts(const ReportData& report, const Analysis& analysis) {
  return {{"scores", scores_csv(report.sheet)},
          {"summary", summary_csv(report.sheet, analysis)},
          {"tests", tests_csv(report.sheet, analysis)},
          {"timings", timings_csv(report)}};
}

/// Also removes the plots of earlier settings that this run has no data for.
void write_plots(const fs::path& folder, const std::vector<PlotSection>& sections) {
  make_folder(folder);
  remove_unfinished_writes(folder);
  std::vector<fs::path> stale = list_folder(folder);
  for (const PlotSection& section : sections) {
    for (const Plot& plot : section.plots) {
      const fs::path file = folder / (plot.name + ".svg");
      write_atomically(file, plot.svg);
      std::erase(stale, file);
    }
  }
  for (const fs::path& file : stale) {
    if (file.extension() == ".svg" && is_drawn_here(read_file(file))) {
      fs::remove(file);
    }
  }
}

/// A clip that the dataset no longer has is no loss, nor is one whose files have changed and now
/// fail.
void require_no_loss(const fs::path& folder, const Manifest& merged) {
  const Manifest present = read_manifest(folder);
  if (!config_differences(present.config, merged.config).empty() ||
      present.variants != merged.variants) {
    throw InputError(folder, "holds a run with other settings; choose another --out");
  }
  std::vector<std::string> lost;
  for (const ManifestClip& clip : merged.clips) {
    const auto old = std::ranges::find(present.clips, clip.name, &ManifestClip::name);
    for (std::size_t i = 0; old != present.clips.end() && i < clip.results.size(); ++i) {
      const auto& [record, problem] = clip.results[i];
      const bool outdated =
          !problem.empty() && !problem.starts_with("conflict") && clip.inputs != old->inputs;
      if (record.empty() && !outdated && fs::exists(folder / (old->results[i].record + ".json"))) {
        lost.push_back(clip.name);
        break;
      }
    }
  }
  if (!lost.empty()) {
    throw InputError(folder, fmt::format("has results that this merge lacks, for {}; merge it with "
                                         "the others, or choose another --out",
                                         first_few(lost)));
  }
}

}  // namespace

std::map<std::string, std::string> csv_files(const ReportData& report) {
  return csv_texts(report, analysis_of(report));
}

std::string markdown_tables(const ReportData& report) {
  return format_tables(report, analysis_of(report), to_markdown);
}

void write_outputs(const fs::path& folder, const ReportData& report) {
  const Analysis analysis = analysis_of(report);
  const std::vector<PlotSection> plots = make_plots(report, analysis);
  for (const auto& [name, text] : csv_texts(report, analysis)) {
    write_atomically(folder / (name + ".csv"), text);
  }
  write_atomically(folder / "table.md", format_tables(report, analysis, to_markdown));
  write_atomically(folder / "table.tex", format_tables(report, analysis, to_latex));
  write_plots(folder / "plots", plots);
  write_atomically(folder / "report.html", html_report(report, analysis, plots));
}

void save_results(const fs::path& folder, const Results& results) {
  require_own_folder(folder);
  const FolderLock lock(folder, FolderLock::Wait::yes);
  if (fs::exists(folder / kManifestName)) {
    require_no_loss(folder, results.manifest);
  }
  for (const StoredFile& file : results.files) {
    if (!fs::equivalent(file.folder, folder)) {
      make_folder((folder / file.name).parent_path());
      write_atomically(folder / file.name, read_file(file.folder / file.name));
    }
  }
  write_manifest(folder, results.manifest);
  write_outputs(folder, results.report);
}

}  // namespace qpcp

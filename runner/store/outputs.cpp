#include "runner/store/outputs.hpp"

#include <fmt/format.h>

#include "eval/report/html.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/io/folder_lock.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/tables/csv.hpp"
#include "runner/store/own_folder.hpp"
#include "runner/store/plot_files.hpp"
#include "runner/store/time_files.hpp"

namespace qpcp {
namespace {

Analysis analysis_of(const ReportData& report) {
  return analyse(report.sheet, report.run.family, report.analysis);
}

std::string as_markdown(const std::vector<Table>& tables) {
  std::vector<std::string> texts(tables.size());
  std::ranges::transform(tables, texts.begin(), to_markdown);
  return join(texts, "\n");
}

/// Apart from the scores, so that those are the same bytes in every run.
std::string timings_csv(const ReportData& report) {
  std::vector<std::string> columns(kStages.begin(), kStages.end());
  std::ranges::move(solver_step_names(), std::back_inserter(columns));
  std::string csv =
      fmt::format("{},iterations,{},duality_gap,{}\n", kCsvIdentityHeader, join(columns, ","),
                  join({kProvenanceColumns.begin(), kProvenanceColumns.end()}, ","));
  for (std::size_t row = 0; row < report.details.size(); ++row) {
    const RowDetails& details = report.details[row];
    csv += fmt::format("{},{}", csv_identity(report.sheet, report.sheet.rows[row]),
                       details.ranks.size());
    for (const std::string& column : columns) {
      csv += ',' + csv_number(details.seconds_in(column));
    }
    csv += std::isnan(details.duality_gap) ? "," : fmt::format(",{}", details.duality_gap);
    for (const std::string& text : details.provenance) {
      csv += ',' + csv_text(text);
    }
    csv += '\n';
  }
  return csv;
}

std::map<std::string, std::string> csv_texts(const ReportData& report, const Analysis& analysis) {
  const std::string tuned_on = report.tuning ? first_few(report.tuning->options.clips) : "";
  std::map<std::string, std::string> texts{{"scores", scores_csv(report.sheet, tuned_on)},
                                           {"summary", summary_csv(report.sheet, analysis)},
                                           {"tests", tests_csv(report.sheet, analysis)},
                                           {"timings", timings_csv(report)}};
  if (report.tuning) {
    texts["tuning"] = tuning_csv(*report.tuning);
  }
  if (report.times) {
    texts["times"] = times_csv(*report.times, report);
  }
  return texts;
}

constexpr std::string_view kLatexMark = "% Written by qpcp, which replaces this file.\n";

/// What marks a file that only some runs have as qpcp's, since a user may have one of its name.
std::optional<std::string> mark_of(const std::string& name) {
  if (name.starts_with("table-") && name.ends_with(".tex")) {
    return std::string(kLatexMark);
  }
  const std::map<std::string, std::string> marks{
      {"tuning.csv", tuning_csv({})},
      {"times.csv", times_csv({}, {})},
      {"benchmark.json", R"("executable": "qpcp time")"}};
  return marks.contains(name) ? std::optional(marks.at(name)) : std::nullopt;
}

bool has_its_mark(const fs::path& file) {
  const std::optional<std::string> mark = mark_of(file.filename());
  std::error_code absent;
  return mark && fs::is_regular_file(file, absent) &&
         read_file(file).find(*mark) != std::string::npos;
}

Json without_grids(Json config) {
  for (Json& entry : config["methods"]) {
    if (entry.contains("grid")) {
      entry["grid"] = true;
    }
  }
  return config;
}

std::vector<Variant> without_points(std::vector<Variant> variants) {
  std::erase_if(variants, [](const Variant& variant) { return !variant.point.empty(); });
  return variants;
}

/// It is no loss that a clip has left the dataset, or has changed and now fails. Nor is it that a
/// point has left a grid, or is no longer chosen: its records stay.
void require_no_loss(const fs::path& folder, const Manifest& merged) {
  const Manifest present = read_manifest(folder);
  if (!config_differences(without_grids(present.config), without_grids(merged.config)).empty() ||
      without_points(present.variants) != without_points(merged.variants)) {
    throw InputError(folder, "holds a run with other settings; choose another --out");
  }
  if (present.times && !merged.times) {
    throw InputError(folder, "holds times, which a merge does not keep; choose another --out");
  }
  std::vector<std::string> lost;
  for (const ManifestClip& clip : merged.clips) {
    const auto old = std::ranges::find(present.clips, clip.name, &ManifestClip::name);
    for (std::size_t i = 0; old != present.clips.end() && i < clip.results.size(); ++i) {
      const auto& [record, problem] = clip.results[i];
      const bool outdated =
          !problem.empty() && !problem.starts_with("conflict") && clip.inputs != old->inputs;
      const auto was = static_cast<std::size_t>(
          std::ranges::find(present.variants, merged.variants[i]) - present.variants.begin());
      if (record.empty() && !outdated && was < old->results.size() &&
          fs::exists(folder / (old->results[was].record + ".json"))) {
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
  return as_markdown(report_tables(report, analysis_of(report)));
}

std::vector<std::string> write_outputs(const fs::path& folder, const ReportData& report) {
  const Analysis analysis = analysis_of(report);
  const std::vector<Table> tables = report_tables(report, analysis);
  const std::vector<PlotSection> plots = make_plots(report, analysis);
  std::vector<fs::path> stale = list_folder(folder);
  const auto write = [&](const std::string& name, std::string_view text) {
    if (std::erase(stale, folder / name) > 0 && mark_of(name) && !has_its_mark(folder / name)) {
      throw InputError(folder / name,
                       "was not written by qpcp, and would be replaced; move it away");
    }
    write_atomically(folder / name, text);
  };
  for (const auto& [name, text] : csv_texts(report, analysis)) {
    write(name + ".csv", text);
  }
  write("table.md", as_markdown(tables));
  std::vector<std::string> latex(tables.size());
  std::ranges::transform(tables, latex.begin(), to_latex);
  write("table.tex", join(latex, "\n"));
  for (std::size_t index = 0; index < tables.size(); ++index) {
    write("table-" + tables[index].name + ".tex", std::string(kLatexMark) + latex[index]);
  }
  if (report.times) {
    write("benchmark.json", benchmark_json(*report.times, report.sheet));
  }
  write("report.html", html_report(report, analysis, plots));
  for (const fs::path& file : stale) {
    if (has_its_mark(file)) {
      fs::remove(file);
    }
  }
  const std::string note = write_plots(folder / "plots", plots);
  return note.empty() ? std::vector<std::string>{} : std::vector{note};
}

std::vector<std::string> save_results(const fs::path& folder, const Results& results) {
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
  return write_outputs(folder, results.report);
}

}  // namespace qpcp

#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>

#include "runner/store/results.hpp"

namespace qpcp {

/// The files that `write_outputs` replaces, beside its plots.
inline constexpr std::array<std::string_view, 7> kOutputNames{
    "scores.csv", "summary.csv", "tests.csv",  "timings.csv",
    "table.md",   "table.tex",   "report.html"};

/// The text of each CSV file, by its name without the extension.
std::map<std::string, std::string> csv_files(const ReportData& report);

/// The text of table.md.
std::string markdown_tables(const ReportData& report);

/// Writes the CSV files, the tables, the plots and report.html, each atomically.
/// The caller holds the folder's lock.
void write_outputs(const std::filesystem::path& folder, const ReportData& report);

/// Makes `folder` a run's folder of its own: copies the records, and writes run.json and the
/// outputs. Throws InputError rather than replace the run.json of another experiment, or one with
/// results that these lack.
void save_results(const std::filesystem::path& folder, const Results& results);

}  // namespace qpcp

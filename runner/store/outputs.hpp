#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>

#include "runner/store/results.hpp"

namespace qpcp {

/// The files that `write_outputs` replaces, beside its plots and a file for each table.
inline constexpr auto kOutputNames = std::to_array<std::string_view>(
    {"scores.csv", "summary.csv", "tests.csv", "timings.csv", "table.md", "table.tex",
     "report.html", "tuning.csv", "times.csv", "benchmark.json"});

/// The text of each CSV file, by its name without the extension.
std::map<std::string, std::string> csv_files(const ReportData& report);

/// The text of table.md.
std::string markdown_tables(const ReportData& report);

/// Writes the CSV files, the tables, the plots and report.html, each atomically.
/// The caller holds the folder's lock. Returns any notes for the user, as does the next function.
std::vector<std::string> write_outputs(const std::filesystem::path& folder,
                                       const ReportData& report);

/// Makes `folder` a run's folder of its own: copies the records, and writes run.json and the
/// outputs. Throws InputError rather than replace the run.json of another experiment, or one with
/// results that these lack.
std::vector<std::string> save_results(const std::filesystem::path& folder, const Results& results);

}  // namespace qpcp

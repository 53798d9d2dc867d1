#pragma once

#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "eval/report/preview.hpp"
#include "eval/tables/requested.hpp"
#include "eval/tables/times.hpp"
#include "eval/tables/tuning.hpp"
#include "qpcp/solver/summary.hpp"
#include "qpcp/tables/result_tables.hpp"

namespace qpcp {

/// The stages of one result, in order. They do not overlap.
inline constexpr std::array<std::string_view, 5> kStages{"load", "stft", "solve", "render",
                                                         "score"};

/// The steps inside the stage "solve".
inline std::vector<std::string> solver_step_names() {
  std::vector<std::string> names;
  names.reserve(kSolverSteps.size());
  for (const SolverStep& step : kSolverSteps) {
    names.emplace_back(step.name);
  }
  return names;
}

/// What timings.csv tells of each record's provenance.
inline constexpr std::array kProvenanceColumns{"commit", "cpu", "cores", "jobs", "date"};

/// How one row of scores came about.
struct RowDetails {
  std::map<std::string, double, std::less<>> seconds;  ///< By stage and solver step.
  std::vector<double> primal_residuals;                ///< By round.
  std::vector<double> ranks;
  double duality_gap = NAN;               ///< Missing without a solver, and in older records.
  std::vector<std::string> provenance{};  ///< The `kProvenanceColumns`; blank for older records.

  [[nodiscard]] double seconds_in(std::string_view stage) const {
    const auto found = seconds.find(stage);
    return found == seconds.end() ? 0 : found->second;
  }
};

struct PreviewRow {
  std::string label;
  std::vector<std::pair<std::string, Preview>> parts;  ///< With their captions.
};

struct ClipPreviews {
  std::string clip;
  std::vector<PreviewRow> rows;
};

/// Everything that a run's tables and report show.
struct ReportData {
  RunDescription run;
  AnalysisOptions analysis;
  ScoreSheet sheet;
  std::vector<RowDetails> details;  ///< One for each row of the sheet.
  std::vector<ClipPreviews> previews;
  std::vector<std::string> problems;  ///< Failures, gaps and conflicts.
  std::vector<std::string> warnings;
  std::string settings;  ///< The resolved config and provenance, as text.
  std::vector<TableRequest> requested_tables;
  std::optional<Tuning> tuning;
  std::optional<Times> times;
};

/// Any times, then the main table, those that the config asks for, and the rest.
std::vector<Table> report_tables(const ReportData& data, const Analysis& analysis);

}  // namespace qpcp

#pragma once

#include <array>
#include <cmath>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "eval/report/preview.hpp"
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

/// How one row of scores came about.
struct RowDetails {
  std::map<std::string, double, std::less<>> seconds;  ///< By stage and solver step.
  std::vector<double> primal_residuals;                ///< By round.
  std::vector<double> ranks;
  double duality_gap = NAN;  ///< Missing without a solver, and in older records.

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
};

}  // namespace qpcp

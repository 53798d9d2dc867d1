#pragma once

#include <map>
#include <string>
#include <vector>

#include "qpcp/eval/analysis.hpp"
#include "qpcp/tables/table.hpp"

// How the points of grids fared on the tuning clips, and what the tables say of that.

namespace qpcp {

/// A config's `tuning`.
struct TuningOptions {
  std::vector<std::string> clips;  ///< Names or shell patterns.
  Metric metric = kAllMetrics[0];
  std::string source;
};

struct TriedPoint {
  Variant variant;
  std::size_t clips = 0;  ///< Those that it was compared on.
  double value = kUndefined;
  bool chosen = false;
};

/// The points that compete for one row of the tables.
using Contest = std::vector<const TriedPoint*>;

struct Tuning {
  TuningOptions options;
  /// By name, with the hashes of their files.
  std::map<std::string, std::map<std::string, std::string>> clips;
  std::vector<TriedPoint> points;
  std::vector<std::string> failures;

  [[nodiscard]] std::vector<Contest> contests() const;

  /// The method, with its fixed k and refinement if it has several rows.
  [[nodiscard]] std::string row_name(const Contest& contest) const;
};

/// A grid's value as a number; NaN if it is none.
double number_in_grid(const std::string& json);

/// Scores each of the sheet's variants, on the clips that all its rivals have too, and chooses the
/// best for each row. Of points that tie to six decimals, the first wins.
std::vector<TriedPoint> choose_points(const ScoreSheet& sheet, const TuningOptions& tuning,
                                      const AnalysisOptions& options);

/// What was chosen, and on which clips, for a note under the tables.
std::string tuning_note(const Tuning& tuning, const AnalysisOptions& options);

/// What may make a choice a poor one, each with its remedy.
std::vector<std::string> doubts_about_tuning(const Tuning& tuning);

std::string tuning_csv(const Tuning& tuning);

}  // namespace qpcp

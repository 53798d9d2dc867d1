#pragma once

#include <string>
#include <vector>

#include "qpcp/eval/analysis.hpp"
#include "runner/store/manifest.hpp"

namespace qpcp {

/// What a folder tells of its run. None of it needs this build to have the run's methods.
struct StoredRun {
  const Json& config;
  const AnalysisOptions& analysis;
  const ScoreSheet& sheet;
  std::vector<Json> settings;  ///< By variant, those of its records; null if it has none.
};

/// What could mislead a reader of these scores, each with its remedy. They are both warnings and
/// notes under the main table.
std::vector<std::string> cautions_for(const StoredRun& run);

/// Empty unless the calls that have results are of several builds.
std::string caution_on_builds(const std::vector<Call>& calls);

/// Where a tuned run's test clips may not be new to the methods, though their songs' names differ.
std::vector<std::string> doubts_about_leaks(const Tuning& tuning,
                                            const std::vector<ManifestClip>& clips);

/// What the protocol takes from the oracles, for a note under the table; empty if nothing.
std::string oracle_handicap(const StoredRun& run);

/// The figures that are wrong in a record from an earlier release; empty if none is known to be.
///
/// Version 1 of the karaoke layouts gave methods the mean of the two channels, and not their sum.
std::string wrong_figures_in(const Record& record);

/// The caution about variants whose records have those figures.
std::string caution_on_old_records(const std::string& figures,
                                   const std::vector<std::string>& variants);

}  // namespace qpcp

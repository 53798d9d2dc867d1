#pragma once

#include <map>
#include <string>
#include <vector>

#include "qpcp/tables/result_tables.hpp"

// The samples that `qpcp time` takes, and what is made of them.

namespace qpcp {

/// One separation of one clip.
struct TimeSample {
  double seconds = 0;
  double cpu_seconds = 0;
  std::size_t rounds = 0;      ///< Of its longest solve; 0 without one.
  double peak_memory = 0;      ///< Resident bytes; 0 if the system does not say.
  bool peak_is_bound = false;  ///< The true peak may be lower.
};

struct TimedVariant {
  std::size_t variant = 0;
  std::map<std::string, std::vector<TimeSample>> clips;  ///< Those that it finished, by repeat.
};

struct Times {
  int cores = 1;
  std::size_t repeats = 0;
  std::string date;
  std::string processor;
  double other_load = 0;  ///< The mean cores that other processes kept busy; −1 if unknown.
  bool busy = false;      ///< That was enough to disturb the times.
  std::vector<TimedVariant> variants{};  ///< In the config's order.
};

/// One variant's figures, over the clips that every variant finished.
struct TimeSummary {
  std::size_t variant = 0;
  std::vector<std::string> clips;
  std::vector<double> seconds;  ///< By repeat, the mean for a clip.
  RankInterval median;          ///< Of those.
  TimeSample typical;           ///< The median CPU time and rounds, and the highest peak.
  double clip_seconds = 0;      ///< The clips' mean length.
  double score = kUndefined;    ///< The voice's, by the leading metric.
};

/// A variant that finished no clip is left out.
std::vector<TimeSummary> summarise_times(const Times& times, const ScoreSheet& sheet,
                                         const AnalysisOptions& options);

/// What makes the times unfit to quote.
std::vector<std::string> doubts_about_times(const Times& times, const ScoreSheet& sheet);

Table times_table(const Times& times, const ScoreSheet& sheet, const AnalysisOptions& options,
                  const RunDescription& run);

/// How the times of run B differ from those of run A.
struct TimeComparison {
  Table table;
  std::map<std::string, RankInterval> ratios;  ///< B over A, by the variant's label.
  std::vector<std::string> unmatched;          ///< The variants that cannot be compared, in words.
};

/// Pairs variants by label. They compare only if they were timed on the same clips.
TimeComparison compare_times(const Times& a, const ScoreSheet& sheet_a, const Times& b,
                             const ScoreSheet& sheet_b);

}  // namespace qpcp

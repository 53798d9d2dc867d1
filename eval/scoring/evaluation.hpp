#pragma once

#include <optional>
#include <string>
#include <vector>

#include "qpcp/eval/scorer.hpp"
#include "qpcp/stems/track.hpp"

// Scoring files: what `qpcp eval` and Python's `evaluate_files` do.

namespace qpcp {

struct EvalOptions {
  std::optional<Measure> metric;  ///< By default `sources` for mono, and otherwise `images`.
  bool permute = false;
  bool trim = false;
  bool align = false;
  bool strict = false;
  SourceMap map;
  std::optional<Excerpt> excerpt{};
};

struct ScoredSource : SourceScores {
  std::string name;
  Origin reference_origin;
  Origin estimate_origin;  ///< Of the estimate that was assigned to it.
  bool in_mean = false;    ///< It is one of the finest stems, which the mean over sources is of.
};

/// The scores of one track. Its estimates are numbered across its groups.
struct Evaluation {
  Measure metric = Measure::sources;
  std::vector<ScoredSource> sources;
  double frame_seconds = 0;
};

/// Reads and scores the files. Throws InputError, naming both files, if two do not go together.
Evaluation evaluate_track(const TrackFiles& files, const EvalOptions& options,
                          const Remarks& remark);

/// Whether the paths stand for many songs, and not for one.
bool are_many_songs(const std::vector<std::filesystem::path>& references,
                    const std::vector<std::filesystem::path>& estimates);

/// Scores each song under a root. `done` gets its files and scores, or else `failed` the cause.
void evaluate_tracks(
    const std::filesystem::path& references, const std::filesystem::path& estimates,
    const EvalOptions& options, const Remarks& remark,
    const std::function<void(const ListedTrack&, const Evaluation&)>& done,
    const std::function<void(const std::string& name, const std::string& cause)>& failed);

}  // namespace qpcp

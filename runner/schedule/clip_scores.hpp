#pragma once

#include <mutex>
#include <optional>

#include "runner/config/experiment.hpp"
#include "runner/store/record.hpp"

namespace qpcp {

/// Turns one clip's estimates into records' scores, from any number of threads. All separations
/// into its voice and accompaniment share one scorer.
class ClipScores {
 public:
  /// Both must outlive this.
  ClipScores(const Experiment& experiment, const OpenClip& clip)
      : experiment_(experiment), clip_(clip) {}

  /// Fills in the record's scores, origins, length, criteria and time for scoring.
  void score(Estimates estimates, Record& record);

 private:
  [[nodiscard]] std::vector<SourceGroup> as_groups(Estimates estimates) const;
  [[nodiscard]] bool is_the_pair(const SourceGroup& group) const;
  [[nodiscard]] Signal unprocessed(const SourceGroup& group) const;
  std::vector<Scores> score_group(SourceGroup& group, Record& record);
  const ClipScorer& pair_scorer();

  const Experiment& experiment_;
  const OpenClip& clip_;
  std::mutex mutex_;
  std::optional<ClipScorer> pair_scorer_;  ///< Made after the first solve, to keep out of its peak.
  double pair_scorer_seconds_ = 0;
};

}  // namespace qpcp

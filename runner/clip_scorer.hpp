#pragma once

#include <array>
#include <string>
#include <vector>

#include "qpcp/eval/bss_eval.hpp"
#include "qpcp/runner/level.hpp"

namespace qpcp {

/// Scores any number of separations of one clip, sharing the references' factorisation and the
/// SDR of the unprocessed sum. Mono references get the source criteria, stereo ones the images.
class ClipScorer {
 public:
  ClipScorer(const SourcePair& truth, Level level);

  /// Voice, then accompaniment. Says in `warnings` why any figure is undefined.
  std::array<Scores, 2> score(SourcePair estimates, std::vector<std::string>& warnings) const;

 private:
  [[nodiscard]] std::array<Scores, 2> evaluate(std::vector<Signal> estimates) const;

  Level level_;
  ReferenceSet references_;
  std::array<Scores, 2> unprocessed_;
};

}  // namespace qpcp

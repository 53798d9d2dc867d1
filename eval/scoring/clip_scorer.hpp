#pragma once

#include <string>
#include <vector>

#include "eval/scoring/level.hpp"
#include "qpcp/eval/scorer.hpp"

namespace qpcp {

/// Which BSS Eval scores a clip.
enum class Scoring {
  v3,      ///< The source criteria for mono references, the image criteria for stereo ones.
  images,  ///< v3's image criteria for all.
  v4,      ///< Medians over frames of 1 s, as museval.
};

struct NamedReference {
  std::string name;
  const Signal* signal;
};

/// Gives every figure of a run for one group of sources, and any number of separations into them.
class ClipScorer {
 public:
  /// `truth` must outlive the scorer. NSDR is the gain over `unprocessed`.
  ClipScorer(std::vector<NamedReference> truth, const Signal& unprocessed, Level level,
             Scoring scoring);

  /// "sources", "images" or "v4".
  [[nodiscard]] std::string criteria() const;

  /// In the order of the references. Says in `warnings` why any figure is undefined.
  std::vector<Scores> score(std::vector<Signal> estimates,
                            std::vector<std::string>& warnings) const;

 private:
  [[nodiscard]] std::vector<Scores> whole_track(const std::vector<Signal>& estimates) const;
  void add_bss_eval(std::vector<Signal> estimates, std::vector<Scores>& scores) const;
  [[nodiscard]] std::string why_undefined(std::size_t source, const Signal& estimate) const;

  std::vector<NamedReference> truth_;
  Level level_;
  Measure measure_;
  Scorer scorer_;
  std::vector<Scores> unprocessed_;
};

}  // namespace qpcp

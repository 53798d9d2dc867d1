#pragma once

#include <optional>
#include <vector>

#include "qpcp/eval/framewise.hpp"

namespace qpcp {

/// Which figures are taken; docs/metrics.md defines them.
enum class Measure {
  sources,
  images,
  v4,
  si_sdr,  ///< With SI-SIR and SI-SAR.
  global_sdr,
  v4_sources,  ///< v4's frames by the source criteria, as `museval.metrics` can take them.
};

[[nodiscard]] constexpr MetricKind kind_of(Measure measure) {
  if (measure == Measure::si_sdr) {
    return MetricKind::scale_invariant;
  }
  return measure == Measure::global_sdr ? MetricKind::global : MetricKind::bss_eval;
}

[[nodiscard]] constexpr bool fits_filters(Measure measure) {
  return kind_of(measure) == MetricKind::bss_eval;
}

/// The metrics that a Scorer gives. A gain needs the mixture, so it is never among them.
std::vector<Metric> metrics_of(Measure measure);

struct SourceScores {
  std::size_t estimate = 0;  ///< The one that was scored as this source.
  Scores scores;             ///< For v4, the medians of the frames.
  std::vector<Scores> frames;
};

/// Scores any number of separations into one group of sources, from any number of threads.
class Scorer {
 public:
  /// With `permute`, estimates are assigned so that the mean SIR is best. Throws
  /// std::invalid_argument unless the references share their length and channel count.
  Scorer(std::vector<Signal> references, Measure measure, bool permute = false);

  /// One estimate for each reference. v4 has frames of one second, unless others are given.
  [[nodiscard]] std::vector<SourceScores> score(std::vector<Signal> estimates,
                                                const std::vector<Frame>& frames = {}) const;

 private:
  [[nodiscard]] const Signal& reference(std::size_t source) const;
  void score_whole(const std::vector<Signal>& estimates, std::vector<SourceScores>& scored) const;

  Measure measure_;
  bool permute_;
  std::vector<Signal> plain_;  ///< The references, unless they are in `filtered_`.
  std::optional<ReferenceSet> filtered_;
};

}  // namespace qpcp

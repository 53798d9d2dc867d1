#include "qpcp/eval/scorer.hpp"

#include <algorithm>
#include <numeric>

#include "qpcp/compute/parallel.hpp"
#include "qpcp/eval/whole_track.hpp"

namespace qpcp {

std::vector<Metric> metrics_of(Measure measure) {
  std::vector<Metric> metrics;
  std::ranges::copy_if(kAllMetrics, std::back_inserter(metrics), [&](const Metric& metric) {
    return metric.kind == kind_of(measure) && metric.gain_in == nullptr;
  });
  return metrics;
}

Scorer::Scorer(std::vector<Signal> references, Measure measure, bool permute)
    : measure_(measure), permute_(permute), plain_(std::move(references)) {
  if (fits_filters(measure) || permute) {
    filtered_.emplace(std::move(plain_));
  }
}

const Signal& Scorer::reference(std::size_t source) const {
  return filtered_ ? filtered_->source(source) : plain_.at(source);
}

void Scorer::score_whole(const std::vector<Signal>& estimates,
                         std::vector<SourceScores>& scored) const {
  if (filtered_ && fits_filters(measure_)) {
    return parallel_for(scored.size(), [&](std::size_t source) {
      scored[source].scores =
          bss_eval(*filtered_, source, estimates[source],
                   measure_ == Measure::sources ? Criteria::sources : Criteria::images);
    });
  }
  std::vector<const Signal*> references;
  std::vector<const Signal*> estimated;
  for (std::size_t source = 0; source < scored.size(); ++source) {
    references.push_back(&reference(source));
    estimated.push_back(&estimates[source]);
  }
  const std::vector<Scores> all = whole_track_scores(references, estimated, kind_of(measure_));
  for (std::size_t source = 0; source < scored.size(); ++source) {
    scored[source].scores = all[source];
  }
}

std::vector<SourceScores> Scorer::score(std::vector<Signal> estimates,
                                        const std::vector<Frame>& frames) const {
  std::vector<std::size_t> order(estimates.size());
  std::iota(order.begin(), order.end(), 0);
  if (filtered_ && permute_) {
    order = best_permutation(*filtered_, estimates);
  }
  std::vector<Signal> assigned;
  std::vector<SourceScores> scored;
  for (const std::size_t estimate : order) {
    assigned.push_back(std::move(estimates[estimate]));
    scored.push_back({estimate, {}, {}});
  }
  if (filtered_ && (measure_ == Measure::v4 || measure_ == Measure::v4_sources)) {
    const Signal& model = reference(0);
    auto figures =
        bss_eval_frames(*filtered_, assigned,
                        frames.empty() ? consecutive_frames(model.frames(), model.rate) : frames,
                        measure_ == Measure::v4 ? Criteria::images : Criteria::sources);
    for (std::size_t source = 0; source < scored.size(); ++source) {
      scored[source].scores = median_scores(figures[source]);
      scored[source].frames = std::move(figures[source]);
    }
  } else {
    score_whole(assigned, scored);
  }
  return scored;
}

}  // namespace qpcp

#include "qpcp/eval/whole_track.hpp"

#include <lapacke.h>
#include <algorithm>
#include <cmath>
#include <numeric>

#include "eval/energies.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/eval/bss_eval.hpp"

namespace qpcp {
namespace {

double inner_product(const Signal& a, const Signal& b) {
  require_same_shape(a, b);
  double sum = 0;
  for (std::size_t channel = 0; channel < a.channels.size(); ++channel) {
    const Samples& samples = a.channels[channel];
    sum += std::transform_reduce(samples.begin(), samples.end(), b.channels[channel].begin(), 0.0);
  }
  return sum;
}

/// The weighted sums of some references.
class WeightedSums {
 public:
  explicit WeightedSums(const std::vector<const Signal*>& references)
      : references_(references), gram_(references.size() * references.size()) {
    const std::size_t n = references.size();
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        gram_[i * n + j] = gram_[j * n + i] = inner_product(*references[i], *references[j]);
      }
    }
  }

  /// The energies of the interference and the artifacts in an estimate of `gain` times `target`.
  /// They are summed from the samples, since a difference of energies would lose a small one.
  [[nodiscard]] std::pair<double, double> split_error(const Signal& estimate, const Signal& target,
                                                      double gain) const {
    const std::vector<double> weights = nearest_to(estimate);
    double interference = 0;
    double artifacts = 0;
    for (std::size_t channel = 0; channel < estimate.channels.size(); ++channel) {
      for (std::size_t frame = 0; frame < estimate.frames(); ++frame) {
        double nearest = 0;
        for (std::size_t source = 0; source < weights.size(); ++source) {
          nearest += weights[source] * references_[source]->channels[channel][frame];
        }
        interference += std::pow(nearest - gain * target.channels[channel][frame], 2);
        artifacts += std::pow(estimate.channels[channel][frame] - nearest, 2);
      }
    }
    return {interference, artifacts};
  }

 private:
  /// By least squares, which also copes with a reference that is silent or a sum of the others.
  [[nodiscard]] std::vector<double> nearest_to(const Signal& estimate) const {
    constexpr double kLeastEigenvalue = 1e-13;  // As a share of the largest.
    std::vector<double> weights(references_.size());
    std::ranges::transform(references_, weights.begin(),
                           [&](const Signal* source) { return inner_product(*source, estimate); });
    std::vector<double> gram = gram_;
    std::vector<double> eigenvalues(weights.size());
    const auto n = static_cast<lapack_int>(weights.size());
    lapack_int rank = 0;
    if (LAPACKE_dgelss(LAPACK_COL_MAJOR, n, n, 1, gram.data(), n, weights.data(), n,
                       eigenvalues.data(), kLeastEigenvalue, &rank) != 0) {
      std::ranges::fill(weights, kUndefined);
    }
    return weights;
  }

  const std::vector<const Signal*>& references_;
  std::vector<double> gram_;
};

}  // namespace

double si_sdr(const Signal& reference, const Signal& estimate) {
  const double product = inner_product(estimate, reference);
  if (is_silent(reference) || is_silent(estimate)) {
    return kUndefined;
  }
  const double gain = product / energy(reference);
  return decibels(gain * product, squared_distance(estimate, reference, gain));
}

double global_sdr(const Signal& reference, const Signal& estimate) {
  constexpr double kEpsilon = 1e-7;
  require_same_shape(estimate, reference);
  if (is_silent(reference)) {
    return kUndefined;
  }
  return decibels(energy(reference) + kEpsilon, squared_distance(estimate, reference) + kEpsilon);
}

std::vector<Scores> whole_track_scores(const std::vector<const Signal*>& references,
                                       const std::vector<const Signal*>& estimates) {
  const WeightedSums sums(references);
  const auto sounding =
      std::ranges::count_if(references, [](const Signal* source) { return !is_silent(*source); });
  std::vector<Scores> all(references.size());
  parallel_for(all.size(), [&](std::size_t source) {
    const Signal& reference = *references[source];
    const Signal& estimate = *estimates.at(source);
    Scores& scores = all[source];
    scores.global_sdr = global_sdr(reference, estimate);
    scores.si_sdr = si_sdr(reference, estimate);
    if (!std::isnan(scores.si_sdr)) {
      const double product = inner_product(estimate, reference);
      const double gain = product / energy(reference);
      const auto [interference, artifacts] = sums.split_error(estimate, reference, gain);
      scores.si_sir = sounding > 1 ? decibels(gain * product, interference) : kUndefined;
      scores.si_sar = decibels(gain * product, artifacts);
    }
  });
  return all;
}

}  // namespace qpcp

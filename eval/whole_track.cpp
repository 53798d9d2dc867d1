#include "qpcp/eval/whole_track.hpp"

#include <lapacke.h>
#include <algorithm>
#include <cmath>

#include "eval/energies.hpp"
#include "qpcp/compute/parallel.hpp"
#include "qpcp/eval/bss_eval.hpp"

namespace qpcp {
namespace {

/// The weighted sums of some references.
class WeightedSums {
 public:
  explicit WeightedSums(const std::vector<const Signal*>& references)
      : references_(references), gram_(references.size() * references.size()) {
    const std::size_t n = references.size();
    for (std::size_t i = 0; i < n; ++i) {
      require_same_shape(*references[i], *references[0]);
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

/// The multiple αs of a reference that is nearest to an estimate.
struct ScaledTarget {
  double gain;
  double energy;
};

/// Nothing if either signal is silent.
std::optional<ScaledTarget> scaled_target(const Signal& reference, const Signal& estimate) {
  require_same_shape(estimate, reference);
  if (is_silent(reference) || is_silent(estimate)) {
    return std::nullopt;
  }
  const double product = inner_product(estimate, reference);
  const double gain = product / energy(reference);
  return ScaledTarget{gain, gain * product};
}

double si_sdr_of(const ScaledTarget& target, const Signal& reference, const Signal& estimate) {
  return decibels(target.energy, squared_distance(estimate, reference, target.gain));
}

void add_scale_invariant(const std::vector<const Signal*>& references,
                         const std::vector<const Signal*>& estimates, std::vector<Scores>& all) {
  const WeightedSums sums(references);
  const auto sounding =
      std::ranges::count_if(references, [](const Signal* source) { return !is_silent(*source); });
  parallel_for(all.size(), [&](std::size_t source) {
    const Signal& reference = *references[source];
    const Signal& estimate = *estimates.at(source);
    if (const std::optional<ScaledTarget> target = scaled_target(reference, estimate)) {
      const auto [interference, artifacts] = sums.split_error(estimate, reference, target->gain);
      all[source].si_sdr = si_sdr_of(*target, reference, estimate);
      all[source].si_sir = sounding > 1 ? decibels(target->energy, interference) : kUndefined;
      all[source].si_sar = decibels(target->energy, artifacts);
    }
  });
}

}  // namespace

double si_sdr(const Signal& reference, const Signal& estimate) {
  const std::optional<ScaledTarget> target = scaled_target(reference, estimate);
  return target ? si_sdr_of(*target, reference, estimate) : kUndefined;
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
                                       const std::vector<const Signal*>& estimates,
                                       std::optional<MetricKind> only) {
  std::vector<Scores> all(references.size());
  if (!only || only == MetricKind::scale_invariant) {
    add_scale_invariant(references, estimates, all);
  }
  if (!only || only == MetricKind::global) {
    parallel_for(all.size(), [&](std::size_t source) {
      all[source].global_sdr = global_sdr(*references[source], *estimates.at(source));
    });
  }
  return all;
}

}  // namespace qpcp

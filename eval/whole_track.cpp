#include "qpcp/eval/whole_track.hpp"

#include <numeric>

#include "eval/energies.hpp"
#include "qpcp/eval/bss_eval.hpp"

namespace qpcp {

double si_sdr(const Signal& reference, const Signal& estimate) {
  require_same_shape(estimate, reference);
  if (is_silent(reference) || is_silent(estimate)) {
    return kUndefined;
  }
  double product = 0;
  for (std::size_t channel = 0; channel < reference.channels.size(); ++channel) {
    const Samples& samples = reference.channels[channel];
    product += std::transform_reduce(samples.begin(), samples.end(),
                                     estimate.channels[channel].begin(), 0.0);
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

}  // namespace qpcp

#include "eval/scoring/level.hpp"

#include <cmath>

namespace qpcp {

Signal as_saved(Signal estimate) {
  constexpr double kFullScale = 32768;
  const double divisor = peak(estimate) + 1e-4;
  for (Samples& channel : estimate.channels) {
    for (double& sample : channel) {
      sample = std::rint(sample / divisor * kFullScale) / kFullScale;
    }
  }
  return estimate;
}

void scale_to_unit_mixture(std::vector<Signal>& sources) {
  Signal sum = to_mono(sources.front());
  for (std::size_t i = 1; i < sources.size(); ++i) {
    sum = mix(std::move(sum), to_mono(sources[i]));
  }
  if (const double norm = std::sqrt(energy(sum)); norm > 0) {
    for (Signal& source : sources) {
      scale(source, 1 / norm);
    }
  }
}

}  // namespace qpcp

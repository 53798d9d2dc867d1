#include "base/audio/active_level.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>

namespace qpcp {
namespace {

using Complex = std::complex<double>;

struct Section {
  Complex zero;
  Complex pole;
};

/// A fifth-order Chebyshev II high-pass, in the s-plane.
constexpr std::array<Section, 5> kPrototype{{
    {0, -0.66793268833792},
    {{0, 0.37843443673309}, {-0.20640255179496, 0.73942185906851}},
    {{0, -0.37843443673309}, {-0.20640255179496, -0.73942185906851}},
    {{0, 0.23388534441447}, {-0.54036889596392, 0.45698784092898}},
    {{0, -0.23388534441447}, {-0.54036889596392, -0.45698784092898}},
}};

/// Filters causally by the prototype with its roots moved to the z-plane by `map`, and with a gain
/// of 1 at z = `passed`.
template <typename Map>
void filter_by_prototype(Samples& samples, double passed, const Map& map) {
  std::vector<Complex> signal(samples.begin(), samples.end());
  for (const Section& section : kPrototype) {
    const Complex zero = map(section.zero);
    const Complex pole = map(section.pole);
    const Complex gain = (passed - pole) / (passed - zero);
    Complex state = 0;
    for (Complex& value : signal) {
      const Complex input = gain * value;
      value = input + state;
      state = pole * value - zero * input;
    }
  }
  std::ranges::transform(signal, samples.begin(), [](Complex value) { return value.real(); });
}

Samples speech_band(Samples samples, int rate) {
  const auto warped = [&](double hz) { return std::tan(std::numbers::pi * hz / rate); };
  filter_by_prototype(samples, -1, [&](Complex s) { return 2.0 / (1.0 - s * warped(200)) - 1.0; });
  if (rate > 14000) {
    filter_by_prototype(samples, 1,
                        [&](Complex s) { return 2.0 / (s / warped(5500) - 1.0) + 1.0; });
  }
  return samples;
}

Samples envelope_of(Samples samples, double step_seconds) {
  const double pole = std::exp(-step_seconds / 0.03);
  double first = 0;
  double second = 0;
  for (double& value : samples) {
    first = pole * first + (1 - pole) * std::abs(value);
    value = second = pole * second + (1 - pole) * first;
  }
  return samples;
}

/// The samples at which the envelope is above the threshold, or was within `hangover` before.
double count_active(const Samples& envelope, double threshold, std::size_t hangover) {
  double count = 0;
  std::size_t end = 0;
  for (std::size_t index = 0; index < envelope.size(); ++index) {
    end = envelope[index] > threshold ? index + hangover + 1 : end;
    count += index < end ? 1 : 0;
  }
  return count;
}

}  // namespace

double active_level(const Samples& samples, int rate) {
  const Samples band = speech_band(samples, rate);
  const auto stride = static_cast<std::size_t>(std::max(rate / 694, 1));
  Samples kept;
  for (std::size_t index = 0; index < band.size(); index += stride) {
    kept.push_back(band[index]);
  }
  const double total = energy(kept);
  if (total == 0) {
    return 0;
  }
  const double step_seconds = static_cast<double>(stride) / rate;
  const Samples envelope = envelope_of(kept, step_seconds);

  // The level is sought at which the threshold of activity lies 15.9 dB below it.
  constexpr double kMargin = 38.9;
  constexpr std::size_t kThresholds = 8;
  std::array<double, kThresholds> counts{};
  std::array<double, kThresholds> ratios{};
  double threshold = std::ranges::max(envelope);
  for (std::size_t j = 0; j < kThresholds; ++j) {
    threshold /= 2;
    counts[j] =
        count_active(envelope, threshold, static_cast<std::size_t>(std::ceil(0.2 / step_seconds)));
    ratios[j] = kMargin * counts[j] * threshold * threshold / total;
  }
  for (std::size_t j = kThresholds; j-- > 0;) {
    if (ratios[j] > 1) {
      const double slope = std::log(counts[j] / counts[std::min(j + 1, kThresholds - 1)]);
      return total / counts[j] * std::pow(ratios[j], slope / (slope + 2 * std::numbers::ln2));
    }
  }
  return total / counts[std::ranges::max_element(ratios) - ratios.begin()];
}

}  // namespace qpcp

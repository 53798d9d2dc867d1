#include "base/audio/lag.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <bit>
#include <functional>
#include <numeric>

#include "qpcp/audio/fft.hpp"
#include "qpcp/audio/resample.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// Below this likeness a peak may be chance.
constexpr double kLeastLikeness = 0.1;

/// `count` samples from `first`, with zeros where there are none.
Samples window_of(const Samples& samples, Lag first, Lag count) {
  Samples window(count);
  const Lag begin = std::max<Lag>(first, 0);
  const Lag end = std::min(first + count, std::ssize(samples));
  if (begin < end) {
    std::copy(samples.begin() + begin, samples.begin() + end, window.begin() + (begin - first));
  }
  return window;
}

Signal second_of(const Signal& signal, Lag second) {
  Signal part{signal.rate, {}};
  const Lag first = second * signal.rate;
  for (const Samples& channel : signal.channels) {
    part.channels.push_back(
        window_of(channel, first, std::min<Lag>(signal.rate, std::ssize(channel) - first)));
  }
  return part;
}

/// Whole seconds start on a sample at every rate.
std::vector<Lag> loudest_seconds(const Signal& signal) {
  constexpr std::size_t kSeconds = 6;
  std::vector<double> energies((signal.frames() + signal.rate - 1) / signal.rate);
  std::vector<Lag> seconds(energies.size());
  std::iota(seconds.begin(), seconds.end(), 0);
  for (const Lag second : seconds) {
    for (const Samples& channel : signal.channels) {
      const auto first = channel.begin() + second * signal.rate;
      const auto end = first + std::min<Lag>(signal.rate, channel.end() - first);
      energies[second] += std::transform_reduce(first, end, first, 0.0);
    }
  }
  std::ranges::stable_sort(seconds, std::greater<>(), [&](Lag s) { return energies[s]; });
  seconds.resize(std::min(seconds.size(), kSeconds));
  return seconds;
}

/// Adds to `sums[i]` the energy of the `length` samples from i.
void add_sliding_energy(const Samples& samples, std::size_t length, std::vector<double>& sums) {
  std::vector<double> running(samples.size() + 1);
  std::transform_inclusive_scan(samples.begin(), samples.end(), running.begin() + 1, std::plus<>(),
                                [](double x) { return x * x; });
  for (std::size_t i = 0; i < sums.size(); ++i) {
    sums[i] += running[i + length] - running[i];
  }
}

}  // namespace

std::string describe_lag(Lag lag, int rate) {
  return fmt::format("{} by {} ({:.1f} ms)", lag > 0 ? "late" : "early",
                     counted(std::abs(lag), "sample"),
                     1000 * static_cast<double>(std::abs(lag)) / rate);
}

LagCurve::LagCurve(const Signal& reference, const Signal& signal, Lag reach)
    : reach_(std::min(reach, static_cast<Lag>(reference.seconds() * signal.rate / 2))),
      likeness_(2 * reach_ + 1) {
  RealFft fft(std::bit_ceil(static_cast<std::size_t>(signal.rate + 2 * reach_ + 1)));
  std::vector<std::complex<double>> cross(fft.bins().size());
  std::vector<double> signal_energy(likeness_.size());
  double reference_energy = 0;
  const std::size_t channels = std::max(reference.channels.size(), signal.channels.size());
  for (const Lag second : loudest_seconds(reference)) {
    const Signal block = resample(second_of(reference, second), signal.rate);
    for (std::size_t channel = 0; channel < channels; ++channel) {
      const Samples& wanted = block.channels[channel % block.channels.size()];
      const Samples around =
          window_of(signal.channels[channel % signal.channels.size()],
                    second * signal.rate - reach_, std::ssize(wanted) + 2 * reach_);
      reference_energy += energy(wanted);
      add_sliding_energy(around, wanted.size(), signal_energy);
      fft.forward(wanted);
      const std::vector<std::complex<double>> bins(fft.bins().begin(), fft.bins().end());
      fft.forward(around);
      for (std::size_t bin = 0; bin < cross.size(); ++bin) {
        cross[bin] += std::conj(bins[bin]) * fft.bins()[bin];
      }
    }
  }
  std::ranges::copy(cross, fft.bins().begin());
  fft.inverse();

  // Where the signal is next to silent, its correlation is rounding error.
  const double floor = 1e-9 * std::ranges::max(signal_energy);
  for (std::size_t i = 0; i < likeness_.size() && floor * reference_energy > 0; ++i) {
    const double product = fft.samples()[i] / static_cast<double>(fft.samples().size());
    likeness_[i] = product * product / (reference_energy * (signal_energy[i] + floor));
  }
  const auto top = std::ranges::max_element(likeness_);
  peak_ = *top > 0 ? top - likeness_.begin() - reach_ : 0;
  inverted_ = fft.samples()[peak_ + reach_] < 0;
}

double LagCurve::at(Lag lag) const {
  return std::abs(lag) <= reach_ ? likeness_[lag + reach_] : 0;
}

bool LagCurve::is_local_maximum(Lag lag) const {
  return at(lag) >= at(lag - 1) && at(lag) >= at(lag + 1);
}

Lag LagCurve::peak_beside_zero() const {
  Lag found = reach_ + 1;
  for (Lag lag = -reach_; lag <= reach_; ++lag) {
    if (lag != 0 && at(lag) > at(found) && is_local_maximum(lag)) {
      found = lag;
    }
  }
  return found <= reach_ ? found : 0;
}

Lag LagCurve::lag() const {
  // Music repeats, so a signal in its right place may match a bar away about as well.
  const bool repeats = is_local_maximum(0) && at(0) >= best() / 2;
  // Noise can move a broad peak by a few samples, but the error then hardly falls.
  const bool matters = 1 - best() < 0.99 * (1 - at(0));
  return best() >= kLeastLikeness && matters && !repeats ? peak_ : 0;
}

bool LagCurve::allows(Lag lag) const {
  return at(lag) >= kLeastLikeness / 2 && at(lag) > at(0) && 1 - at(lag) <= 1.05 * (1 - best());
}

}  // namespace qpcp

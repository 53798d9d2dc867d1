#include "qpcp/audio/signal.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "qpcp/compute/pages.hpp"

namespace qpcp {
namespace {

void add_samples(Samples& sum, const Samples& term, double gain) {
  std::transform(sum.begin(), sum.end(), term.begin(), sum.begin(),
                 [&](double a, double b) { return a + gain * b; });
}

}  // namespace

Samples silence(std::size_t count) {
  Samples samples;
  samples.reserve(count);
  prefault(samples.data(), count * sizeof(double));
  samples.resize(count);
  return samples;
}

Signal silence(int rate, std::size_t channels, std::size_t frames) {
  Signal signal{rate, std::vector<Samples>(channels)};
  std::generate(signal.channels.begin(), signal.channels.end(), [&] { return silence(frames); });
  return signal;
}

double energy(const Samples& samples) {
  return std::transform_reduce(samples.begin(), samples.end(), samples.begin(), 0.0);
}

double energy(const Signal& signal) {
  double sum = 0;
  for (const Samples& channel : signal.channels) {
    sum += energy(channel);
  }
  return sum;
}

double inner_product(const Signal& a, const Signal& b) {
  double product = 0;
  for (std::size_t channel = 0; channel < a.channels.size(); ++channel) {
    const Samples& samples = a.channels[channel];
    product +=
        std::transform_reduce(samples.begin(), samples.end(), b.channels[channel].begin(), 0.0);
  }
  return product;
}

double likeness(const Signal& a, const Signal& b) {
  const double product = inner_product(a, b);
  return product == 0 ? 0 : product / energy(a) * product / energy(b);
}

bool is_silent(const Samples& samples) {
  return std::all_of(samples.begin(), samples.end(), [](double x) { return x * x == 0; });
}

bool is_silent(const Signal& signal) {
  return std::all_of(signal.channels.begin(), signal.channels.end(),
                     [](const Samples& channel) { return is_silent(channel); });
}

bool is_mono(const Signal& signal) {
  return std::ranges::adjacent_find(signal.channels, std::not_equal_to<>()) ==
         signal.channels.end();
}

double peak(const Signal& signal) {
  double largest = 0;
  for (const Samples& channel : signal.channels) {
    for (const double sample : channel) {
      largest = std::max(largest, std::abs(sample));
    }
  }
  return largest;
}

Signal to_mono(const Signal& signal) {
  Signal mono = silence(signal.rate, 1, signal.frames());
  for (const Samples& channel : signal.channels) {
    add_samples(mono.channels[0], channel, 1 / static_cast<double>(signal.channels.size()));
  }
  return mono;
}

Signal with_channels(Signal signal, std::size_t count) {
  const std::size_t present = signal.channels.size();
  if (present == count) {
    return signal;
  }
  if (count == 1) {
    return to_mono(signal);
  }
  if (present != 1) {
    throw std::invalid_argument(fmt::format("cannot turn {} channels into {}", present, count));
  }
  while (signal.channels.size() < count) {
    Samples& copy = signal.channels.emplace_back(silence(signal.frames()));
    std::copy(signal.channels[0].begin(), signal.channels[0].end(), copy.begin());
  }
  return signal;
}

void set_length(Signal& signal, std::size_t frames) {
  for (Samples& channel : signal.channels) {
    channel.resize(frames);
  }
}

void scale(Signal& signal, double gain) {
  for (Samples& channel : signal.channels) {
    for (double& sample : channel) {
      sample *= gain;
    }
  }
}

Signal mix(Signal a, const Signal& b, double gain) {
  if (a.channels.size() != b.channels.size() || a.frames() != b.frames()) {
    throw std::invalid_argument("cannot mix signals of different shapes");
  }
  for (std::size_t channel = 0; channel < a.channels.size(); ++channel) {
    add_samples(a.channels[channel], b.channels[channel], gain);
  }
  return a;
}

}  // namespace qpcp

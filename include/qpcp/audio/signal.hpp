#pragma once

#include <cstddef>
#include <vector>

namespace qpcp {

using Samples = std::vector<double>;

/// Audio in memory: at least one channel, all of one length, with full scale at ±1.
struct Signal {
  int rate = 0;
  std::vector<Samples> channels;

  [[nodiscard]] std::size_t frames() const { return channels.empty() ? 0 : channels[0].size(); }
  [[nodiscard]] double seconds() const { return static_cast<double>(frames()) / rate; }
};

/// The two parts of a song, true or estimated.
struct SourcePair {
  Signal voice;
  Signal accompaniment;
};

/// Zeros. For a long signal this is quicker than the vector's own constructor.
Samples silence(std::size_t count);
Signal silence(int rate, std::size_t channels, std::size_t frames);

/// The sum of squares.
double energy(const Samples& samples);
double energy(const Signal& signal);

/// Over all samples of all channels. The two must have one shape.
double inner_product(const Signal& a, const Signal& b);

/// The square of the correlation coefficient, without removing means: from 0 for unrelated or
/// silent signals to 1 for one signal at two gains. The two must have one shape.
double likeness(const Signal& a, const Signal& b);

/// Whether the energy is zero; quick when it is not.
bool is_silent(const Samples& samples);
bool is_silent(const Signal& signal);

/// Whether all its channels are the same, as those of a mono recording in a stereo file are.
bool is_mono(const Signal& signal);

/// The largest absolute sample.
double peak(const Signal& signal);

/// The mean of the channels.
Signal to_mono(const Signal& signal);

/// Copies a mono signal to `count` channels, and mixes any signal down if `count` is 1.
/// Throws std::invalid_argument for other changes.
Signal with_channels(Signal signal, std::size_t count);

/// Cuts the end, or fills it with zeros.
void set_length(Signal& signal, std::size_t frames);

void scale(Signal& signal, double gain);

/// a + gain·b, for signals of one shape.
Signal mix(Signal a, const Signal& b, double gain = 1);

}  // namespace qpcp

#include "qpcp/datasets/synthetic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <random>

namespace qpcp {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr std::array kPentatonic{0, 2, 4, 7, 9, 12};

/// The standard fixes the engine's output but not that of its distributions.
class Dice {
 public:
  explicit Dice(std::uint64_t seed) : engine_(seed) {}

  double between(double low, double high) {
    return low + (high - low) * std::ldexp(static_cast<double>(engine_() >> 11), -53);
  }

  /// A pitch in Hz from the pentatonic scale on `tonic`.
  double pitch(double tonic) {
    return tonic * std::exp2(kPentatonic[engine_() % kPentatonic.size()] / 12.0);
  }

 private:
  std::mt19937_64 engine_;
};

std::size_t to_samples(double seconds) {
  return static_cast<std::size_t>(std::llround(seconds * kSyntheticRate));
}

/// Samples `wave(t)` for t from 0 to `seconds`, in order.
template <typename Wave>
Samples render(double seconds, Wave wave) {
  Samples samples(to_samples(seconds));
  for (std::size_t i = 0; i < samples.size(); ++i) {
    samples[i] = wave(static_cast<double>(i) / kSyntheticRate);
  }
  return samples;
}

/// Adds a sound at `start` seconds; `pan` runs from 0 (left) to 1 (right) at constant power.
void place(Signal& track, const Samples& sound, double start, double pan) {
  const std::size_t first = to_samples(start);
  const std::array gains{std::cos(pan * kTurn / 4), std::sin(pan * kTurn / 4)};
  for (std::size_t channel = 0; channel < gains.size(); ++channel) {
    for (std::size_t i = 0; i < sound.size() && first + i < track.frames(); ++i) {
      track.channels[channel][first + i] += gains[channel] * sound[i];
    }
  }
}

/// Rises from and falls to zero over `ramp` seconds.
double fade(double t, double seconds, double ramp) {
  return std::min({1.0, t / ramp, (seconds - t) / ramp});
}

Samples plucked_note(double hertz, double seconds) {
  return render(seconds, [=](double t) {
    double sum = 0;
    for (int harmonic = 1; harmonic <= 8; ++harmonic) {
      sum +=
          std::exp(-t * (1 + 0.6 * harmonic)) / harmonic * std::sin(kTurn * harmonic * hertz * t);
    }
    return sum * fade(t, seconds, 0.01);
  });
}

Samples sung_note(double hertz, double seconds, Dice& dice) {
  const double vibrato_hertz = dice.between(4.8, 6.5);
  const double vibrato_cents = dice.between(30, 70);
  const std::array formants{dice.between(400, 850), dice.between(1000, 2400)};
  Samples amplitudes(static_cast<std::size_t>(5000 / hertz));
  for (std::size_t i = 0; i < amplitudes.size(); ++i) {
    const auto harmonic = static_cast<double>(i + 1);
    amplitudes[i] = 0.4 / harmonic;
    for (const double formant : formants) {
      amplitudes[i] +=
          1 / std::sqrt(harmonic) / (1 + std::pow((harmonic * hertz - formant) / 180, 2));
    }
  }
  return render(seconds, [&, phase = 0.0](double t) mutable {
    const double scoop_cents = -90 * std::exp(-t / 0.06);
    const double cents = scoop_cents + vibrato_cents * std::sin(kTurn * vibrato_hertz * t);
    phase += kTurn * hertz * std::exp2(cents / 1200) / kSyntheticRate;
    double sum = 0;
    for (std::size_t i = 0; i < amplitudes.size(); ++i) {
      sum += amplitudes[i] * std::sin(static_cast<double>(i + 1) * phase);
    }
    return sum * fade(t, seconds, 0.04);
  });
}

void play_accompaniment(Signal& track, double tonic, Dice& dice) {
  constexpr int kBeatsPerBar = 4;
  const double beat = dice.between(0.3, 0.42);
  const Samples kick = render(0.2, [](double t) {
    return 1.5 * std::exp(-t / 0.04) * std::sin(kTurn * (50 * t + 2 * (1 - std::exp(-t / 0.03))));
  });
  const Samples hat =
      render(0.1, [&](double t) { return std::exp(-t / 0.02) * dice.between(-1, 1); });
  for (int step = 0; step < kBeatsPerBar; ++step) {
    const Samples bass = plucked_note(dice.pitch(tonic / 4), beat);
    const Samples left = plucked_note(dice.pitch(tonic), 2 * beat);
    const Samples right = plucked_note(dice.pitch(2 * tonic), 2 * beat);
    for (int count = step; count * beat < track.seconds(); count += kBeatsPerBar) {
      place(track, step % 2 == 0 ? kick : hat, count * beat, step % 2 == 0 ? 0.5 : 0.7);
      place(track, bass, count * beat, 0.45);
      place(track, left, count * beat, 0.15);
      place(track, right, (count + 0.5) * beat, 0.85);
    }
  }
}

void sing(Signal& track, double tonic, Dice& dice) {
  const double pan = dice.between(0.42, 0.58);
  double time = dice.between(0.1, 0.3);
  while (time < track.seconds()) {
    const double phrase_end = time + dice.between(1.0, 2.0);
    while (time < phrase_end) {
      const double seconds = dice.between(0.25, 0.7);
      const double hertz = dice.pitch(tonic);
      place(track, sung_note(hertz, seconds, dice), time, pan);
      time += seconds;
    }
    time += dice.between(0.4, 0.9);
  }
}

}  // namespace

SourcePair synthesise(const SyntheticSong& song) {
  Dice dice(song.seed);
  const double tonic = 165 * std::exp2(dice.between(0, 0.6));
  const std::size_t frames = to_samples(song.seconds);
  SourcePair sources{silence(kSyntheticRate, 2, frames), silence(kSyntheticRate, 2, frames)};
  play_accompaniment(sources.accompaniment, tonic, dice);
  sing(sources.voice, tonic, dice);
  // Peaks this low keep the sum of the two inside full scale.
  scale(sources.accompaniment, 0.5 / peak(sources.accompaniment));
  scale(sources.voice, 0.4 / peak(sources.voice));
  return sources;
}

}  // namespace qpcp

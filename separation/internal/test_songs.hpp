#pragma once

#include <cmath>
#include <numbers>

#include "tests/support.hpp"

// Synthetic songs for this folder's tests.

namespace qpcp::test {

/// The pitch of `sung_vowel`: 230 Hz with a vibrato of a semitone.
inline double sung_pitch(double seconds) {
  return 230 * (1 + 0.06 * std::sin(2 * std::numbers::pi * 5 * seconds));
}

/// Eight harmonics that fall as 1/h.
inline Signal sung_vowel(std::size_t frames, int rate = 8000) {
  Signal voice = silence(rate, 1, frames);
  double phase = 0;
  for (std::size_t i = 0; i < frames; ++i) {
    phase += 2 * std::numbers::pi * sung_pitch(static_cast<double>(i) / rate) / rate;
    for (int h = 1; h <= 8; ++h) {
      voice.channels[0][i] += 0.2 * std::sin(h * phase) / h;
    }
  }
  return voice;
}

/// A held chord, about as loud as the vowel, over a little noise.
inline Signal held_chord(std::size_t frames, int rate = 8000) {
  Signal chord = noise(7, frames, 1, rate);
  scale(chord, 0.05);
  for (const double hertz : {147.0, 370.0, 587.0, 880.0, 1110.0}) {
    const Signal partial = tone(hertz, frames, rate);
    chord = mix(chord, partial, 0.1 / peak(partial));
  }
  return chord;
}

inline Signal panned(const Signal& mono, double left, double right) {
  Signal stereo = with_channels(mono, 2);
  for (std::size_t i = 0; i < stereo.frames(); ++i) {
    stereo.channels[0][i] *= left;
    stereo.channels[1][i] *= right;
  }
  return stereo;
}

/// The truth's energy over the error's, in dB.
inline double decibels_right(const Signal& estimate, const Signal& truth) {
  return 10 * std::log10(energy(truth) / energy(mix(estimate, truth, -1)));
}

}  // namespace qpcp::test

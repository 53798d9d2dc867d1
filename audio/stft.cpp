#include "qpcp/audio/stft.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <numbers>
#include <stdexcept>

#include "qpcp/audio/fft.hpp"
#include "qpcp/compute/pages.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp {

Stft::Stft(const Framing& framing, int rate, std::size_t length)
    : framing_(framing), rate_(rate), length_(length), window_(framing.window) {
  const auto size = static_cast<double>(framing.window);
  if (!(framing.hop >= 1 && framing.hop <= size / 2)) {
    throw std::invalid_argument(fmt::format(
        "hop is {}, but must be from 1 to half the window of {}", framing.hop, framing.window));
  }
  frames_ = framing.frames(length);
  if (frames_ == 0) {
    throw std::invalid_argument(
        fmt::format("{} samples are shorter than a window of {}", length, framing.window));
  }
  for (std::size_t i = 0; i < window_.size(); ++i) {
    window_[i] = 0.5 - 0.5 * std::cos(2 * std::numbers::pi * static_cast<double>(i) / size);
  }
}

Grid Stft::grid() const {
  return {rate_ / static_cast<double>(framing_.window), framing_.hop / rate_};
}

Stft::Overlap Stft::overlap(std::size_t frame) const {
  const auto start = static_cast<std::size_t>(static_cast<double>(frame) * framing_.hop);
  const std::size_t padding = framing_.edges == Edges::padded ? framing_.window / 2 : 0;
  const std::size_t skip = start < padding ? padding - start : 0;
  const std::size_t first = std::min(start + skip - padding, length_);
  return {first, skip, std::min(framing_.window - skip, length_ - first)};
}

Spectrogram Stft::analyse(const Signal& signal) const {
  if (signal.frames() != length_) {
    throw std::invalid_argument("the signal's length is not the transform's");
  }
  Spectrogram spectrogram(signal.channels.size());
  parallel_for(spectrogram.size(), [&](std::size_t channel) {
    RealFft fft(framing_.window);
    allocate(spectrogram[channel], framing_.bins(), frames_);
    for (std::size_t frame = 0; frame < frames_; ++frame) {
      const auto [first, skip, count] = overlap(frame);
      std::fill(fft.samples().begin(), fft.samples().end(), 0.0);
      for (std::size_t i = 0; i < count; ++i) {
        fft.samples()[skip + i] = window_[skip + i] * signal.channels[channel][first + i];
      }
      fft.forward();
      std::copy(fft.bins().begin(), fft.bins().end(), spectrogram[channel].colptr(frame));
    }
  });
  return spectrogram;
}

/// For each sample, what undoes the overlapping squared windows and the FFT's scale.
Samples Stft::synthesis_gains() const {
  const auto size = static_cast<double>(framing_.window);
  Samples gains = silence(length_);
  if (framing_.edges == Edges::whole_frames) {
    std::fill(gains.begin(), gains.end(), framing_.hop / energy(window_) / size);
    return gains;
  }
  for (std::size_t frame = 0; frame < frames_; ++frame) {
    const auto [first, skip, count] = overlap(frame);
    for (std::size_t i = 0; i < count; ++i) {
      gains[first + i] += window_[skip + i] * window_[skip + i];
    }
  }
  for (double& gain : gains) {
    gain = 1 / (gain * size);
  }
  return gains;
}

Signal Stft::synthesise(const Spectrogram& spectrogram) const {
  const Samples gains = synthesis_gains();
  Signal signal = silence(rate_, spectrogram.size(), length_);
  parallel_for(spectrogram.size(), [&](std::size_t channel) {
    if (arma::size(spectrogram[channel]) != arma::size(framing_.bins(), frames_)) {
      throw std::invalid_argument("the spectrogram's size is not the transform's");
    }
    RealFft fft(framing_.window);
    Samples& out = signal.channels[channel];
    for (std::size_t frame = 0; frame < frames_; ++frame) {
      const auto [first, skip, count] = overlap(frame);
      std::copy_n(spectrogram[channel].colptr(frame), framing_.bins(), fft.bins().begin());
      fft.inverse();
      for (std::size_t i = 0; i < count; ++i) {
        out[first + i] += gains[first + i] * window_[skip + i] * fft.samples()[skip + i];
      }
    }
  });
  return signal;
}

}  // namespace qpcp

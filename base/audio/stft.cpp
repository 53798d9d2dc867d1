#include "qpcp/audio/stft.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <numbers>
#include <stdexcept>

#include "qpcp/audio/fft.hpp"
#include "qpcp/compute/pages.hpp"
#include "qpcp/compute/parallel.hpp"

namespace qpcp {
namespace {

/// The size of one parallel task.
constexpr std::size_t kStftTaskFrames = 256;

/// Whether FFTW has straight-line code for every factor.
bool has_small_factors(std::size_t size) {
  for (const std::size_t factor : {2, 3, 5, 7}) {
    while (size % factor == 0) {
      size /= factor;
    }
  }
  return size == 1;
}

}  // namespace

Framing quick_framing(double window_seconds, int rate) {
  const double samples = window_seconds * rate;
  if (!(samples >= 2 && samples <= 0x1p30)) {
    throw std::invalid_argument(
        fmt::format("a window of {} s at {} Hz has {} samples, but needs from 2 to 2^30",
                    window_seconds, rate, samples));
  }
  std::size_t below = std::max<std::size_t>(static_cast<std::size_t>(std::round(samples / 4)), 1);
  std::size_t above = below;
  while (!has_small_factors(below) && !has_small_factors(above)) {
    --below;
    ++above;
  }
  const std::size_t hop = has_small_factors(below) ? below : above;
  return {4 * hop, static_cast<double>(hop), Edges::padded};
}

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

double Stft::first_frame_seconds() const {
  return framing_.edges == Edges::padded ? 0 : static_cast<double>(framing_.window) / 2 / rate_;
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
    allocate(spectrogram[channel], framing_.bins(), frames_);
  });
  const std::size_t tasks = (frames_ + kStftTaskFrames - 1) / kStftTaskFrames;
  parallel_for(spectrogram.size() * tasks, [&](std::size_t task) {
    const std::size_t channel = task / tasks;
    const std::size_t begin = task % tasks * kStftTaskFrames;
    RealFft fft(framing_.window);
    for (std::size_t frame = begin; frame < std::min(begin + kStftTaskFrames, frames_); ++frame) {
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

template <typename Visit>
void Stft::for_each_overlap(std::size_t begin, std::size_t end, const Visit& visit) const {
  const std::size_t earliest = begin - std::min(begin, framing_.window);
  auto frame = static_cast<std::size_t>(static_cast<double>(earliest) / framing_.hop);
  for (; frame < frames_ && overlap(frame).first < end; ++frame) {
    const auto [first, skip, count] = overlap(frame);
    const std::size_t from = std::max(first, begin);
    const std::size_t to = std::min(first + count, end);
    if (from < to) {
      visit(frame, Overlap{from, skip + from - first, to - from});
    }
  }
}

/// For each sample of a range, what undoes the overlapping squared windows and the FFT's scale.
Samples Stft::synthesis_gains(std::size_t begin, std::size_t end) const {
  const auto size = static_cast<double>(framing_.window);
  Samples gains(end - begin);
  if (framing_.edges == Edges::whole_frames) {
    std::fill(gains.begin(), gains.end(), framing_.hop / energy(window_) / size);
    return gains;
  }
  for_each_overlap(begin, end, [&](std::size_t /*frame*/, Overlap part) {
    for (std::size_t i = 0; i < part.count; ++i) {
      gains[part.first - begin + i] += window_[part.skip + i] * window_[part.skip + i];
    }
  });
  for (double& gain : gains) {
    gain = 1 / (gain * size);
  }
  return gains;
}

void Stft::synthesise_range(const arma::cx_mat& spectra, std::size_t begin, std::size_t end,
                            Samples& out) const {
  const Samples gains = synthesis_gains(begin, end);
  RealFft fft(framing_.window);
  for_each_overlap(begin, end, [&](std::size_t frame, Overlap part) {
    std::copy_n(spectra.colptr(frame), framing_.bins(), fft.bins().begin());
    fft.inverse();
    for (std::size_t i = 0; i < part.count; ++i) {
      out[part.first + i] +=
          gains[part.first - begin + i] * window_[part.skip + i] * fft.samples()[part.skip + i];
    }
  });
}

Signal Stft::synthesise(const Spectrogram& spectrogram) const {
  for (const arma::cx_mat& channel : spectrogram) {
    if (arma::size(channel) != arma::size(framing_.bins(), frames_)) {
      throw std::invalid_argument("the spectrogram's size is not the transform's");
    }
  }
  Signal signal = silence(rate_, spectrogram.size(), length_);
  // Tasks own ranges of samples, so the few frames that straddle two ranges are inverted twice.
  const auto range = static_cast<std::size_t>(kStftTaskFrames * framing_.hop);
  const std::size_t tasks = (length_ + range - 1) / range;
  parallel_for(spectrogram.size() * tasks, [&](std::size_t task) {
    const std::size_t channel = task / tasks;
    const std::size_t begin = task % tasks * range;
    synthesise_range(spectrogram[channel], begin, std::min(begin + range, length_),
                     signal.channels[channel]);
  });
  return signal;
}

}  // namespace qpcp

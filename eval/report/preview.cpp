#include "eval/report/preview.hpp"

#include <png.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <stdexcept>

#include "qpcp/audio/encoder.hpp"
#include "qpcp/audio/resample.hpp"
#include "qpcp/audio/stft.hpp"

namespace qpcp {
namespace {

constexpr std::size_t kShades = 64;
constexpr std::size_t kMaxImageWidth = 720;
constexpr double kRangeDecibels = 70;

/// From black through purple and orange to pale yellow, rising steadily in lightness.
std::array<std::uint8_t, 3 * kShades> heat_palette() {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{0, 0, 8}, {80, 20, 120}, {185, 55, 115}, {250, 140, 90}, {252, 250, 190}}};
  std::array<std::uint8_t, 3 * kShades> palette{};
  for (std::size_t shade = 0; shade < kShades; ++shade) {
    const double position = static_cast<double>(shade) / kShades * (kStops.size() - 1);
    const auto stop = static_cast<std::size_t>(position);
    for (std::size_t colour = 0; colour < 3; ++colour) {
      palette[3 * shade + colour] = static_cast<std::uint8_t>(
          std::lerp(kStops[stop][colour], kStops[stop + 1][colour], std::fmod(position, 1)));
    }
  }
  return palette;
}

std::string spectrogram_png(const Signal& signal) {
  const Signal narrow = resample(to_mono(signal), 2 * kPreviewTopHz);
  const arma::cx_mat spectrogram =
      Stft({512, 128, Edges::padded}, narrow.rate, narrow.frames()).analyse(narrow)[0];
  const std::size_t height = spectrogram.n_rows;
  const std::size_t width = std::min<std::size_t>(spectrogram.n_cols, kMaxImageWidth);

  std::vector<double> power(width * height);  // The loudest frame that falls on each pixel.
  for (std::size_t frame = 0; frame < spectrogram.n_cols; ++frame) {
    for (std::size_t bin = 0; bin < height; ++bin) {
      double& pixel = power[(height - 1 - bin) * width + frame * width / spectrogram.n_cols];
      pixel = std::max(pixel, std::norm(spectrogram(bin, frame)));
    }
  }
  const double loudest = *std::max_element(power.begin(), power.end());
  std::vector<std::uint8_t> pixels(power.size());
  std::transform(power.begin(), power.end(), pixels.begin(), [&](double value) {
    const double level = value > 0 ? 1 + 10 * std::log10(value / loudest) / kRangeDecibels : 0;
    return static_cast<std::uint8_t>(std::max(level, 0.0) * (kShades - 1));
  });

  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(width);
  image.height = static_cast<png_uint_32>(height);
  image.format = PNG_FORMAT_RGB_COLORMAP;
  image.colormap_entries = kShades;
  png_alloc_size_t size = 2 * pixels.size() + 4096;  // More than it takes uncompressed.
  std::string png(size, '\0');
  if (png_image_write_to_memory(&image, png.data(), &size, 0, pixels.data(), 0,
                                heat_palette().data()) == 0) {
    throw std::runtime_error(std::string("cannot encode a PNG: ") + image.message);
  }
  png.resize(size);
  return png;
}

}  // namespace

Preview make_preview(Signal signal) {
  constexpr double kHeadroom = 0.8;  // Lossy coding overshoots.
  constexpr int kMaxVorbisRate = 48000;
  if (const double largest = peak(signal); largest > 0) {
    scale(signal, kHeadroom / largest);
  }
  return {spectrogram_png(signal),
          encode_vorbis(resample(signal, std::min(signal.rate, kMaxVorbisRate)))};
}

}  // namespace qpcp

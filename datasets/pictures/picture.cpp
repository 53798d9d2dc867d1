#include "datasets/pictures/picture.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace qpcp {
namespace {

/// Sets each sample to `sample(row, col, colour)`.
template <typename Sample>
Picture paint(const PictureFormat& format, const Sample& sample) {
  Picture picture{format};
  picture.samples.reserve(format.pixels() * format.colours);
  for (std::size_t row = 0; row < format.height; ++row) {
    for (std::size_t col = 0; col < format.width; ++col) {
      for (std::size_t colour = 0; colour < format.colours; ++colour) {
        picture.samples.push_back(sample(row, col, colour));
      }
    }
  }
  return picture;
}

}  // namespace

Picture unpack_picture(const PictureFormat& format, std::string_view bytes) {
  bool opaque = true;
  Picture picture = paint(format, [&](std::size_t row, std::size_t col, std::size_t colour) {
    const auto* pixel = reinterpret_cast<const unsigned char*>(
        &bytes[(row * format.width + col) * format.pixel_bytes()]);
    const auto at = [&](std::size_t i) {
      return static_cast<float>(format.bits == 8 ? pixel[i]
                                                 : 256 * pixel[2 * i] + pixel[2 * i + 1]);
    };
    const float alpha = format.alpha ? at(format.colours) : format.white();
    opaque &= alpha == format.white();
    return alpha == 0 ? NAN : at(colour);
  });
  picture.format.alpha = !opaque;
  return picture;
}

std::string pack_picture(const Picture& picture) {
  std::string bytes;
  for (const float sample : picture.samples) {
    const long level = sample > 0 ? std::lround(std::min(sample, picture.format.white())) : 0;
    if (picture.format.bits == 16) {
      bytes += static_cast<char>(level / 256);
    }
    bytes += static_cast<char>(level % 256);
  }
  return bytes;
}

Picture upright(Picture picture, int orientation) {
  if (orientation < 2 || orientation > 8) {
    return picture;
  }
  // What has been done to the stored picture's rows and columns.
  const bool transposed = orientation >= 5;
  const bool rows_reversed =
      orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  const bool cols_reversed = orientation == 2 || orientation == 3 || orientation >= 7;
  const PictureFormat stored = picture.format;
  PictureFormat format = stored;
  if (transposed) {
    std::swap(format.height, format.width);
  }
  if (picture.samples.empty()) {
    return {format};
  }
  return paint(format, [&](std::size_t row, std::size_t col, std::size_t colour) {
    if (transposed) {
      std::swap(row, col);
    }
    return picture.samples[picture.index(rows_reversed ? stored.height - 1 - row : row,
                                         cols_reversed ? stored.width - 1 - col : col) +
                           colour];
  });
}

Picture shrunk(Picture picture, std::size_t factor) {
  if (factor == 1) {
    return picture;
  }
  PictureFormat format = picture.format;
  format.height /= factor;
  format.width /= factor;
  if (picture.samples.empty()) {
    return {format};
  }
  return paint(format, [&](std::size_t row, std::size_t col, std::size_t colour) {
    double sum = 0;
    for (std::size_t i = 0; i < factor * factor; ++i) {
      sum += picture.samples[picture.index(row * factor + i / factor, col * factor + i % factor) +
                             colour];
    }
    return static_cast<float>(sum / static_cast<double>(factor * factor));
  });
}

Picture in_colour(Picture picture) {
  if (picture.format.colours == 3) {
    return picture;
  }
  PictureFormat format = picture.format;
  format.colours = 3;
  return paint(format, [&](std::size_t row, std::size_t col, std::size_t /*colour*/) {
    return picture.samples[picture.index(row, col)];
  });
}

}  // namespace qpcp

#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace qpcp {

struct PictureFormat {
  std::size_t height = 0;
  std::size_t width = 0;
  std::size_t colours = 1;  ///< 1 for grey, or 3.
  std::size_t bits = 8;     ///< Of a sample: 8 or 16.
  bool alpha = false;       ///< Whether the file has an alpha sample after each pixel's colours.

  [[nodiscard]] std::size_t pixels() const { return height * width; }
  [[nodiscard]] std::size_t pixel_bytes() const { return (colours + (alpha ? 1 : 0)) * bits / 8; }
  [[nodiscard]] float white() const { return bits == 8 ? 255 : 65535; }
};

struct Picture {
  PictureFormat format;
  /// Row by row from the top, from 0 to `white()`. NaN where a pixel is wholly transparent. Empty
  /// if only the format was read.
  std::vector<float> samples{};

  [[nodiscard]] std::size_t index(std::size_t row, std::size_t col) const {
    return (row * format.width + col) * format.colours;
  }
};

/// From the samples as PNG has them: row by row, with the high byte first. An alpha that is opaque
/// throughout counts as none: FFmpeg gives one to every GIF and lossless WebP.
Picture unpack_picture(const PictureFormat& format, std::string_view bytes);

/// The reverse, without alpha. Samples are rounded and kept from 0 to white, and NaN is 0.
std::string pack_picture(const Picture& picture);

/// Turned and mirrored as an EXIF orientation, from 1 to 8, says.
Picture upright(Picture picture, int orientation);

/// Each pixel is the mean of a square with this side. Rows and columns left over are dropped.
Picture shrunk(Picture picture, std::size_t factor);

/// With three colours, which are equal if it was grey.
Picture in_colour(Picture picture);

}  // namespace qpcp

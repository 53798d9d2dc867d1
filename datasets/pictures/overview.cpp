#include "datasets/pictures/overview.hpp"

#include <algorithm>

namespace qpcp {
namespace {

constexpr std::size_t kMostRows = 4;
constexpr std::size_t kLongestPanelSide = 640;
constexpr std::size_t kBorder = 4;
constexpr float kBorderGrey = 128;

/// What is shown as white. Cameras often fill only 10 or 12 of a file's 16 bits.
float brightest(const std::vector<Picture>& frames) {
  float level = PictureFormat{}.white();
  for (const Picture& frame : frames) {
    for (const float sample : frame.samples) {
      level = std::max(level, sample);
    }
  }
  return level;
}

void paste(const Picture& panel, float gain, Picture& sheet, std::size_t top, std::size_t left) {
  for (std::size_t row = 0; row < panel.format.height; ++row) {
    const float* from = &panel.samples[panel.index(row, 0)];
    std::transform(from, from + panel.index(1, 0), &sheet.samples[sheet.index(top + row, left)],
                   [&](float sample) { return gain * sample; });
  }
}

}  // namespace

Picture overview_of(const std::vector<std::reference_wrapper<const std::vector<Picture>>>& parts) {
  const std::vector<Picture>& input = parts.front();
  const PictureFormat& format = input.front().format;
  const auto [shorter, longer] = std::minmax(format.height, format.width);
  const std::size_t factor = std::min(shorter, (longer - 1) / kLongestPanelSide + 1);
  const std::size_t down = format.height / factor + kBorder;
  const std::size_t across = format.width / factor + kBorder;
  const std::size_t rows = std::min(input.size(), kMostRows);
  Picture sheet{{rows * down - kBorder, parts.size() * across - kBorder, 3}};
  sheet.samples.assign(sheet.format.pixels() * sheet.format.colours, kBorderGrey);
  const float deep_gain = sheet.format.white() / brightest(input);
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t col = 0; col < parts.size(); ++col) {
      const Picture& frame = parts[col].get()[(2 * row + 1) * input.size() / (2 * rows)];
      paste(in_colour(shrunk(frame, factor)), frame.format.bits == 16 ? deep_gain : 1, sheet,
            row * down, col * across);
    }
  }
  return sheet;
}

}  // namespace qpcp

#include "datasets/matrices/layout.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <stdexcept>

namespace qpcp {
namespace {

[[noreturn]] void refuse_shape(const ArrayHeader& array, const std::string& reason) {
  throw std::invalid_argument(fmt::format("holds a {} array of shape ({}), {}",
                                          array.complex ? "complex" : "real",
                                          fmt::join(array.shape, ", "), reason));
}

bool may_be_colours(const ArrayHeader& array, std::size_t extent) {
  return extent == 1 || (!array.complex && (extent == 3 || extent == 4));
}

std::vector<std::string> likely_axes(const ArrayHeader& array, FrameAxis habit) {
  const std::vector<std::size_t>& shape = array.shape;
  if (shape.size() == 2) {
    return {"hw"};
  }
  if (shape.size() == 4) {
    std::vector<std::string> readings{"thwc", "hwct", "tchw"};
    std::erase_if(readings, [&](const std::string& axes) {
      return !may_be_colours(array, shape[axes.find('c')]);
    });
    return readings;
  }
  if (shape.size() != 3) {
    return {};
  }
  if (may_be_colours(array, shape[2])) {
    return {"hwc"};
  }
  if (may_be_colours(array, shape[0])) {
    return shape[0] == 1 ? std::vector<std::string>{"chw"} : std::vector<std::string>{"chw", "thw"};
  }
  // Two equal sides are more likely a square frame than a coincidence.
  const bool square_first = shape[0] == shape[1];
  const bool square_last = shape[1] == shape[2];
  const bool frames_last = square_first == square_last ? habit == FrameAxis::last : square_first;
  return {frames_last ? "hwt" : "thw"};
}

std::size_t stride_of(const ArrayHeader& array, std::size_t axis) {
  std::size_t stride = 1;
  for (std::size_t other = 0; other < array.shape.size(); ++other) {
    stride *= (array.fortran_order ? other < axis : other > axis) ? array.shape[other] : 1;
  }
  return stride;
}

void require_axes(const ArrayHeader& array, const std::string& axes) {
  std::string letters = axes;
  std::sort(letters.begin(), letters.end());
  const bool known = letters == "hw" || letters == "chw" || letters == "htw" || letters == "chtw";
  const bool stack = axes.find('t') != std::string::npos;
  const bool adjacent =
      axes.find("hw") != std::string::npos || axes.find("wh") != std::string::npos;
  if (!known || (stack && !adjacent) || axes.size() != array.shape.size()) {
    refuse_shape(array,
                 "which does not fit --axes: give one letter for each axis, with h and w side by "
                 "side, c for colours and t for frames");
  }
}

Field field_of(const ArrayHeader& array, std::size_t parts, std::optional<Field> wanted) {
  if (!may_be_colours(array, parts)) {
    refuse_shape(array, "but its axis c must hold 3 or 4 real numbers");
  }
  const Field own = parts > 1 ? Field::quaternion : (array.complex ? Field::complex : Field::real);
  const Field field = wanted.value_or(own);
  if (field != own && !(own == Field::real && field == Field::complex)) {
    refuse_shape(array,
                 "which does not fit --field: real takes real numbers, complex real or complex "
                 "ones, and quaternion an axis of 3 or 4 real ones; --axes names the axes");
  }
  return field;
}

/// What follows "a matrix".
std::string entries_in_words(std::size_t parts, Colour colour) {
  if (parts != 3) {
    return parts == 1 ? "" : " of quaternions";
  }
  if (colour == Colour::quaternion) {
    return " of pure quaternions";
  }
  return colour == Colour::channels ? " for each colour" : " of stacked colours";
}

}  // namespace

std::string guess_axes(const ArrayHeader& array, FrameAxis habit) {
  const std::vector<std::string> readings = likely_axes(array, habit);
  if (readings.empty()) {
    refuse_shape(array,
                 "but must hold an m×n matrix, m×n×3 colours, m×n×4 quaternions, or a stack of "
                 "such frames");
  }
  if (readings.size() > 1) {
    refuse_shape(array, fmt::format("which is ambiguous; pass --axes {} (h and w are a picture's "
                                    "sides, c its colours, and t the frames)",
                                    fmt::join(readings, " or --axes ")));
  }
  return readings[0];
}

MatrixLayout lay_out(const ArrayHeader& array, const std::string& axes, std::optional<Field> field,
                     Colour colour) {
  require_axes(array, axes);
  const auto axis = [&](char letter) {
    const std::size_t at = axes.find(letter);
    return at == std::string::npos ? MatrixLayout::Axis{}
                                   : MatrixLayout::Axis{array.shape[at], stride_of(array, at)};
  };
  const MatrixLayout::Axis height = axis('h');
  const MatrixLayout::Axis width = axis('w');
  MatrixLayout layout{height, width, axis('c'), field_of(array, axis('c').extent, field)};

  const std::size_t parts = layout.parts.extent;
  const std::string entries = entries_in_words(parts, colour);
  const std::string pixels =
      fmt::format("{}×{} {}pixels", height.extent, width.extent, parts == 3 ? "colour " : "");
  if (axes.find('t') != std::string::npos) {
    // A frame's pixels stay in storage order, since the order of rows does not matter to PCP.
    layout.rows = {height.extent * width.extent, std::min(height.stride, width.stride)};
    layout.cols = axis('t');
    const std::size_t rows = layout.rows.extent * (parts == 3 && colour == Colour::stacked ? 3 : 1);
    layout.description = fmt::format("{} frames of {} as a {}×{} matrix{}", layout.cols.extent,
                                     pixels, rows, layout.cols.extent, entries);
  } else if (axes.size() > 2) {
    layout.description = fmt::format("{} as a matrix{}", pixels, entries);
  }
  return layout;
}

std::vector<MatrixLayout> slabs_of(const MatrixLayout& layout, std::size_t numbers) {
  constexpr std::size_t kFewestSlices = 16;  // Fewer would use only part of each cache line.
  MatrixLayout slab = layout;
  MatrixLayout::Axis* slowest =
      std::max({&slab.rows, &slab.cols, &slab.parts}, [](const auto* a, const auto* b) {
        return std::pair(a->extent > 1, a->stride) < std::pair(b->extent > 1, b->stride);
      });
  const std::size_t end = slowest->first + slowest->extent;
  const std::size_t step = std::max(kFewestSlices, numbers * slowest->extent / layout.numbers());
  std::vector<MatrixLayout> slabs;
  for (; slowest->first < end; slowest->first += step) {
    slowest->extent = std::min(step, end - slowest->first);
    slabs.push_back(slab);
  }
  return slabs;
}

std::vector<std::size_t> array_index(const ArrayHeader& array, const MatrixLayout& layout,
                                     std::size_t row, std::size_t col) {
  const std::size_t offset = row * layout.rows.stride + col * layout.cols.stride;
  std::vector<std::size_t> index(array.shape.size());
  for (std::size_t axis = 0; axis < index.size(); ++axis) {
    index[axis] = offset / stride_of(array, axis) % array.shape[axis];
  }
  return index;
}

}  // namespace qpcp

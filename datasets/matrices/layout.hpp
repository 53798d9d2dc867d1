#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "datasets/matrices/array.hpp"
#include "qpcp/solver/colour.hpp"

// An array's axes are named by letters: h and w for a picture's height and width, c for its colours
// or a quaternion's parts, and t for the frames of a stack. Without t the picture is the matrix.
// With t, each frame is one column. Every function here throws std::invalid_argument.

namespace qpcp {

/// Where a matrix's numbers lie in an array.
struct MatrixLayout {
  struct Axis {
    std::size_t extent = 1;
    std::size_t stride = 0;  ///< In elements.
    std::size_t first = 0;   ///< Where in the matrix it starts, if this is the layout of a slab.
  };

  Axis rows;
  Axis cols;
  Axis parts;  ///< 1, or 4 for quaternions, or the last 3 of those for pure ones.
  Field field = Field::real;
  std::string description{};  ///< "9 frames of 4×5 pixels as a 20×9 matrix"; empty for axes "hw".

  /// The array's elements.
  [[nodiscard]] std::size_t numbers() const { return rows.extent * cols.extent * parts.extent; }
};

/// Where a stack's frames are expected: NumPy's users put them first, and MATLAB's last.
enum class FrameAxis { first, last };

/// The likeliest axes for the shape. Refuses a shape that has two likely readings, or none.
std::string guess_axes(const ArrayHeader& array, FrameAxis habit);

/// The field is the array's own, unless `field` asks to take real numbers as complex. `colour`
/// changes only the description.
MatrixLayout lay_out(const ArrayHeader& array, const std::string& axes, std::optional<Field> field,
                     Colour colour);

/// Cuts the array into consecutive slabs, of about `numbers` elements if its slowest axis allows.
/// An axis of parts is too short to be cut.
std::vector<MatrixLayout> slabs_of(const MatrixLayout& layout, std::size_t numbers);

/// The array's index of the first number of a matrix entry.
std::vector<std::size_t> array_index(const ArrayHeader& array, const MatrixLayout& layout,
                                     std::size_t row, std::size_t col);

}  // namespace qpcp

#pragma once

#include <algorithm>
#include <cstddef>
#include <type_traits>

#include "qpcp/compute/buffer.hpp"

// Inside the solver, a matrix over any field is 1, 2 or 4 real matrices: its parts along 1, i, j
// and k. Real BLAS and plain vector loops then serve all three fields.

namespace qpcp::internal {

using Index = std::size_t;

inline constexpr Index kMaxParts = 4;

/// Columns are allocated in multiples of this many values, so vector loops need no remainders.
inline constexpr Index kPadding = 16;

constexpr Index blocks_of(Index size, Index block) {
  return (size + block - 1) / block;
}

constexpr Index round_up(Index size, Index multiple) {
  return blocks_of(size, multiple) * multiple;
}

constexpr Index round_down(Index size, Index multiple) {
  return size / multiple * multiple;
}

/// A window on a matrix. The parts of a column follow one another, `stride` values apart.
template <typename Real>
struct View {
  Real* data = nullptr;
  Index rows = 0;
  Index cols = 0;
  Index parts = 1;
  Index stride = 0;

  [[nodiscard]] Real* column(Index col, Index part = 0) const {
    return data + (col * parts + part) * stride;
  }

  Real& operator()(Index row, Index col, Index part = 0) const { return column(col, part)[row]; }

  [[nodiscard]] View block(Index row, Index col, Index height, Index width) const {
    return {column(col) + row, height, width, parts, stride};
  }

  [[nodiscard]] View columns(Index first, Index count) const {
    return block(0, first, rows, count);
  }
};

/// Owns a matrix, and keeps its memory when it is resized.
template <typename Real>
class Planar {
 public:
  /// Changes the shape and leaves the entries undefined.
  View<Real> resize(Index rows, Index cols, Index parts) {
    const Index stride = round_up(rows, kPadding);
    view_ = {buffer_.reserve<Real>(stride * cols * parts), rows, cols, parts, stride};
    return view_;
  }

  /// Changes the shape and clears the entries and their padding.
  View<Real> zeros(Index rows, Index cols, Index parts) {
    resize(rows, cols, parts);
    std::fill_n(view_.data, view_.stride * cols * parts, Real{0});
    return view_;
  }

  [[nodiscard]] View<Real> view() const { return view_; }

 private:
  Buffer buffer_;
  View<Real> view_;
};

/// Calls `function` with the number of parts as a compile-time constant.
template <typename Function>
decltype(auto) with_parts(Index parts, const Function& function) {
  switch (parts) {
    case 1:
      return function(std::integral_constant<Index, 1>{});
    case 2:
      return function(std::integral_constant<Index, 2>{});
    default:
      return function(std::integral_constant<Index, kMaxParts>{});
  }
}

/// The sign that conjugation gives a part.
constexpr int conjugate_sign(Index part) {
  return part == 0 ? 1 : -1;
}

}  // namespace qpcp::internal

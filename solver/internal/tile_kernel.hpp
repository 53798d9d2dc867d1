#pragma once

#include "solver/internal/planar.hpp"

// The innermost loop of every matrix product, and the only code that differs between processors.

namespace qpcp::internal {

/// The width of a vector register, in bytes. Every width runs on every processor, by narrower
/// instructions if need be, so that all can be tested anywhere.
enum class VectorWidth { portable = 16, avx2 = 32, avx512 = 64 };

/// The widest that this processor has.
VectorWidth native_width();

/// The left factor comes in panels, in which each column fills one cache line.
template <typename Real>
inline constexpr Index kPanelRows = 64 / sizeof(Real);

/// The right factor is taken in groups of this many columns.
inline constexpr Index kGroupColumns = 6;

/// The right factor. Entry (k, j) is at data[k·depth_step + (j mod 6)·column_step +
/// ⌊j/6⌋·group_step].
template <typename Real>
struct Groups {
  const Real* data;
  Index depth_step;
  Index column_step;
  Index group_step;
};

/// A product of real matrices that fits in cache.
template <typename Real>
struct Tile {
  const Real* left;  ///< `panels` panels of `depth` columns, one after another.
  Groups<Real> right;
  Real* out;  ///< By columns, with room for whole panels and groups.
  Index out_stride;
  Index panels;
  Index cols;
  Index depth;
  bool accumulate;
  /// Entries (i, j) with j > i + diagonal are not needed.
  std::ptrdiff_t diagonal;
};

template <typename Real>
void multiply_tile(const Tile<Real>& tile, VectorWidth width);

}  // namespace qpcp::internal

#pragma once

#include "solver/internal/planar.hpp"

// A thin matrix Z, of a few rows and many columns, would be mostly padding, and its columns are too
// short for vector loops. So it is stored *folded*: its conjugate transpose is cut into blocks of
// `kFoldRows` rows, the last filled up with zeros, and the blocks stand side by side.
//
// Passes over entries need not know that. For the singular values, each block is factored as QR.
// The triangles R*, side by side, have Z's singular values and left vectors, so shrinking theirs
// and multiplying each Q back shrinks Z's.

namespace qpcp::internal {

/// A block and a copy of it stay in the second-level cache.
inline constexpr Index kFoldRows = 512;

/// The most real numbers in a column of Z. Past this, the blocked products are quicker than
/// factoring, and the padding matters little.
inline constexpr Index kMaxFoldedValues = 40;

/// Z's shape; both sides are zero if it is not folded.
struct Fold {
  Index side = 0;
  Index length = 0;

  explicit operator bool() const { return side > 0; }
  [[nodiscard]] Index columns() const { return side * blocks_of(length, kFoldRows); }
};

inline Fold fold_for(Index rows, Index cols, Index parts) {
  const Fold fold{std::min(rows, cols), std::max(rows, cols)};
  const bool thin = fold.side < kPadding && fold.side * parts <= kMaxFoldedValues;
  return thin && fold.length >= 8 * kFoldRows ? fold : Fold{};
}

/// Overwrites each block with its Q, and returns the triangles, which it keeps in `storage`.
template <typename Real>
View<Real> factor_blocks(View<Real> folded, Fold fold, Planar<Real>& storage);

/// Multiplies each Q by what has become of its triangle.
template <typename Real>
void restore_blocks(View<Real> folded, View<Real> triangles);

/// The relative error that those two may add to a norm of Z.
template <typename Real>
double folding_error(Fold fold);

}  // namespace qpcp::internal

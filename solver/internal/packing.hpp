#pragma once

#include "qpcp/compute/pages.hpp"
#include "solver/internal/entries.hpp"
#include "solver/internal/folding.hpp"

// Conversion between the public matrix types and planar storage.

namespace qpcp::internal {

/// The solver works on wide matrices with entries near 1. Both operators commute with the conjugate
/// transpose and with scaling, and scaling by a power of two is exact.
struct Packing {
  bool transposed = false;
  double unit = 1;
  Fold fold{};
};

/// For a matrix whose largest entry is about `largest`, a power of two or zero.
inline Packing packing_for(Entries<const double> x, double largest) {
  return {x.rows > x.cols, largest > 0 ? largest : 1};
}

/// Missing entries become zero.
template <typename Real>
void pack_into(View<Real> packed, Entries<const double> x, Packing packing);

template <typename Real>
Planar<Real> pack(Entries<const double> x, Packing packing);

/// The weight of each entry of X, or `kMissing`. One column of ones if all are observed and
/// `weights` is empty.
template <typename Real>
Planar<Real> pack_weights(Entries<const double> x, const arma::mat& weights, Packing packing);

template <typename Real>
void unpack_into(Entries<double> x, View<Real> packed, Packing packing);

template <typename Matrix, typename Real>
Matrix unpack(View<Real> packed, Packing packing) {
  Index rows = packing.fold ? packing.fold.side : packed.rows;
  Index cols = packing.fold ? packing.fold.length : packed.cols;
  if (packing.transposed) {
    std::swap(rows, cols);
  }
  Matrix x;
  if constexpr (std::is_same_v<Matrix, QuaternionMatrix>) {
    allocate(x.p, rows, cols);
    allocate(x.q, rows, cols);
  } else {
    allocate(x, rows, cols);
  }
  unpack_into(entries_of(x), packed, packing);
  return x;
}

}  // namespace qpcp::internal

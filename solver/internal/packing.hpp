#pragma once

#include <fmt/core.h>
#include <armadillo>
#include <array>
#include <cmath>
#include <stdexcept>
#include <type_traits>

#include "qpcp/compute/pages.hpp"
#include "qpcp/solver/internal/planar.hpp"
#include "qpcp/solver/limits.hpp"
#include "qpcp/solver/quaternion_matrix.hpp"

// Conversion between the public matrix types and planar storage.

namespace qpcp::internal {

/// The solver works on wide matrices with entries near 1. Both operators commute with the conjugate
/// transpose and with scaling, and scaling by a power of two is exact.
struct Packing {
  bool transposed = false;
  double unit = 1;
};

template <typename Matrix>
inline constexpr Index kPartsOf = std::is_same_v<Matrix, arma::mat>      ? 1
                                  : std::is_same_v<Matrix, arma::cx_mat> ? 2
                                                                         : kMaxParts;

/// The Armadillo matrix that holds the given part.
template <typename Matrix>
auto& holder_of(Matrix& x, Index part) {
  if constexpr (std::is_same_v<std::remove_const_t<Matrix>, QuaternionMatrix>) {
    return part < 2 ? x.p : x.q;
  } else {
    return x;
  }
}

/// Calls `visit(value, row, col, part, sign)` for each real number of `x`, with the place and the
/// sign that it has when packed.
template <typename Matrix, typename Visit>
void for_each_value(Matrix& x, bool transposed, const Visit& visit) {
  using Value = std::conditional_t<std::is_const_v<Matrix>, const double, double>;
  constexpr Index kParts = kPartsOf<std::remove_const_t<Matrix>>;
  constexpr Index kStep = std::min<Index>(kParts, 2);
  for (Index col = 0; col < holder_of(x, 0).n_cols; ++col) {
    for (Index part = 0; part < kParts; ++part) {
      auto& holder = holder_of(x, part);
      auto* values = reinterpret_cast<Value*>(holder.colptr(col)) + part % 2;
      for (Index row = 0; row < holder.n_rows; ++row) {
        if (transposed) {
          visit(values[row * kStep], col, row, part, conjugate_sign(part));
        } else {
          visit(values[row * kStep], row, col, part, 1);
        }
      }
    }
  }
}

/// Throws std::invalid_argument if the solver cannot take `x`.
template <typename Matrix>
Packing choose_packing(const Matrix& x) {
  const auto& first = holder_of(x, 0);
  const auto& last = holder_of(x, kMaxParts - 1);
  if (arma::size(first) != arma::size(last)) {
    throw std::invalid_argument(fmt::format("P is {}×{}, but Q is {}×{}", first.n_rows,
                                            first.n_cols, last.n_rows, last.n_cols));
  }
  validate_size(first.n_rows, first.n_cols);
  double largest = 0;
  for_each_value(x, false, [&](double value, Index row, Index col, Index /*part*/, int /*sign*/) {
    if (!std::isfinite(value)) {
      throw std::invalid_argument(
          fmt::format("entry ({}, {}) holds {}, but must be finite", row, col, value));
    }
    largest = std::max(largest, std::abs(value));
  });
  return {first.n_rows > first.n_cols,
          std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1.0};
}

template <typename Real, typename Matrix>
void pack_into(View<Real> packed, const Matrix& x, Packing packing) {
  const double scale = 1 / packing.unit;
  for_each_value(x, packing.transposed,
                 [&](double value, Index row, Index col, Index part, int sign) {
                   packed(row, col, part) = static_cast<Real>(sign * scale * value);
                 });
}

template <typename Real, typename Matrix>
Planar<Real> pack(const Matrix& x, Packing packing) {
  const Index rows = holder_of(x, 0).n_rows;
  const Index cols = holder_of(x, 0).n_cols;
  Planar<Real> packed;
  pack_into(packing.transposed ? packed.resize(cols, rows, kPartsOf<Matrix>)
                               : packed.resize(rows, cols, kPartsOf<Matrix>),
            x, packing);
  return packed;
}

template <typename Matrix, typename Real>
Matrix unpack(View<Real> packed, Packing packing) {
  Matrix x;
  for (Index part = 0; part < packed.parts; part += 2) {
    allocate(holder_of(x, part), packing.transposed ? packed.cols : packed.rows,
             packing.transposed ? packed.rows : packed.cols);
  }
  for_each_value(x, packing.transposed,
                 [&](double& value, Index row, Index col, Index part, int sign) {
                   value = sign * packing.unit * packed(row, col, part);
                 });
  return x;
}

}  // namespace qpcp::internal

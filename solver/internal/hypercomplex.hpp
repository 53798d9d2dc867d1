#pragma once

#include <array>

#include "qpcp/compute/multiversion.hpp"
#include "solver/internal/planar.hpp"

namespace qpcp::internal {

/// A quaternion by its parts along 1, i, j and k; real and complex numbers leave the rest zero.
template <typename Real>
using Number = std::array<Real, kMaxParts>;

/// With the units 1, i, j, k numbered 0 to 3, unit p times unit q is ± unit (p xor q).
inline constexpr std::array<std::array<int, kMaxParts>, kMaxParts> kUnitSigns{
    {{1, 1, 1, 1}, {1, -1, 1, -1}, {1, -1, -1, 1}, {1, 1, -1, -1}}};

/// sum += a·b, or conj(a)·b if `ConjugateLeft`. The parts may be scalars or vectors of lanes.
template <bool ConjugateLeft, typename Sum, typename Left, typename Right, Index Parts>
QPCP_INLINE void multiply_add(std::array<Sum, Parts>& sum, const std::array<Left, Parts>& a,
                              const std::array<Right, Parts>& b) {
#pragma GCC unroll 4
  for (Index p = 0; p < Parts; ++p) {
#pragma GCC unroll 4
    for (Index q = 0; q < Parts; ++q) {
      if (kUnitSigns[p][q] * (ConjugateLeft ? conjugate_sign(p) : 1) > 0) {
        sum[p ^ q] += a[p] * b[q];
      } else {
        sum[p ^ q] -= a[p] * b[q];
      }
    }
  }
}

}  // namespace qpcp::internal

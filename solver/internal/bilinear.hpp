#pragma once

#include <array>
#include <span>

#include "solver/internal/planar.hpp"

namespace qpcp::internal {

/// One real multiplication of a bilinear algorithm: (left · a)(right · b), for the parts a and b of
/// the two factors, is added to each part of the product with the weight in `result`.
/// No algorithm here commutes its factors, so the parts may be matrices.
struct RealProduct {
  using Weights = std::array<double, kMaxParts>;
  Weights left;
  Weights right;
  Weights result;
};

inline constexpr std::array<RealProduct, 1> kRealAlgorithm{{{{1}, {1}, {1}}}};

/// The 3M method.
inline constexpr std::array<RealProduct, 3> kComplexAlgorithm{{
    {{1, 0}, {1, 0}, {1, -1}},
    {{0, 1}, {0, 1}, {-1, -1}},
    {{1, 1}, {1, 1}, {0, 1}},
}};

/// The eight-multiplication quaternion product, due to Howell and Lafon.
inline constexpr std::array<RealProduct, 8> kQuaternionAlgorithm{{
    {{0, 0, -1, 1}, {0, 0, 1, -1}, {1, 0, 0, 0}},
    {{1, 1, 0, 0}, {1, 1, 0, 0}, {0, 1, 0, 0}},
    {{1, -1, 0, 0}, {0, 0, 1, 1}, {0, 0, 1, 0}},
    {{0, 0, 1, 1}, {1, -1, 0, 0}, {0, 0, 0, 1}},
    {{0, 1, 0, 1}, {0, 1, 1, 0}, {-0.5, -0.5, 0.5, 0.5}},
    {{0, 1, 0, -1}, {0, 1, -1, 0}, {-0.5, -0.5, -0.5, -0.5}},
    {{1, 0, 1, 0}, {1, 0, 0, -1}, {0.5, -0.5, 0.5, -0.5}},
    {{1, 0, -1, 0}, {1, 0, 0, 1}, {0.5, -0.5, -0.5, 0.5}},
}};

constexpr std::span<const RealProduct> bilinear_algorithm(Index parts) {
  switch (parts) {
    case 1:
      return kRealAlgorithm;
    case 2:
      return kComplexAlgorithm;
    default:
      return kQuaternionAlgorithm;
  }
}

}  // namespace qpcp::internal

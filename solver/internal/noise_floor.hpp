#pragma once

#include "solver/internal/entries.hpp"

// What the small singular values of a matrix tell of its dense noise.

namespace qpcp::internal {

/// With fewer rows or columns, noise cannot be told from signal.
inline constexpr Index kLeastSideForNoise = 8;

struct NoiseFloor {
  double sigma = 0;  ///< Of each real number.
  /// Whether the signal has few singular values, all so far above those of the noise that stable
  /// PCP would keep them.
  bool stands_clear = false;
};

/// From X and the parts that plain PCP made of it. X is overwritten.
NoiseFloor noise_floor(Entries<double> x, Entries<const double> low_rank,
                       Entries<const double> sparse, const arma::uchar_mat& observed);

}  // namespace qpcp::internal

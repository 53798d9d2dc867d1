#pragma once

#include <cmath>
#include <limits>
#include <span>

#include "qpcp/solver/options.hpp"
#include "solver/internal/planar.hpp"

// What the three ways of shrinking singular values have in common.

namespace qpcp::internal {

template <typename Real>
inline constexpr double kEpsilon = std::numeric_limits<Real>::epsilon();

struct ShrinkTask {
  double tau;
  double norm;           ///< An estimate of ‖Z‖₂, to judge rounding errors by.
  double allowed_error;  ///< An absolute error that is negligible: a tenth of the tolerance.
  Precision precision;
  /// The error allowed in any step, as a share of τ, if less than the precision's.
  double error_share = 1;

  /// Whether a step may run in single precision at this error, as a share of τ.
  [[nodiscard]] bool single_suffices(double error) const {
    return precision != Precision::full &&
           error <= std::min(precision == Precision::mixed ? 1e-3 : 0.1, error_share);
  }
};

/// The relative error allowed for in a product of matrices with these sides, in units of ε. Sums
/// run over 256 terms at a time, whose errors may all have one sign.
inline double product_error(Index rows, Index cols) {
  return 128 + 4 * std::sqrt(static_cast<double>(rows)) + static_cast<double>(cols) / 256;
}

/// The machine epsilons of a decomposition's steps.
struct Rounding {
  double squares;   ///< Of finding the σ² as eigenvalues; zero if the σ were found themselves.
  double products;  ///< Of forming the result.
};

/// What is left after shrinking singular values.
struct Shrinkage {
  Index rank = 0;
  double nuclear_norm = 0;
  double nuclear_bound = 0;  ///< At least the nuclear norm of the result as it was rounded.
};

/// From the singular values that were found, in any order.
///
/// Each result is a sum of terms (1 − τ/σ)·uu*Z, so its nuclear norm is at most the sum of
/// (1 − τ/σ)·‖u*Z‖. That holds however inaccurate the u are, and even if some were missed.
template <typename Real>
Shrinkage shrinkage_of(View<Real> z, std::span<const double> sigmas, double tau,
                       Rounding rounding) {
  const double largest = sigmas.empty() ? 0 : std::ranges::max(sigmas);
  const double square_error = 8 * rounding.squares * largest * largest;
  Shrinkage left;
  for (const double sigma : sigmas) {
    if (sigma > tau) {
      ++left.rank;
      left.nuclear_norm += sigma - tau;
      left.nuclear_bound += (1 - tau / sigma) * std::sqrt(sigma * sigma + square_error);
    }
  }
  if (left.rank > 0) {
    const double operand = left.nuclear_bound + tau * std::sqrt(static_cast<double>(z.rows));
    left.nuclear_bound +=
        std::max(rounding.products, kEpsilon<Real>) * product_error(z.rows, z.cols) * operand;
  }
  return left;
}

}  // namespace qpcp::internal

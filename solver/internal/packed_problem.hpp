#pragma once

#include <algorithm>
#include <cmath>

#include "qpcp/compute/multiversion.hpp"
#include "qpcp/solver/summary.hpp"
#include "solver/internal/folding.hpp"

// What both loops are given, and what they give back.

namespace qpcp::internal {

/// The weight of a missing entry. It acts as zero, but E there is not counted or returned.
inline constexpr double kMissing = -1;

/// Minimise ‖A‖_* + λ·Σ w|e| + ‖X − A − E‖²_F/(2ν), where ν = 0 stands for X = A + E.
template <typename Real>
struct PackedProblem {
  Planar<Real> x;        ///< The caller's matrix over `unit`, with no more rows than columns.
  Planar<Real> weights;  ///< A single column stands for all.
  double lambda;
  double nu;
  double rho;
  double unit;
  double typical_norm;  ///< A lower bound on ‖X‖_F that ignores how large its largest entries are.
  double cap;           ///< Larger entries were cut down to this; infinite if none were.
  Fold fold;            ///< Of X, and of every matrix of its shape.

  [[nodiscard]] Index shorter_side() const { return fold ? fold.side : x.view().rows; }
  [[nodiscard]] Index entries() const {
    return shorter_side() * (fold ? fold.length : x.view().cols);
  }

  [[nodiscard]] View<Real> each_weight() const {
    const View<Real> given = weights.view();
    return {given.data, given.rows, x.view().cols, 1, given.cols > 1 ? given.stride : 0};
  }

  /// What residuals are measured against, given ‖X‖_F and ‖X − E‖_F: the first, unless E dwarfs
  /// the rest.
  [[nodiscard]] double reference_norm(double whole, double cleaned) const {
    constexpr double kDwarfing = 32;
    const double rest = std::max(cleaned, typical_norm);
    return whole > kDwarfing * rest ? rest : whole;
  }
};

template <typename Real>
struct Solution {
  Planar<Real> low_rank;
  Planar<Real> sparse;
  PcpSummary summary;
  bool dwarfed;  ///< Whether E was so much larger than the rest that the stopping rule left it out.
};

/// The most that an entry of Y may be: λw. No entry of a matrix is above its spectral norm, so a
/// limit over 1 is never reached, and lowering it to 2 keeps the optimum.
QPCP_INLINE double dual_limit(double lambda, double weight) {
  const double limit = weight > 0 ? lambda * weight : 0;
  return limit < 2 ? limit : 2;
}

/// The least that an entry of X − A of this modulus adds to the objective: limit·modulus, or with
/// noise Huber's function.
QPCP_INLINE double entry_penalty(double modulus, double limit, double nu) {
  const double dual = modulus < limit * nu ? modulus * (1 / nu) : limit;
  return dual * (modulus - nu * dual / 2);
}

}  // namespace qpcp::internal

#pragma once

#include "solver/internal/packed_problem.hpp"

// Bounds on the objective from both sides. They trust neither loop, and allow for rounding.
//
// The dual of the problem is to maximise Re⟨Y, X⟩ − ν‖Y‖²_F/2 subject to ‖Y‖₂ ≤ 1 and |y| ≤ λw. Its
// value at any such Y is at most the optimum.

namespace qpcp::internal {

/// At least the objective at A, with the best E for it; `nuclear_bound` is at least ‖A‖_*.
template <typename Real>
double upper_bound(const PackedProblem<Real>& problem, View<Real> low_rank, double nuclear_bound);

struct LowerBound {
  double value = 0;
  /// The share by which Y had to be scaled down to ‖Y‖₂ ≤ 1.
  double scaling_loss = 0;
  /// If entries were cut down, the share of the objective that was cut with them has this gap.
  double least_gap = 0;

  /// The relative duality gap of a solution whose objective is at most `upper`.
  [[nodiscard]] double gap(double upper) const {
    const double share = upper == 0 ? 0 : std::max(1 - value / upper, least_gap);
    return std::isnan(share) ? 1 : share;
  }
};

/// Makes Y feasible, first entry by entry and then by scaling, and takes its dual value. Y is
/// `scale` times `y`, which is overwritten. `leading` and `accuracy` are for `spectral_bound`.
template <typename Real>
LowerBound lower_bound(const PackedProblem<Real>& problem, View<Real> y, double scale,
                       View<double> leading, double accuracy);

}  // namespace qpcp::internal

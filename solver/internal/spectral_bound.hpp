#pragma once

#include "solver/internal/planar.hpp"

namespace qpcp::internal {

/// An upper bound on ‖Y‖₂, for a Y with no more rows than columns and a norm of about 1.
///
/// It is proved on all of Y, and never rests on an iteration having converged. The
/// columns of `leading`, which may be none, are a guess at the largest left singular vectors that
/// makes this quicker. `accuracy` is how much the bound may be over; from 1e-4 on, single precision
/// will do.
template <typename Real>
double spectral_bound(View<Real> y, View<double> leading, double accuracy);

}  // namespace qpcp::internal

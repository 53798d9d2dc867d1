#pragma once

#include "qpcp/solver/internal/planar.hpp"

namespace qpcp::internal {

/// What is left after shrinking singular values.
struct Shrinkage {
  Index rank = 0;
  double nuclear_norm = 0;
};

/// Shrinks Z's singular values in place, by a full SVD of Z or of its complex adjoint.
/// Throws std::runtime_error if LAPACK fails.
template <typename Real>
Shrinkage shrink_by_svd(View<Real> z, double tau);

}  // namespace qpcp::internal

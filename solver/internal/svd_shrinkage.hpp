#pragma once

#include "solver/internal/shrinkage.hpp"

namespace qpcp::internal {

/// Shrinks Z's singular values in place, by LAPACK's QR and SVD of Z or of its complex adjoint.
/// Throws std::runtime_error if LAPACK fails.
template <typename Real>
Shrinkage shrink_by_svd(View<Real> z, double tau);

}  // namespace qpcp::internal

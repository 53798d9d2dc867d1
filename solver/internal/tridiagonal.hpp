#pragma once

#include <vector>

#include "qpcp/solver/internal/planar.hpp"

namespace qpcp::internal {

/// A real symmetric tridiagonal matrix.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> below;  ///< As long as the diagonal; the last entry is zero.
};

/// The number of eigenvalues greater than `bound`.
Index count_eigenvalues_above(const Tridiagonal& t, double bound);

/// Returns the `count` ≥ 1 largest eigenvalues in ascending order, and leaves their eigenvectors in
/// `vectors`. Throws std::runtime_error if LAPACK fails.
template <typename Real>
std::vector<double> largest_eigenpairs(const Tridiagonal& t, Index count, Planar<Real>& vectors);

}  // namespace qpcp::internal

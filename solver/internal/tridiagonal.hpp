#pragma once

#include <optional>
#include <vector>

#include "solver/internal/planar.hpp"

namespace qpcp::internal {

/// A real symmetric tridiagonal matrix.
struct Tridiagonal {
  std::vector<double> diagonal;
  std::vector<double> below;  ///< As long as the diagonal; the last entry is zero.
};

/// The number of eigenvalues greater than `bound`.
Index count_eigenvalues_above(const Tridiagonal& t, double bound);

/// A value just above all the eigenvalues of a positive semidefinite matrix.
double eigenvalue_ceiling(const Tridiagonal& t);

/// Finds eigenpairs of tridiagonal matrices, keeping its workspace between calls.
class TridiagonalSolver {
 public:
  struct Eigenpairs {
    std::vector<double> values;  ///< Ascending.
    View<double> vectors;        ///< Valid until the next call.
  };

  /// The `count` ≥ 1 largest eigenvalues and their vectors; with `single`, only to single
  /// precision. Throws std::runtime_error if LAPACK fails.
  Eigenpairs largest(const Tridiagonal& t, Index count, bool single);

 private:
  std::optional<Eigenpairs> by_mrrr(Tridiagonal t, Index count);

  template <typename Real>
  Eigenpairs by_division(const Tridiagonal& t, Index count);

  Planar<double> vectors_;
  Buffer work_;
};

}  // namespace qpcp::internal

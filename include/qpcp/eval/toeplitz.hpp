#pragma once

#include <cstddef>
#include <vector>

namespace qpcp {

/// The Cholesky factor L of a symmetric block Toeplitz matrix T of order n with p×p blocks, by the
/// generalised Schur algorithm: O(p·n²) work where LAPACK's potrf takes O(n³).
///
/// `columns` are the first p columns of T. `packed` receives the n(n + 1)/2 entries of L, column by
/// column, each column up to its sign.
/// Returns false if T is not positive definite to working precision.
bool factor_block_toeplitz(std::vector<std::vector<double>> columns, double* packed);

}  // namespace qpcp

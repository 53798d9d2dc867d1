#pragma once

#include <armadillo>

#include "qpcp/solver/options.hpp"
#include "qpcp/solver/quaternion_matrix.hpp"
#include "qpcp/solver/summary.hpp"

namespace qpcp {

template <typename Matrix>
struct PcpResult {
  Matrix low_rank;  ///< A
  Matrix sparse;    ///< E
  PcpSummary summary;
};

/// Principal component pursuit: minimises ‖A‖_* + λ‖E‖₁ subject to X = A + E, where ‖E‖₁ sums the
/// moduli of whole entries.
///
/// By default this is the paper's loop, which stops short of the optimum. From A = E = 0 and Y = X
/// / max(‖X‖₂, max|x|/λ), each round sets
///
///     E = shrink_entries(X − A + Y/μ, λ/μ)
///     A = shrink_singular_values(X − E + Y/μ, 1/μ)
///
/// in the order of `options.order`, then Y += μ(X − A − E) and μ *= ρ. With `options.gap`, μ
/// instead sweeps up and down until the optimum is proved to be that near. Either way the summary
/// has a duality gap.
///
/// With `options.weights` each entry has its own λ, and with `options.observed` the constraint
/// binds only the observed entries.
///
/// Throws std::invalid_argument for invalid options, an empty X, an observed entry that is not
/// finite, and a matrix past the limits of limits.hpp. Failing to converge is reported in the
/// summary. Calls may run concurrently, and give the same bits on any number of cores; `with_cores`
/// in compute/parallel.hpp limits how many they use.
PcpResult<arma::mat> pcp(const arma::mat& x, const PcpOptions& options = {});
PcpResult<arma::cx_mat> pcp(const arma::cx_mat& x, const PcpOptions& options = {});
PcpResult<QuaternionMatrix> pcp(const QuaternionMatrix& x, const PcpOptions& options = {});

/// The same, but X's memory is freed before the first round, which lowers the peak by its size.
PcpResult<arma::mat> pcp(arma::mat&& x, const PcpOptions& options = {});
PcpResult<arma::cx_mat> pcp(arma::cx_mat&& x, const PcpOptions& options = {});
PcpResult<QuaternionMatrix> pcp(QuaternionMatrix&& x, const PcpOptions& options = {});

}  // namespace qpcp

#include "qpcp/solver/pcp.hpp"

#include "qpcp/solver/internal/alm.hpp"
#include "qpcp/solver/internal/packing.hpp"

namespace qpcp {
namespace {

template <typename Real, typename Matrix>
PcpResult<Matrix> pursue_in(const Matrix& x, const PcpOptions& options) {
  const internal::Packing packing = internal::choose_packing(x);
  auto parts = internal::inexact_alm(internal::pack<Real>(x, packing), packing.unit, options);
  return {internal::unpack<Matrix>(parts.low_rank.view(), packing),
          internal::unpack<Matrix>(parts.sparse.view(), packing), std::move(parts.summary)};
}

template <typename Matrix>
PcpResult<Matrix> pursue(const Matrix& x, const PcpOptions& options) {
  validate(options);
  return options.precision == Precision::single ? pursue_in<float>(x, options)
                                                : pursue_in<double>(x, options);
}

}  // namespace

PcpResult<arma::mat> pcp(const arma::mat& x, const PcpOptions& options) {
  return pursue(x, options);
}

PcpResult<arma::cx_mat> pcp(const arma::cx_mat& x, const PcpOptions& options) {
  return pursue(x, options);
}

PcpResult<QuaternionMatrix> pcp(const QuaternionMatrix& x, const PcpOptions& options) {
  return pursue(x, options);
}

}  // namespace qpcp

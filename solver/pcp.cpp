#include "qpcp/solver/pcp.hpp"

#include <type_traits>
#include <utility>

#include "qpcp/solver/internal/alm.hpp"
#include "qpcp/solver/internal/packing.hpp"

namespace qpcp {
namespace {

template <typename Real, typename Given, typename Matrix = std::remove_cvref_t<Given>>
PcpResult<Matrix> pursue_in(Given&& x, const PcpOptions& options) {
  const internal::Packing packing = internal::choose_packing(x);
  internal::Planar<Real> packed = internal::pack<Real>(x, packing);
  if constexpr (!std::is_reference_v<Given>) {
    const Matrix freed = std::forward<Given>(x);
  }
  auto parts = internal::inexact_alm(std::move(packed), packing.unit, options);
  return {internal::unpack<Matrix>(parts.low_rank.view(), packing),
          internal::unpack<Matrix>(parts.sparse.view(), packing), std::move(parts.summary)};
}

template <typename Given>
auto pursue(Given&& x, const PcpOptions& options) {
  validate(options);
  return options.precision == Precision::single
             ? pursue_in<float>(std::forward<Given>(x), options)
             : pursue_in<double>(std::forward<Given>(x), options);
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

PcpResult<arma::mat> pcp(arma::mat&& x, const PcpOptions& options) {
  return pursue(std::move(x), options);
}

PcpResult<arma::cx_mat> pcp(arma::cx_mat&& x, const PcpOptions& options) {
  return pursue(std::move(x), options);
}

PcpResult<QuaternionMatrix> pcp(QuaternionMatrix&& x, const PcpOptions& options) {
  return pursue(std::move(x), options);
}

}  // namespace qpcp

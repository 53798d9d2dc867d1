#include "qpcp/solver/proximal.hpp"

#include <fmt/format.h>
#include <cmath>
#include <stdexcept>

#include "solver/internal/entrywise.hpp"
#include "solver/internal/magnitudes.hpp"
#include "solver/internal/packing.hpp"
#include "solver/internal/singular_shrinker.hpp"

namespace qpcp {
namespace {

/// Runs `shrink(matrix, threshold)` in place on a packed copy of `z`.
template <typename Matrix, typename Shrink>
Matrix shrink_packed(const Matrix& z, double tau, const Shrink& shrink) {
  if (!std::isfinite(tau) || tau < 0) {
    throw std::invalid_argument(fmt::format("tau is {}, but must be finite and at least 0", tau));
  }
  const auto entries = internal::entries_of(z);
  const internal::Packing packing =
      internal::packing_for(entries, internal::Magnitudes(entries).largest());
  const internal::Planar<double> packed = internal::pack<double>(entries, packing);
  shrink(packed.view(), tau / packing.unit);
  return internal::unpack<Matrix>(packed.view(), packing);
}

template <typename Matrix>
Matrix shrink_spectrum(const Matrix& z, double tau, Decomposition decomposition) {
  return shrink_packed(z, tau, [&](internal::View<double> packed, double threshold) {
    constexpr double kRelativeError = 1e-11;
    const double norm = internal::frobenius_norm(packed);
    internal::SingularShrinker<double> shrinker(decomposition);
    shrinker.shrink_whole(packed, {threshold, norm, kRelativeError * norm, Precision::full});
  });
}

}  // namespace

arma::mat shrink_entries(const arma::mat& z, double tau) {
  return shrink_packed(z, tau, internal::shrink_entries_in_place<double>);
}

arma::cx_mat shrink_entries(const arma::cx_mat& z, double tau) {
  return shrink_packed(z, tau, internal::shrink_entries_in_place<double>);
}

QuaternionMatrix shrink_entries(const QuaternionMatrix& z, double tau) {
  return shrink_packed(z, tau, internal::shrink_entries_in_place<double>);
}

arma::mat shrink_singular_values(const arma::mat& z, double tau, Decomposition decomposition) {
  return shrink_spectrum(z, tau, decomposition);
}

arma::cx_mat shrink_singular_values(const arma::cx_mat& z, double tau,
                                    Decomposition decomposition) {
  return shrink_spectrum(z, tau, decomposition);
}

QuaternionMatrix shrink_singular_values(const QuaternionMatrix& z, double tau,
                                        Decomposition decomposition) {
  return shrink_spectrum(z, tau, decomposition);
}

}  // namespace qpcp

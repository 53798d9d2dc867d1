#include "qpcp/eval/subspace.hpp"

#include <cblas.h>
#include <array>
#include <stdexcept>

#include "qpcp/compute/blas.hpp"
#include "qpcp/eval/correlator.hpp"
#include "qpcp/eval/toeplitz.hpp"

namespace qpcp {

Subspace::Subspace(std::vector<std::size_t> bases,
                   const std::vector<std::vector<double>>& correlations)
    : bases_(std::move(bases)),
      size_(bases_.size() * kFilterTaps),
      factor_(memory_.reserve<double>(size_ * (size_ + 1) / 2)) {
  // Delays of a pure tone, or of two channels that differ only in gain, are linearly dependent.
  // The least ridge that lets the factorisation finish drops only those directions, in which the
  // correlations have nothing but rounding error.
  constexpr std::array kRidges{0.0, 1e-13, 1e-12, 1e-11, 1e-9, 1e-7};
  for (const double ridge : kRidges) {
    std::vector<std::vector<double>> columns;
    for (std::size_t i = 0; i < bases_.size(); ++i) {
      columns.push_back(by_delay(correlations[bases_[i]]));
      columns[i][i] *= 1 + ridge;
    }
    if (columns.empty() || factor_block_toeplitz(std::move(columns), factor_)) {
      return;
    }
  }
  throw std::runtime_error("the references' Gram matrix cannot be factorised");
}

/// Picks out this span's bases, and orders them by delay, which makes the Gram matrix block
/// Toeplitz.
std::vector<double> Subspace::by_delay(const std::vector<double>& correlations) const {
  std::vector<double> ordered(size_);
  for (std::size_t i = 0; i < size_; ++i) {
    ordered[i] = correlations[bases_[i % bases_.size()] * kFilterTaps + i / bases_.size()];
  }
  return ordered;
}

std::vector<double> Subspace::solve(std::vector<double> vector, bool transposed) const {
  const SerialBlas serial;
  cblas_dtpsv(CblasColMajor, CblasLower, transposed ? CblasTrans : CblasNoTrans, CblasNonUnit,
              static_cast<int>(size_), factor_, vector.data(), 1);
  return vector;
}

double Subspace::projected_energy(const std::vector<double>& correlations) const {
  return energy(solve(by_delay(correlations), false));
}

std::vector<Samples> Subspace::filters(const std::vector<double>& correlations) const {
  const std::vector<double> taps = solve(solve(by_delay(correlations), false), true);
  std::vector<Samples> filters(bases_.size());
  for (std::size_t i = 0; i < size_; ++i) {
    filters[i % bases_.size()].push_back(taps[i]);
  }
  return filters;
}

}  // namespace qpcp

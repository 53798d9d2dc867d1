#include "qpcp/eval/subspace.hpp"

#include <cblas.h>
#include <lapacke.h>
#include <algorithm>
#include <array>
#include <stdexcept>

#include "qpcp/compute/blas.hpp"
#include "qpcp/eval/correlator.hpp"

namespace qpcp {

Subspace::Subspace(std::vector<std::size_t> bases,
                   const std::vector<std::vector<double>>& correlations)
    : bases_(std::move(bases)),
      size_(bases_.size() * kFilterTaps),
      leading_(size_ + 8),  // Columns a power of two apart would collide in the cache.
      factor_(memory_.reserve<double>(leading_ * size_)) {
  // Delays of a pure tone, or of two channels that differ only in gain, are linearly dependent.
  // The least ridge that lets the factorisation finish drops only those directions, in which the
  // correlations have nothing but rounding error.
  constexpr std::array kRidges{0.0, 1e-13, 1e-11, 1e-9, 1e-7};
  const SerialBlas serial;
  for (const double ridge : kRidges) {
    fill_gram(correlations, ridge);
    if (LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', static_cast<lapack_int>(size_), factor_,
                            static_cast<lapack_int>(leading_)) == 0) {
      return;
    }
  }
  throw std::runtime_error("the references' Gram matrix cannot be factorised");
}

/// Base a delayed by i, times base b delayed by j, is a's correlation with b at lag i − j.
void Subspace::fill_gram(const std::vector<std::vector<double>>& correlations, double ridge) {
  for (std::size_t b = 0; b < bases_.size(); ++b) {
    for (std::size_t a = b; a < bases_.size(); ++a) {
      const double* ahead = &correlations[bases_[b]][bases_[a] * kFilterTaps];
      const double* behind = &correlations[bases_[a]][bases_[b] * kFilterTaps];
      for (std::size_t j = 0; j < kFilterTaps; ++j) {
        double* column = factor_ + (b * kFilterTaps + j) * leading_ + a * kFilterTaps;
        std::reverse_copy(behind + 1, behind + j + 1, column);
        std::copy_n(ahead, kFilterTaps - j, column + j);
        column[j] *= a == b ? 1 + ridge : 1;
      }
    }
  }
}

void Subspace::solve(std::vector<double>& vector, bool transposed) const {
  const SerialBlas serial;
  cblas_dtrsv(CblasColMajor, CblasLower, transposed ? CblasTrans : CblasNoTrans, CblasNonUnit,
              static_cast<int>(size_), factor_, static_cast<int>(leading_), vector.data(), 1);
}

std::vector<double> Subspace::whitened(const std::vector<double>& correlations) const {
  std::vector<double> own(size_);
  for (std::size_t i = 0; i < bases_.size(); ++i) {
    std::copy_n(&correlations[bases_[i] * kFilterTaps], kFilterTaps, &own[i * kFilterTaps]);
  }
  solve(own, false);
  return own;
}

double Subspace::projected_energy(const std::vector<double>& correlations) const {
  return energy(whitened(correlations));
}

std::vector<double> Subspace::filters(const std::vector<double>& correlations) const {
  std::vector<double> taps = whitened(correlations);
  solve(taps, true);
  return taps;
}

}  // namespace qpcp

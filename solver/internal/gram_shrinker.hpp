#pragma once

#include <limits>
#include <tuple>
#include <vector>

#include "solver/internal/householder.hpp"
#include "solver/internal/product.hpp"
#include "solver/internal/shrinkage.hpp"

namespace qpcp::internal {

/// The singular values that were computed, in ascending order, and what becomes of them.
struct Spectrum {
  std::vector<double> sigma;
  double tau;
  /// Whether to compute what shrinking removes, U·min(τ/Σ, 1)·U*Z, instead of what it keeps.
  /// Near full rank that is as cheap, and its rounding error falls with τ.
  bool complement;

  /// The operator to apply to Z is FF*, where F's columns are U's times the roots of these.
  [[nodiscard]] double weight(Index col) const {
    const double removed = sigma[col] > tau ? tau / sigma[col] : 1;
    return complement ? removed : 1 - removed;
  }
};

/// Shrinks singular values by the eigenpairs of the Gram matrix, keeping its workspace between
/// calls. With ZZ* = UΣ²U*, the result is U·max(1 − τ/Σ, 0)·U*Z, so V is never formed.
template <typename Real>
class GramShrinker {
 public:
  /// `timings` must outlive this.
  explicit GramShrinker(SolverTimings& timings) : timings_(timings) {}

  double spectral_norm(View<Real> z, Precision precision);

  /// Works in place. If few singular values are kept, `leading` gets multiples of their left
  /// vectors, largest first, and otherwise no columns.
  Shrinkage shrink(View<Real> z, const ShrinkTask& task, Planar<double>& leading);

 private:
  template <typename Work>
  struct Workspace {
    HouseholderReduction<Work> reduction;
    Planar<Work> factor;
    Planar<Work> intermediate;
  };

  template <typename Work>
  Workspace<Work>& workspace() {
    return std::get<Workspace<Work>>(workspaces_);
  }

  template <typename Work>
  const Tridiagonal& reduce_gram(View<Real> z);

  template <typename Work>
  Shrinkage shrink_in(View<Real> z, const ShrinkTask& task, double floor, Planar<double>& leading);

  template <typename Work, typename Rebuild>
  View<Rebuild> carry_back(View<double> vectors, Index parts);

  double measure_error(View<Real> z, View<float> f, const Spectrum& spectrum);

  template <typename Rebuild>
  void rebuild(View<Real> z, View<Rebuild> f, bool complement, Planar<double>& leading);

  Multiplier multiplier_;
  SolverTimings& timings_;
  TridiagonalSolver tridiagonal_solver_;
  /// The error seen in the last Gram matrix's smallest eigenvalues, if that was in single
  /// precision.
  double single_gram_error_ = std::numeric_limits<double>::infinity();
  std::tuple<Workspace<float>, Workspace<double>> workspaces_;
  /// The last result's smallest singular value. The next Z's is about τ more, and an error in the
  /// eigenvalues matters in inverse proportion to the square of that.
  double least_kept_ = 0;
};

}  // namespace qpcp::internal

#pragma once

#include "solver/internal/packed_problem.hpp"
#include "solver/internal/singular_shrinker.hpp"

namespace qpcp::internal {

template <typename Real>
struct Pass;

/// A, E and Y of the paper's loop, and its round in either order:
///
///     sparse      E = shrink_entries(X − A + Y/μ, λ/μ)
///     low rank    A = shrink_singular_values(X − E + Y/μ, 1/μ)
///     dual        Y += μ(X − A − E)
///
/// Y is stored as Y/μ. E is stored as X − E, which can be computed without subtracting one huge
/// number from another. It has no pass of its own: the passes of the other two steps compute it on
/// their way, so a round reads the matrices only twice.
template <typename Real>
class Iterates {
 public:
  /// `options` must outlive this.
  Iterates(PackedProblem<Real> problem, const PcpOptions& options);

  /// Of X.
  [[nodiscard]] double spectral_norm() const { return spectral_norm_; }

  void start_dual(double mu);

  /// Each is a round, and readies Y/μ for the next one's μ.
  const IterationSummary& update_sparse_low_rank_dual(double mu);
  const IterationSummary& update_low_rank_sparse_dual(double mu);

  /// Whether the last round met the stopping rule.
  [[nodiscard]] bool converged() const;

  /// Extrapolates if the options ask for it, finds the duality gap, and hands over the parts.
  /// Nothing else may be called afterwards.
  Solution<Real> finish(Termination termination);

 private:
  [[nodiscard]] bool sparse_first() const { return options_.order == UpdateOrder::sparse_first; }
  [[nodiscard]] Pass<Real> pass(View<Real> previous, View<Real> cleaned) const;

  template <bool SparseFirst>
  void update_low_rank(const Pass<Real>& pass);
  template <bool SparseFirst>
  const IterationSummary& update_dual(const Pass<Real>& pass);

  void extrapolate();
  double duality_gap();

  PackedProblem<Real> problem_;
  const PcpOptions& options_;
  SingularShrinker<Real> shrinker_;
  Planar<Real> dual_;          ///< Y over the next round's μ
  Planar<Real> low_rank_;      ///< A
  Planar<Real> cleaned_;       ///< X − E
  Planar<Real> last_cleaned_;  ///< That of the round before, kept only to extrapolate.
  double mu_ = 0;              ///< Of the last round.
  double frobenius_norm_;
  double spectral_norm_ = 0;
  double reference_norm_;  ///< What the residual is measured against.
  double step_norm_ = 0;   ///< Of the part updated second.
  Shrinkage shrinkage_;
  PcpSummary summary_;
};

}  // namespace qpcp::internal

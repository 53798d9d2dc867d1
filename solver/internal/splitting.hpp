#pragma once

#include "solver/internal/certificate.hpp"
#include "solver/internal/singular_shrinker.hpp"

namespace qpcp::internal {

/// How to take a round of the splitting.
struct SplittingStep {
  double mu;
  double relaxation;  ///< α in (0, 2). At 1, a round is one of the paper's loop with E first.
  /// The share of Y that rounding may spoil, where the options allow single precision. At zero, the
  /// round is in double precision, and fit for an upper bound.
  double slack;
};

/// Over-relaxed Douglas–Rachford splitting (Eckstein and Bertsekas, 1992), whose penalty μ may
/// change from round to round. From A = Y = 0, each round sets
///
///     E = shrink_entries(X − A + Y/μ, λ/μ)
///     Z = A + Y/μ + α(X − A − E)
///     A = shrink_singular_values(Z, 1/μ)
///     Y = μ(Z − A)
///
/// With noise, E stands here for the sparse part and the noise together. Only Z and A are stored.
class Splitting {
 public:
  /// `options` must outlive this.
  Splitting(PackedProblem<double> problem, const PcpOptions& options);

  /// Of X.
  [[nodiscard]] double spectral_norm() const { return spectral_norm_; }

  /// Returns the figures of the A that it starts from, with the E that this leads to. They come of
  /// the pass that forms Z, and have no number or gap.
  IterationSummary round(const SplittingStep& step);

  /// The same figures of the present A, which take a pass of their own.
  IterationSummary assess();

  [[nodiscard]] double mu() const { return mu_; }

  /// The μ at which the primal and dual residuals of a round are equal.
  [[nodiscard]] double balanced_mu() const { return dual_norm_ / reference_norm_; }

  [[nodiscard]] Index entries() const { return problem_.entries(); }

  /// How many times E dwarfs the rest of X; 1 if it does not.
  [[nodiscard]] double dwarfing() const { return frobenius_norm_ / reference_norm_; }

  /// The share of the objective that X ≠ A + E costs, by the last figures.
  [[nodiscard]] double infeasibility() const { return infeasibility_; }

  /// On the objective at the present A.
  [[nodiscard]] double upper_bound();

  /// On the optimum, from the present Y. `accuracy` is the share of it that the proof may give
  /// away.
  [[nodiscard]] LowerBound lower_bound(double accuracy);

  /// Remembers the present state.
  void mark();

  /// Exchanges the present state with the marked one, whose A has to be computed again.
  void swap_with_mark(double slack);

  /// Hands over the parts; nothing else may be called afterwards.
  Solution<double> finish(PcpSummary summary);

 private:
  template <bool Advances>
  IterationSummary split(double mu, double relaxation);
  void shrink(double slack);

  PackedProblem<double> problem_;
  const PcpOptions& options_;
  SingularShrinker<double> shrinker_;
  Planar<double> target_;    ///< Z
  Planar<double> low_rank_;  ///< A
  Planar<double> dual_;      ///< Where `lower_bound` works on a copy of Y.
  Planar<double> marked_target_;
  double marked_mu_ = 1;
  double mu_ = 1;
  double frobenius_norm_;
  double spectral_norm_ = 0;
  double reference_norm_;  ///< What the residual is measured against.
  double dual_norm_ = 0;
  double infeasibility_ = 1;
  Shrinkage shrinkage_;
};

}  // namespace qpcp::internal

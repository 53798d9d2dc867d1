#pragma once

#include "solver/internal/certificate.hpp"
#include "solver/internal/singular_shrinker.hpp"

namespace qpcp::internal {

/// How to take a round of the splitting.
struct SplittingStep {
  double mu;
  double relaxation;  ///< α in (0, 2). At 1, a round is one of the paper's loop with E first.
  Precision precision;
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

  /// Returns the figures of the new A with the E that it leads to, but no number or gap.
  IterationSummary round(const SplittingStep& step);

  [[nodiscard]] double mu() const { return mu_; }

  /// The μ at which the primal and dual residuals of a round are equal.
  [[nodiscard]] double balanced_mu() const { return dual_norm_ / reference_norm_; }

  [[nodiscard]] Index entries() const { return problem_.entries(); }

  /// How many times E dwarfs the rest of X; 1 if it does not.
  [[nodiscard]] double dwarfing() const { return frobenius_norm_ / reference_norm_; }

  /// The share of the objective that X ≠ A + E costs.
  [[nodiscard]] double infeasibility() const { return infeasibility_; }

  /// On the objective at the present A.
  [[nodiscard]] double upper_bound();

  /// On the optimum, from the present Y. `accuracy` is the share of it that the proof may give
  /// away.
  [[nodiscard]] LowerBound lower_bound(double accuracy);

  /// Remembers the present state.
  void mark();

  void forget_mark() { marked_mu_.reset(); }

  /// Returns to the state that was marked, and forgets it. False if there is none.
  bool return_to_mark();

  /// Hands over the parts; nothing else may be called afterwards.
  Solution<double> finish(PcpSummary summary);

 private:
  void shrink(Precision precision);

  PackedProblem<double> problem_;
  const PcpOptions& options_;
  SingularShrinker<double> shrinker_;
  Planar<double> target_;    ///< Z
  Planar<double> low_rank_;  ///< A
  Planar<double> dual_;      ///< Where `lower_bound` works on a copy of Y.
  Planar<double> marked_target_;
  std::optional<double> marked_mu_;
  double mu_ = 1;
  double frobenius_norm_;
  double spectral_norm_ = 0;
  double reference_norm_;  ///< What the residual is measured against.
  double dual_norm_ = 0;
  double infeasibility_ = 1;
  Shrinkage shrinkage_;
};

}  // namespace qpcp::internal

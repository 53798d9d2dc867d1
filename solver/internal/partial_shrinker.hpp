#pragma once

#include <optional>
#include <tuple>

#include "solver/internal/partial_eigensolver.hpp"
#include "solver/internal/shrinkage.hpp"

namespace qpcp::internal {

/// Shrinks singular values by finding only those above the threshold, starting from the vectors of
/// the last round. It declines where a whole decomposition would be quicker. That is decided by
/// counting operations, never by the clock, so that results are repeatable.
template <typename Real>
class PartialShrinker {
 public:
  /// `timings` must outlive this.
  explicit PartialShrinker(SolverTimings& timings) : timings_(timings) {}

  std::optional<double> spectral_norm(View<Real> z, Precision precision);

  /// Whether `shrink` will make an attempt.
  [[nodiscard]] bool promising(View<Real> z) const;

  /// Works in place, and leaves Z alone if it declines.
  std::optional<Shrinkage> shrink(View<Real> z, const ShrinkTask& task);

  /// Learns the rank of a round that it declined.
  void note_rank(Index rank);

  /// The vectors that the next round starts from, largest first.
  Planar<double>& start() { return start_; }

 private:
  template <typename Work>
  bool solve(View<Real> z, const EigenGoal& goal);

  template <typename Work>
  std::optional<double> spectral_norm_in(View<Real> z, Precision precision);

  template <typename Work>
  std::optional<Shrinkage> shrink_in(View<Real> z, const ShrinkTask& task);

  SolverTimings& timings_;
  std::tuple<PartialEigensolver<float>, PartialEigensolver<double>> solvers_;
  Planar<double> start_;
  std::optional<Index> rank_;  ///< Of the last round.
  double growth_ = 1;          ///< Of the rank in the last round.
  double passes_ = 2;          ///< What the last attempt cost, in passes with all its pairs.
  int failures_ = 0;
  int rounds_to_wait_ = 0;
};

}  // namespace qpcp::internal

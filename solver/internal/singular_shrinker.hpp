#pragma once

#include <optional>

#include "qpcp/compute/blas.hpp"
#include "solver/internal/folding.hpp"
#include "solver/internal/gram_shrinker.hpp"
#include "solver/internal/partial_shrinker.hpp"

namespace qpcp::internal {

/// Shrinks the singular values of a sequence of matrices with no more rows than columns, each by
/// the quickest decomposition that is accurate enough.
///
/// Its functions throw std::invalid_argument if they need a whole decomposition of a matrix with
/// more than `kMaxShorterSide` rows.
template <typename Real>
class SingularShrinker {
 public:
  explicit SingularShrinker(Decomposition decomposition, Fold fold = {})
      : decomposition_(decomposition), fold_(fold), partial_(timings_) {}
  SingularShrinker(const SingularShrinker&) = delete;
  SingularShrinker& operator=(const SingularShrinker&) = delete;

  double spectral_norm(View<Real> z, Precision precision);

  /// Works in place.
  Shrinkage shrink(View<Real> z, const ShrinkTask& task);

  /// The same for a matrix that is not folded, and never by a partial decomposition.
  Shrinkage shrink_whole(View<Real> z, const ShrinkTask& task);

  /// Multiples of the last result's left singular vectors, if they were few.
  View<double> leading() { return partial_.start().view(); }

  /// Frees the workspace of whole decompositions, until the next one.
  void release_workspace() { gram_.reset(); }

  SolverTimings& timings() { return timings_; }

 private:
  GramShrinker<Real>& gram();
  Shrinkage shrink_folded(View<Real> z, ShrinkTask task);

  Decomposition decomposition_;
  Fold fold_;
  Planar<Real> triangles_;
  SerialBlas serial_blas_;
  SolverTimings timings_;
  PartialShrinker<Real> partial_;
  std::optional<GramShrinker<Real>> gram_;
};

}  // namespace qpcp::internal

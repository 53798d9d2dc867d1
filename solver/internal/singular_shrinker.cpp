#include "solver/internal/singular_shrinker.hpp"

#include <fmt/format.h>
#include <stdexcept>

#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/solver/limits.hpp"
#include "solver/internal/entrywise.hpp"
#include "solver/internal/svd_shrinkage.hpp"

namespace qpcp::internal {
namespace {

void require_whole_fits(Index rows, bool partial_tried) {
  if (rows > kMaxShorterSide) {
    throw std::invalid_argument(fmt::format(
        "the matrix's shorter side of {} is past the limit of {} for a whole decomposition{}", rows,
        kMaxShorterSide,
        partial_tried ? ", and its rank is not small enough for a partial one; a smaller k or a "
                        "looser tolerance keeps the rank lower"
                      : ""));
  }
}

}  // namespace

template <typename Real>
GramShrinker<Real>& SingularShrinker<Real>::gram() {
  return gram_ ? *gram_ : gram_.emplace(timings_);
}

template <typename Real>
double SingularShrinker<Real>::spectral_norm(View<Real> z, Precision precision) {
  if (fold_) {
    Planar<Real> blocks;
    set_multiple(blocks, 1, z);
    return gram().spectral_norm(factor_blocks(blocks.view(), fold_, triangles_), precision);
  }
  if (decomposition_ == Decomposition::automatic) {
    if (const std::optional<double> norm = partial_.spectral_norm(z, precision)) {
      return *norm;
    }
  }
  require_whole_fits(z.rows, false);
  return gram().spectral_norm(z, precision);
}

template <typename Real>
Shrinkage SingularShrinker<Real>::shrink_folded(View<Real> z, ShrinkTask task) {
  Stopwatch watch;
  const View<Real> triangles = factor_blocks(z, fold_, triangles_);
  timings_.gram += watch.lap();
  // Single precision would save nothing on so small a matrix.
  task.precision = task.precision == Precision::mixed ? Precision::full : task.precision;
  Shrinkage left = shrink_whole(triangles, task);
  watch.lap();
  restore_blocks(z, triangles);
  timings_.rebuild += watch.lap();
  if (left.rank > 0) {
    const double operand =
        left.nuclear_bound + task.tau * std::sqrt(static_cast<double>(fold_.side));
    left.nuclear_bound += folding_error<Real>(fold_) * operand;
  }
  return left;
}

template <typename Real>
Shrinkage SingularShrinker<Real>::shrink(View<Real> z, const ShrinkTask& task) {
  if (fold_) {
    return shrink_folded(z, task);
  }
  if (decomposition_ == Decomposition::automatic) {
    if (partial_.promising(z)) {
      gram_.reset();  // Only one decomposition holds memory at a time.
    }
    if (const std::optional<Shrinkage> shrinkage = partial_.shrink(z, task)) {
      return *shrinkage;
    }
    require_whole_fits(z.rows, true);
  }
  const Shrinkage shrinkage = shrink_whole(z, task);
  partial_.note_rank(shrinkage.rank);
  return shrinkage;
}

template <typename Real>
Shrinkage SingularShrinker<Real>::shrink_whole(View<Real> z, const ShrinkTask& task) {
  require_whole_fits(z.rows, false);
  const bool gram_too_coarse =
      task.precision != Precision::single &&
      kEpsilon<double> * task.norm * task.norm > task.allowed_error * task.tau;
  if (decomposition_ == Decomposition::gram ||
      (decomposition_ == Decomposition::automatic && !gram_too_coarse)) {
    return gram().shrink(z, task, partial_.start());
  }
  gram_.reset();
  const Stopwatch watch;
  const Shrinkage shrinkage = shrink_by_svd(z, task.tau);
  timings_.svd += watch.seconds();
  return shrinkage;
}

template class SingularShrinker<float>;
template class SingularShrinker<double>;

}  // namespace qpcp::internal

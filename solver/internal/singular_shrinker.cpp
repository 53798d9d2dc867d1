#include "solver/internal/singular_shrinker.hpp"

#include <fmt/format.h>
#include <stdexcept>

#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/solver/limits.hpp"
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
  if (decomposition_ == Decomposition::automatic) {
    if (const std::optional<double> norm = partial_.spectral_norm(z, precision)) {
      return *norm;
    }
  }
  require_whole_fits(z.rows, false);
  return gram().spectral_norm(z, precision);
}

template <typename Real>
Shrinkage SingularShrinker<Real>::shrink(View<Real> z, const ShrinkTask& task) {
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

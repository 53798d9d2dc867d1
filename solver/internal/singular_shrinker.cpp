#include "qpcp/solver/internal/singular_shrinker.hpp"

#include <cmath>
#include <limits>

#include "qpcp/compute/stopwatch.hpp"

namespace qpcp::internal {
namespace {

/// In mixed precision, the rounding error allowed in a step, as a share of the threshold τ.
constexpr double kMixedErrorShare = 1e-3;

/// Fills the upper triangle of a Hermitian matrix from the lower.
template <typename Real>
void mirror_lower(View<Real> m) {
  for (Index first = 0; first < m.cols; first += kPadding) {
    for (Index col = first; col < m.cols; ++col) {
      for (Index part = 0; part < m.parts; ++part) {
        for (Index row = first; row < std::min(col, first + kPadding); ++row) {
          m(row, col, part) = static_cast<Real>(conjugate_sign(part)) * m(col, row, part);
        }
      }
    }
  }
}

}  // namespace

/// Whether a step whose error is ε·amplification·τ may run in single precision.
template <typename Real>
bool SingularShrinker<Real>::single_suffices(double amplification) const {
  return precision_ == Precision::mixed &&
         std::numeric_limits<float>::epsilon() * amplification <= kMixedErrorShare;
}

template <typename Real>
template <typename Work>
const Tridiagonal& SingularShrinker<Real>::reduce_gram(View<Real> z) {
  HouseholderReduction<Work>& reduction = workspace<Work>().reduction;
  Stopwatch watch;
  multiplier_.add_gram(z, reduction.start(z.rows, z.parts));
  timings_.gram += watch.lap();
  const Tridiagonal& tridiagonal = reduction.reduce(multiplier_);
  timings_.reduce += watch.lap();
  return tridiagonal;
}

template <typename Real>
double SingularShrinker<Real>::spectral_norm(View<Real> z) {
  const Tridiagonal& t = single_suffices(1) ? reduce_gram<float>(z) : reduce_gram<Real>(z);
  return std::sqrt(largest_eigenpairs(t, 1, workspace<Real>().tridiagonal_vectors).back());
}

template <typename Real>
Shrinkage SingularShrinker<Real>::shrink(View<Real> z, double tau, double norm) {
  const bool gram_too_coarse =
      precision_ != Precision::single &&
      std::numeric_limits<double>::epsilon() * norm * norm > allowed_error_ * tau;
  if (decomposition_ == Decomposition::svd ||
      (decomposition_ == Decomposition::automatic && gram_too_coarse)) {
    const Stopwatch watch;
    const Shrinkage shrinkage = shrink_by_svd(z, tau);
    timings_.svd += watch.seconds();
    return shrinkage;
  }
  return single_suffices(norm * norm / (tau * tau)) ? shrink_by_gram<float>(z, tau)
                                                    : shrink_by_gram<Real>(z, tau);
}

template <typename Real>
template <typename Work>
Shrinkage SingularShrinker<Real>::shrink_by_gram(View<Real> z, double tau) {
  const Tridiagonal& tridiagonal = reduce_gram<Work>(z);
  const Stopwatch watch;
  const Index above = count_eigenvalues_above(tridiagonal, tau * tau);
  if (above == 0) {
    std::fill(z.column(0), z.column(z.cols), Real{0});
    return {};
  }
  // Near full rank it is as cheap to compute what shrinking removes, U·min(τ/Σ, 1)·U*Z, and the
  // rounding error of that falls with τ.
  const bool complement = 10 * above > 9 * z.rows;
  Planar<Work>& store = workspace<Work>().tridiagonal_vectors;
  std::vector<double> sigma = largest_eigenpairs(tridiagonal, complement ? z.rows : above, store);

  // Scale the vectors so that the operator to apply is FF*, F being the vectors carried back.
  Shrinkage shrinkage;
  for (Index col = 0; col < sigma.size(); ++col) {
    sigma[col] = std::sqrt(std::max(sigma[col], 0.0));
    double removed = 1;
    if (sigma[col] > tau) {
      removed = tau / sigma[col];
      ++shrinkage.rank;
      shrinkage.nuclear_norm += sigma[col] - tau;
    }
    const auto weight = static_cast<Work>(std::sqrt(complement ? removed : 1 - removed));
    Work* vector = store.view().column(col);
    std::transform(vector, vector + z.rows, vector, [&](Work value) { return weight * value; });
  }
  timings_.eigen += watch.seconds();

  if (single_suffices(sigma.back() / std::max(tau, complement ? sigma.front() : 0))) {
    rebuild<Work, float>(z, complement);
  } else {
    rebuild<Work, Work>(z, complement);
  }
  return shrinkage;
}

/// Replaces Z by FF*Z, or by Z − FF*Z if `complement`.
template <typename Real>
template <typename Work, typename Rebuild>
void SingularShrinker<Real>::rebuild(View<Real> z, bool complement) {
  Stopwatch watch;
  const View<Work> vectors = workspace<Work>().tridiagonal_vectors.view();
  const View<Rebuild> f = workspace<Rebuild>().factor.resize(z.rows, vectors.cols, z.parts);
  workspace<Work>().reduction.carry_back(vectors, f, multiplier_);
  timings_.eigen += watch.lap();

  Planar<Rebuild>& intermediate = workspace<Rebuild>().intermediate;
  const Index thin_cost = 2 * f.cols * z.cols;
  const Index square_cost = z.rows * (f.cols / 2 + z.cols);
  if (thin_cost < square_cost && !complement) {
    const View<Rebuild> projection = intermediate.resize(f.cols, z.cols, z.parts);
    multiplier_.multiply(adjoint(f), plain(z), projection);
    multiplier_.multiply(plain(f), plain(projection), z);
  } else {
    const View<Rebuild> square = intermediate.zeros(z.rows, z.rows, z.parts);
    multiplier_.add_gram(f, square);
    mirror_lower(square);
    multiplier_.multiply(plain(square), plain(z), z,
                         complement ? Update::subtract : Update::assign);
  }
  timings_.rebuild += watch.lap();
}

template class SingularShrinker<float>;
template class SingularShrinker<double>;

}  // namespace qpcp::internal

#include "solver/internal/gram_shrinker.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "qpcp/compute/stopwatch.hpp"
#include "solver/internal/entrywise.hpp"
#include "solver/internal/partial_eigensolver.hpp"

namespace qpcp::internal {
namespace {

/// Fills the upper triangle of a Hermitian matrix from the lower.
template <typename Real>
void mirror_lower(View<Real> m) {
  parallel_for(blocks_of(m.cols, kPadding), [&](Index task) {
    const Index first = task * kPadding;
    for (Index col = first; col < m.cols; ++col) {
      for (Index part = 0; part < m.parts; ++part) {
        for (Index row = first; row < std::min(col, first + kPadding); ++row) {
          m(row, col, part) = static_cast<Real>(conjugate_sign(part)) * m(col, row, part);
        }
      }
    }
  });
}

}  // namespace

template <typename Real>
template <typename Work>
const Tridiagonal& GramShrinker<Real>::reduce_gram(View<Real> z) {
  Stopwatch watch;
  const Tridiagonal& tridiagonal = workspace<Work>().reduction.reduce_gram(
      z, multiplier_, [&] { timings_.gram += watch.lap(); });
  timings_.reduce += watch.lap();
  return tridiagonal;
}

template <typename Real>
double GramShrinker<Real>::spectral_norm(View<Real> z, Precision precision) {
  const Tridiagonal& t =
      precision == Precision::full ? reduce_gram<double>(z) : reduce_gram<float>(z);
  return std::sqrt(tridiagonal_solver_.largest(t, 1, false).values.back());
}

template <typename Real>
Shrinkage GramShrinker<Real>::shrink(View<Real> z, const ShrinkTask& task,
                                     Planar<double>& leading) {
  const double tau = task.tau;
  // A Gram matrix's eigenvalues are off by at most about ε‖Z‖². In a spectrogram, whose small ones
  // come from quiet rows, they are off by far less; the last round measured how much.
  const double error = std::min(kEpsilon<float> * task.norm * task.norm, single_gram_error_);
  single_gram_error_ = std::numeric_limits<double>::infinity();
  const double floor = tau + std::exchange(least_kept_, 0);
  // An error that the stopping rule would overlook may be up to ten times the usual share of τ.
  const double leeway = task.precision == Precision::mixed
                            ? std::clamp(1e4 * task.allowed_error / tau, 1.0, 10.0)
                            : 1;
  return task.single_suffices(error / (floor * floor * leeway))
             ? shrink_in<float>(z, task, floor, leading)
             : shrink_in<double>(z, task, floor, leading);
}

template <typename Real>
template <typename Work>
Shrinkage GramShrinker<Real>::shrink_in(View<Real> z, const ShrinkTask& task, double floor,
                                        Planar<double>& leading) {
  const double tau = task.tau;
  const Tridiagonal& t = reduce_gram<Work>(z);
  const Stopwatch watch;
  const Index above = count_eigenvalues_above(t, tau * tau);
  if (above == 0) {
    set_sum(z, 0, z, 0, z);
    leading.resize(z.rows, 0, z.parts);
    return {};
  }
  const bool complement = 10 * above > 9 * z.rows;
  // Unlike the steps before it, divide and conquer does reach the error bound ε‖T‖.
  const double bound =
      10 * kEpsilon<float> * *std::max_element(t.diagonal.begin(), t.diagonal.end());
  const bool single_vectors = task.single_suffices(bound / (floor * floor));
  auto [values, vectors] =
      tridiagonal_solver_.largest(t, complement ? z.rows : above, single_vectors);
  const double epsilon = single_vectors ? kEpsilon<float> : kEpsilon<Work>;

  Spectrum spectrum{std::move(values), tau, complement};
  for (Index col = 0; col < vectors.cols; ++col) {
    spectrum.sigma[col] = std::sqrt(std::max(spectrum.sigma[col], 0.0));
    std::transform(vectors.column(col), vectors.column(col) + z.rows, vectors.column(col),
                   [root = std::sqrt(spectrum.weight(col))](double x) { return root * x; });
  }
  least_kept_ = vectors.cols == z.rows ? std::max(spectrum.sigma.front() - tau, 0.0) : 0;
  timings_.eigen += watch.seconds();

  if constexpr (std::is_same_v<Work, double> && std::is_same_v<Real, double>) {
    const double scale = std::max(tau, complement ? spectrum.sigma.front() : 0);
    if (!task.single_suffices(kEpsilon<float> * spectrum.sigma.back() / scale)) {
      rebuild(z, carry_back<double, double>(vectors, z.parts), complement, leading);
      return shrinkage_of(z, spectrum.sigma, tau, {epsilon, epsilon});
    }
  }
  const View<float> f = carry_back<Work, float>(vectors, z.parts);
  if constexpr (std::is_same_v<Work, float>) {
    single_gram_error_ = measure_error(z, f, spectrum);
  }
  rebuild(z, f, complement, leading);
  return shrinkage_of(z, spectrum.sigma, tau, {epsilon, kEpsilon<float>});
}

template <typename Real>
template <typename Work, typename Rebuild>
View<Rebuild> GramShrinker<Real>::carry_back(View<double> vectors, Index parts) {
  const Stopwatch watch;
  const View<Rebuild> f = workspace<Rebuild>().factor.resize(vectors.rows, vectors.cols, parts);
  workspace<Work>().reduction.carry_back(vectors, f, multiplier_);
  timings_.eigen += watch.seconds();
  return f;
}

/// Checks the smallest computed eigenpairs against Z itself: ‖u*Z‖² should be σ².
template <typename Real>
double GramShrinker<Real>::measure_error(View<Real> z, View<float> f, const Spectrum& spectrum) {
  constexpr Index kProbes = 8;
  const Stopwatch watch;
  const View<float> probes = f.columns(0, std::min(kProbes, f.cols));
  const View<float> projection =
      workspace<float>().intermediate.resize(probes.cols, z.cols, z.parts);
  multiplier_.multiply(adjoint(probes), plain(z), projection);
  double error = 0;
  for (Index probe = 0; probe < probes.cols; ++probe) {
    const double norm = frobenius_norm(projection.block(probe, 0, 1, z.cols));
    error = std::max(error, std::abs(norm * norm / spectrum.weight(probe) -
                                     spectrum.sigma[probe] * spectrum.sigma[probe]));
  }
  timings_.eigen += watch.seconds();
  return error;
}

/// Replaces Z by FF*Z, or by Z − FF*Z if `complement`.
template <typename Real>
template <typename Rebuild>
void GramShrinker<Real>::rebuild(View<Real> z, View<Rebuild> f, bool complement,
                                 Planar<double>& leading) {
  const Stopwatch watch;
  const Index few = 3 * f.cols < z.rows && f.cols < kMaxPartialPairs ? f.cols : 0;
  leading.resize(f.rows, few, f.parts);
  for (Index col = 0; col < few; ++col) {
    copy(f.columns(few - 1 - col, 1), leading.view().columns(col, 1));
  }
  const Index thin_cost = 2 * f.cols * z.cols;
  const Index square_cost = z.rows * (f.cols / 2 + z.cols);
  if (thin_cost < square_cost && !complement) {
    multiplier_.project(f, f, z, Update::assign);
  } else {
    const View<Rebuild> square = workspace<Rebuild>().intermediate.zeros(z.rows, z.rows, z.parts);
    multiplier_.add_gram(f, square);
    mirror_lower(square);
    multiplier_.multiply(plain(square), plain(z), z,
                         complement ? Update::subtract : Update::assign);
  }
  timings_.rebuild += watch.seconds();
}

template class GramShrinker<float>;
template class GramShrinker<double>;

}  // namespace qpcp::internal

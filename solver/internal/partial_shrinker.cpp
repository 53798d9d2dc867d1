#include "solver/internal/partial_shrinker.hpp"

#include <cmath>

#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/solver/limits.hpp"
#include "solver/internal/entrywise.hpp"

namespace qpcp::internal {
namespace {

/// With fewer rows, a whole decomposition takes no time to speak of.
constexpr Index kLeastRows = 128;

/// The cost of forming and reducing the Gram matrix, in the operations of `pass_cost`.
template <typename Real>
double whole_cost(View<Real> z) {
  const auto m = static_cast<double>(z.rows);
  return m * m * (static_cast<double>(z.cols) + 3 * m);
}

template <typename Real>
double typical_pass_cost(View<Real> z, Index rank) {
  return pass_cost(z.rows, z.cols, with_guards(rank), with_guards(rank));
}

/// The error allowed in each singular triplet, as a share of the threshold.
constexpr double allowed_share(Precision precision) {
  return precision == Precision::full ? 1e-5 : (precision == Precision::mixed ? 1e-3 : 1e-2);
}

}  // namespace

/// Keeps u + r/θ = ZZ*u/θ of each pair, which is a step nearer the eigenvector than u.
template <typename Real>
template <typename Work>
bool PartialShrinker<Real>::solve(View<Real> z, const EigenGoal& goal) {
  const Stopwatch watch;
  auto& solver = std::get<PartialEigensolver<Work>>(solvers_);
  const bool met = solver.solve(z, start_.view(), goal);
  const View<Work> improved = solver.residuals();
  for (Index col = 0; col < improved.cols; ++col) {
    const double value = solver.pairs()[col].value;
    const View<Work> vector = improved.columns(col, 1);
    set_sum(vector, value > solver.pairs()[col].residual * kEpsilon<float> ? 1 / value : 0, vector,
            1, solver.vectors().columns(col, 1));
  }
  copy(improved, start_.resize(z.rows, improved.cols, z.parts));
  timings_.partial += watch.seconds();
  return met;
}

template <typename Real>
template <typename Work>
std::optional<double> PartialShrinker<Real>::spectral_norm_in(View<Real> z, Precision precision) {
  // The value's error is about the square of the residual.
  const EigenGoal goal{std::numeric_limits<double>::infinity(),
                       std::sqrt(allowed_share(precision)) / 30, whole_cost(z)};
  if (!solve<Work>(z, goal) && z.rows <= kMaxShorterSide) {
    solvers_ = decltype(solvers_)();
    return std::nullopt;
  }
  return std::sqrt(std::get<PartialEigensolver<Work>>(solvers_).pairs().front().value);
}

template <typename Real>
std::optional<double> PartialShrinker<Real>::spectral_norm(View<Real> z, Precision precision) {
  if (!promising(z)) {
    return std::nullopt;
  }
  if (precision != Precision::full) {
    return spectral_norm_in<float>(z, precision);
  }
  return spectral_norm_in<Real>(z, precision);
}

/// With v = Z*u/σ, the result is Σ (1 − τ/σ)·Zvv*. Each term is then off by at most τ‖r‖/θ, where
/// projecting on u would leave it off by ‖r‖/σ.
template <typename Real>
template <typename Work>
std::optional<Shrinkage> PartialShrinker<Real>::shrink_in(View<Real> z, const ShrinkTask& task) {
  const double tau = task.tau;
  const double error = std::min(allowed_share(task.precision), task.error_share);
  if (!solve<Work>(z, {tau * tau, error, whole_cost(z)})) {
    solvers_ = decltype(solvers_)();
    rounds_to_wait_ = 1 << std::min(failures_++, 4);
    return std::nullopt;
  }
  const Stopwatch watch;
  auto& solver = std::get<PartialEigensolver<Work>>(solvers_);
  passes_ = solver.cost() / typical_pass_cost(z, solver.wanted());
  const View<Work> left = solver.residuals().columns(0, solver.wanted());
  std::vector<double> sigmas;
  for (Index col = 0; col < left.cols; ++col) {
    const auto [value, residual] = solver.pairs()[col];
    const double sigma = sigmas.emplace_back(std::sqrt(value + residual * residual / value));
    set_sum(left.columns(col, 1), 1 - tau / sigma, left.columns(col, 1), 0, left.columns(col, 1));
  }
  if (left.cols == 0) {
    set_sum(z, 0, z, 0, z);
  } else {
    solver.multiplier().project(left, solver.vectors().columns(0, left.cols), z, Update::assign);
  }
  timings_.rebuild += watch.seconds();
  const Shrinkage shrinkage = shrinkage_of(z, sigmas, tau, {kEpsilon<Work>, kEpsilon<Work>});
  note_rank(shrinkage.rank);
  return shrinkage;
}

template <typename Real>
std::optional<Shrinkage> PartialShrinker<Real>::shrink(View<Real> z, const ShrinkTask& task) {
  if (!promising(z)) {
    solvers_ = decltype(solvers_)();
    rounds_to_wait_ = std::max(rounds_to_wait_ - 1, 0);
    return std::nullopt;
  }
  // Rounding errors spread over all of A, so they must stay further down, or the residual stalls.
  constexpr double kSpread = 30;
  if (task.single_suffices(kSpread * kEpsilon<float> * task.norm / task.tau)) {
    return shrink_in<float>(z, task);
  }
  return shrink_in<Real>(z, task);
}

template <typename Real>
void PartialShrinker<Real>::note_rank(Index rank) {
  growth_ = std::clamp(
      static_cast<double>(rank + 1) / static_cast<double>(rank_.value_or(rank) + 1), 1.0, 1.5);
  rank_ = rank;
}

/// A rank that grows has singular values close to the threshold, which take many passes to tell
/// apart.
template <typename Real>
bool PartialShrinker<Real>::promising(View<Real> z) const {
  const auto rank = static_cast<Index>(growth_ * static_cast<double>(rank_.value_or(0)));
  const Index pairs = with_guards(rank);
  const double passes = growth_ > 1.05 ? std::max(passes_, 3.0) : 2;
  return z.rows > kMaxShorterSide ||
         (z.rows >= kLeastRows && rounds_to_wait_ == 0 && 4 * pairs < z.rows &&
          pairs <= kMaxPartialPairs && passes * typical_pass_cost(z, rank) < whole_cost(z));
}

template class PartialShrinker<float>;
template class PartialShrinker<double>;

}  // namespace qpcp::internal

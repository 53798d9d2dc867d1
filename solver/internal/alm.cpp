#include "qpcp/solver/internal/alm.hpp"

#include <cmath>
#include <utility>

#include "qpcp/compute/stopwatch.hpp"
#include "qpcp/solver/internal/entrywise.hpp"
#include "qpcp/solver/internal/singular_shrinker.hpp"

namespace qpcp::internal {
namespace {

/// Sets out = a·x + b·y, entry by entry; `out` may be either of them.
template <typename Real>
void set_sum(View<Real> out, double a, View<Real> x, double b, View<Real> y) {
  for (Index col = 0; col < x.cols; ++col) {
    for (Index part = 0; part < x.parts; ++part) {
      std::transform(x.column(col, part), x.column(col, part) + x.rows, y.column(col, part),
                     out.column(col, part),
                     [&](Real u, Real v) { return static_cast<Real>(a * u + b * v); });
    }
  }
}

/// E's steps shrink with the threshold, by 1/ρ each round, so those to come add up to 1/(ρ − 1)
/// times the last one.
template <typename Real>
void extrapolate(View<Real> x, View<Real> previous_sparse, double rho, AlmResult<Real>& result) {
  constexpr double kLeastGrowth = 0.25;  // Below this, noise would grow more than bias falls.
  const double tail = 1 / std::max(rho - 1, kLeastGrowth);
  set_sum(result.sparse.view(), 1 + tail, result.sparse.view(), -tail, previous_sparse);
  set_sum(result.low_rank.view(), 1, x, -1, result.sparse.view());
}

}  // namespace

template <typename Real>
AlmResult<Real> inexact_alm(Planar<Real> matrix, double unit, const PcpOptions& options) {
  const View<Real> x = matrix.view();
  AlmResult<Real> result;
  auto& [low_rank, sparse, summary] = result;
  low_rank.zeros(x.rows, x.cols, x.parts);
  sparse.zeros(x.rows, x.cols, x.parts);
  const double lambda = options.lambda.value_or(options.k / std::sqrt(x.cols));
  summary.lambda = lambda;

  const EntryNorms norms = entry_norms(x);
  if (norms.frobenius == 0) {
    return result;
  }
  SingularShrinker<Real> shrinker(options.decomposition, options.precision,
                                  options.tolerance * norms.frobenius / 10);
  const double spectral_norm = shrinker.spectral_norm(x);
  double mu = options.mu0 ? *options.mu0 * unit : options.mu0_scale / spectral_norm;
  Planar<Real> dual;
  set_sum(dual.resize(x.rows, x.cols, x.parts),
          1 / (mu * std::max(spectral_norm, norms.largest / lambda)), x, 0, x);
  Planar<Real> previous_sparse;

  double entrywise_seconds = 0;
  summary.termination = Termination::iteration_limit;
  for (int iteration = 1; iteration <= options.max_iterations; ++iteration, mu *= options.rho) {
    if (options.order == UpdateOrder::sparse_first) {
      std::swap(low_rank, sparse);  // Carry the last A; the last E is not needed.
    } else if (options.extrapolate) {
      std::copy(sparse.view().column(0), sparse.view().column(x.cols),
                previous_sparse.resize(x.rows, x.cols, x.parts).data);
    }
    const RoundState<Real> state{x, dual.view(), sparse.view(), low_rank.view()};
    const RoundSettings settings{options.order, lambda / mu, options.rho};

    Stopwatch watch;
    open_round(state, settings);
    entrywise_seconds += watch.lap();
    const Shrinkage shrinkage = shrinker.shrink(state.work, 1 / mu, spectral_norm);
    watch.lap();
    const RoundSums sums = close_round(state, settings);
    entrywise_seconds += watch.lap();

    const IterationSummary& round = summary.iterations.emplace_back(IterationSummary{
        .iteration = iteration,
        .rank = shrinkage.rank,
        .sparsity = sums.nonzeros / static_cast<double>(x.rows * x.cols),
        .objective = unit * (shrinkage.nuclear_norm + lambda * sums.sparse_norm),
        .primal_residual = std::sqrt(sums.residual_squared) / norms.frobenius,
        .dual_residual =
            sums.dual_squared > 0 ? std::sqrt(sums.step_squared / sums.dual_squared) : 0,
        .mu = mu / unit});
    const bool cancelled = options.callback && options.callback(round) == Progress::cancel;
    const bool converged = round.primal_residual < options.tolerance;
    if (converged || cancelled) {
      summary.termination = converged ? Termination::converged : Termination::cancelled;
      break;
    }
  }
  if (options.extrapolate && summary.termination == Termination::converged &&
      summary.iterations.size() > 1) {
    if (options.order == UpdateOrder::sparse_first) {
      // The next round's E needs no decomposition, so start from that.
      previous_sparse = std::exchange(sparse, std::move(dual));
      set_sum(sparse.view(), 1, sparse.view(), 1, x);
      set_sum(sparse.view(), 1, sparse.view(), -1, low_rank.view());
      shrink_entries_in_place(sparse.view(), lambda / (mu * options.rho));
    }
    extrapolate(x, previous_sparse.view(), options.rho, result);
  }
  summary.timings = shrinker.timings();
  summary.timings.entrywise = entrywise_seconds;
  return result;
}

template AlmResult<float> inexact_alm(Planar<float>, double, const PcpOptions&);
template AlmResult<double> inexact_alm(Planar<double>, double, const PcpOptions&);

}  // namespace qpcp::internal

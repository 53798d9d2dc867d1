#include "solver/internal/iterates.hpp"

#include <cmath>
#include <utility>

#include "qpcp/compute/stopwatch.hpp"
#include "solver/internal/certificate.hpp"
#include "solver/internal/entrywise.hpp"

namespace qpcp::internal {

/// The matrices of a pass. Outputs may be the same as inputs.
template <typename Real>
struct Pass {
  View<Real> x;
  View<Real> weights;
  View<Real> dual;
  View<Real> previous;  ///< The part that is updated second, A or X − E, from the last round.
  View<Real> low_rank;
  View<Real> cleaned;
  Real threshold;  ///< λ/μ

  [[nodiscard]] Pass column(Index col) const {
    return {x.columns(col, 1),
            weights.columns(col, 1),
            dual.columns(col, 1),
            previous.columns(col, 1),
            low_rank.columns(col, 1),
            cleaned.columns(col, 1),
            threshold};
  }
};

namespace {

/// Sums over entries.
struct RoundSums {
  double residual_squared = 0;  ///< ‖X − A − E‖²_F
  double step_squared = 0;      ///< ‖Δ‖²_F of the part updated second
  double dual_squared = 0;      ///< ‖Y/μ‖²_F, with the new Y and this round's μ
  double cleaned_squared = 0;   ///< ‖X − E‖²_F
  double sparse_norm = 0;       ///< Σ w|e|
  double nonzeros = 0;          ///< of E

  void operator+=(const RoundSums& other) {
    residual_squared += other.residual_squared;
    step_squared += other.step_squared;
    dual_squared += other.dual_squared;
    cleaned_squared += other.cleaned_squared;
    sparse_norm += other.sparse_norm;
    nonzeros += other.nonzeros;
  }
};

/// The update of E in one row of a pass's column: t = x − a + y/μ is shrunk by τ = wλ/μ.
template <Index Parts, typename Real>
struct EntryUpdate {
  QPCP_INLINE EntryUpdate(const Pass<Real>& c, const Real* a, Index row) {
    const Real weight = c.weights.data[row];
    const Real tau = (weight > 0 ? weight : 0) * c.threshold;
    const Real modulus = entry_modulus<Parts>([&](Index part) {
      const Index at = part * c.x.stride + row;
      return c.x.data[at] + c.dual.data[at] - a[at];
    });
    excess = modulus > tau ? modulus - tau : 0;
    removed = tau / modulus;
  }

  /// One part of x − e, which is a − y/μ + τ·t/|t| unless e is zero.
  [[nodiscard]] QPCP_INLINE Real cleaned(Real x, Real dual, Real a) const {
    return excess > 0 ? a - dual + removed * (x + dual - a) : x;
  }

  Real excess;   ///< |e|
  Real removed;  ///< τ/|t|
};

/// Writes Z = X − E + Y/μ in the place of A, and returns ‖Z‖²_F.
template <Index Parts, bool SparseFirst, typename Real>
QPCP_MULTIVERSIONED double form_target(Pass<Real> c) {
  Real squares = 0;
#pragma omp simd reduction(+ : squares)
  for (Index row = 0; row < c.x.rows; ++row) {
    const EntryUpdate<Parts, Real> update(c, c.previous.data, row);
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      const Index at = part * c.x.stride + row;
      const Real dual = c.dual.data[at];
      const Real previous = c.previous.data[at];
      const Real z = dual + (SparseFirst ? update.cleaned(c.x.data[at], dual, previous) : previous);
      squares += z * z;
      c.low_rank.data[at] = z;
    }
  }
  return squares;
}

/// Given the new A, writes X − E, and Y/μ times `decay`.
template <Index Parts, bool SparseFirst, typename Real>
QPCP_MULTIVERSIONED RoundSums form_dual(Pass<Real> c, Real decay) {
  const Real* low_rank_seen = SparseFirst ? c.previous.data : c.low_rank.data;
  Real residuals = 0;
  Real steps = 0;
  Real duals = 0;
  Real squares = 0;
  Real moduli = 0;
  Real nonzeros = 0;
#pragma omp simd reduction(+ : residuals, steps, duals, squares, moduli, nonzeros)
  for (Index row = 0; row < c.x.rows; ++row) {
    const EntryUpdate<Parts, Real> update(c, low_rank_seen, row);
    const Real weight = c.weights.data[row];
    const Real excess = weight < 0 ? 0 : update.excess;
    moduli += weight * excess;
    nonzeros += excess > 0 ? Real{1} : Real{0};
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      const Index at = part * c.x.stride + row;
      const Real cleaned = update.cleaned(c.x.data[at], c.dual.data[at], low_rank_seen[at]);
      const Real residual = cleaned - c.low_rank.data[at];
      const Real step = (SparseFirst ? c.low_rank.data[at] : cleaned) - c.previous.data[at];
      const Real dual = c.dual.data[at] + residual;
      residuals += residual * residual;
      steps += step * step;
      duals += dual * dual;
      squares += cleaned * cleaned;
      c.cleaned.data[at] = cleaned;
      c.dual.data[at] = dual * decay;
    }
  }
  return {residuals, steps, duals, squares, moduli, nonzeros};
}

template <bool SparseFirst, typename Real>
RoundSums dual_pass(const Pass<Real>& pass, double decay) {
  return with_parts(pass.x.parts, [&](auto parts) {
    return sum_over_columns(pass.x.cols, [&](Index col) {
      return form_dual<parts, SparseFirst>(pass.column(col), static_cast<Real>(decay));
    });
  });
}

/// The largest |x|/w in one column, among the entries with w > 0.
template <Index Parts, typename Real>
QPCP_MULTIVERSIONED Real largest_ratio(View<Real> x, const Real* weights) {
  Real largest = 0;
#pragma omp simd reduction(max : largest)
  for (Index row = 0; row < x.rows; ++row) {
    const Real modulus =
        entry_modulus<Parts>([&](Index part) { return x.data[part * x.stride + row]; });
    const Real ratio = weights[row] > 0 ? modulus / weights[row] : 0;
    largest = ratio > largest ? ratio : largest;
  }
  return largest;
}

/// Sets each real number of `out` to `value(x, y, weight)`, from the same place in the others.
template <typename Real, typename Value>
void set_weighted(View<Real> out, View<Real> x, View<Real> y, View<Real> weights, Value value) {
  for_each_column(x.cols, [&](Index col) {
    for (Index part = 0; part < x.parts; ++part) {
      for (Index row = 0; row < x.rows; ++row) {
        out(row, col, part) = value(x(row, col, part), y(row, col, part), weights(row, col));
      }
    }
  });
}

}  // namespace

template <typename Real>
Iterates<Real>::Iterates(PackedProblem<Real> problem, const PcpOptions& options)
    : problem_(std::move(problem)),
      options_(options),
      shrinker_(options.decomposition, problem_.fold),
      frobenius_norm_(frobenius_norm(problem_.x.view())),
      reference_norm_(frobenius_norm_) {
  const View<Real> x = problem_.x.view();
  if (frobenius_norm_ > 0) {
    spectral_norm_ = shrinker_.spectral_norm(x, options.precision);
  }
  set_multiple(low_rank_, 0, x);
  set_multiple(cleaned_, 1, x);
}

/// Y must start with ‖Y‖₂ ≤ 1 and |y| ≤ λw, so it is zero where the weight is.
template <typename Real>
void Iterates<Real>::start_dual(double mu) {
  const View<Real> x = problem_.x.view();
  std::vector<Real> ratios(x.cols);
  with_parts(x.parts, [&](auto parts) {
    for_each_column(x.cols, [&](Index col) {
      ratios[col] = largest_ratio<parts>(x.columns(col, 1), problem_.each_weight().column(col));
    });
  });
  const double scale =
      1 / (mu * std::max(spectral_norm_, std::ranges::max(ratios) / problem_.lambda));
  set_weighted(dual_.resize(x.rows, x.cols, x.parts), x, x, problem_.each_weight(),
               [scale](Real value, Real /*again*/, Real weight) {
                 return weight > 0 ? static_cast<Real>(scale * value) : 0;
               });
}

template <typename Real>
Pass<Real> Iterates<Real>::pass(View<Real> previous, View<Real> cleaned) const {
  return {problem_.x.view(),
          problem_.each_weight(),
          dual_.view(),
          previous,
          low_rank_.view(),
          cleaned,
          static_cast<Real>(problem_.lambda / mu_)};
}

/// Both passes compute E from the last A. So the new A takes the memory of the last X − E, and the
/// new X − E that of the last A.
template <typename Real>
const IterationSummary& Iterates<Real>::update_sparse_low_rank_dual(double mu) {
  mu_ = mu;
  Planar<Real> last_low_rank = std::exchange(low_rank_, std::move(cleaned_));
  const Pass<Real> both = pass(last_low_rank.view(), last_low_rank.view());
  update_low_rank<true>(both);
  cleaned_ = std::move(last_low_rank);
  return update_dual<true>(both);
}

/// The second pass computes E from the new A.
template <typename Real>
const IterationSummary& Iterates<Real>::update_low_rank_sparse_dual(double mu) {
  mu_ = mu;
  const View<Real> last = cleaned_.view();
  if (options_.extrapolate) {
    std::swap(cleaned_, last_cleaned_);
    cleaned_.resize(last.rows, last.cols, last.parts);
  }
  const Pass<Real> both = pass(last, cleaned_.view());
  update_low_rank<false>(both);
  return update_dual<false>(both);
}

template <typename Real>
template <bool SparseFirst>
void Iterates<Real>::update_low_rank(const Pass<Real>& pass) {
  const Stopwatch watch;
  const double squares = with_parts(pass.x.parts, [&](auto parts) {
    return sum_over_columns(
        pass.x.cols, [&](Index col) { return form_target<parts, SparseFirst>(pass.column(col)); });
  });
  shrinker_.timings().entrywise += watch.seconds();
  shrinkage_ =
      shrinker_.shrink(pass.low_rank, {.tau = 1 / mu_,
                                       .norm = std::min(spectral_norm_, std::sqrt(squares)),
                                       .allowed_error = options_.tolerance * reference_norm_ / 10,
                                       .precision = options_.precision});
}

template <typename Real>
template <bool SparseFirst>
const IterationSummary& Iterates<Real>::update_dual(const Pass<Real>& pass) {
  const Stopwatch watch;
  const RoundSums sums = dual_pass<SparseFirst>(pass, 1 / problem_.rho);
  shrinker_.timings().entrywise += watch.seconds();

  step_norm_ = std::sqrt(sums.step_squared);
  reference_norm_ = problem_.reference_norm(frobenius_norm_, std::sqrt(sums.cleaned_squared));
  return summary_.iterations.emplace_back(IterationSummary{
      .iteration = static_cast<int>(summary_.iterations.size()) + 1,
      .rank = shrinkage_.rank,
      .sparsity = sums.nonzeros / static_cast<double>(problem_.entries()),
      .objective = problem_.unit * (shrinkage_.nuclear_norm + problem_.lambda * sums.sparse_norm),
      .primal_residual = std::sqrt(sums.residual_squared) / reference_norm_,
      .dual_residual = sums.dual_squared > 0 ? std::sqrt(sums.step_squared / sums.dual_squared) : 0,
      .mu = mu_ / problem_.unit});
}

/// With A first, the residual also vanishes while a huge entry is still moving from A to E.
template <typename Real>
bool Iterates<Real>::converged() const {
  const double settled = std::max(0.1, 20 * options_.tolerance) * reference_norm_;
  return summary_.iterations.back().primal_residual < options_.tolerance &&
         (sparse_first() || step_norm_ < settled);
}

/// E's steps shrink with the threshold, by 1/ρ each round, so those to come add up to 1/(ρ − 1)
/// times the last one.
template <typename Real>
void Iterates<Real>::extrapolate() {
  const double residual = summary_.iterations.back().primal_residual * reference_norm_;
  // Bounds on how far from A the latest X − E is, and on its step.
  double distance = residual;
  double step = step_norm_;
  if (sparse_first()) {
    // The next round's E needs no decomposition, so start from that. Y moves on with it.
    Pass<Real> next = pass(low_rank_.view(), low_rank_.view());
    next.threshold = static_cast<Real>(problem_.lambda / mu_ / problem_.rho);
    distance = std::sqrt(dual_pass<true>(next, 1).residual_squared);
    step = distance + residual;
    last_cleaned_ = std::exchange(cleaned_, std::move(low_rank_));
  }
  constexpr double kLeastGrowth = 0.25;  // Below this, noise would grow more than bias falls.
  const double tail = 1 / std::max(problem_.rho - 1, kLeastGrowth);
  const View<Real> cleaned = cleaned_.view();
  set_sum(cleaned, 1 + tail, cleaned, -tail, last_cleaned_.view());
  low_rank_ = std::move(last_cleaned_);
  set_multiple(low_rank_, 1, cleaned);
  // ‖Δ‖_* ≤ √m·‖Δ‖_F
  const double rounding = 4 * (1 + tail) * kEpsilon<Real> * reference_norm_;
  shrinkage_.nuclear_bound +=
      std::sqrt(static_cast<double>(problem_.shorter_side())) * (distance + tail * step + rounding);
}

/// Overwrites Y. This loop's gaps are seldom small, so only full precision takes care over them.
template <typename Real>
double Iterates<Real>::duality_gap() {
  const Stopwatch watch;
  shrinker_.release_workspace();
  const double accuracy = options_.precision == Precision::full ? 1e-6 : 1e-4;
  const double gap =
      lower_bound(problem_, dual_.view(), mu_ * problem_.rho, shrinker_.leading(), accuracy)
          .gap(upper_bound(problem_, low_rank_.view(), shrinkage_.nuclear_bound));
  shrinker_.timings().certificate += watch.seconds();
  return gap;
}

template <typename Real>
Solution<Real> Iterates<Real>::finish(Termination termination) {
  const std::size_t rounds = summary_.iterations.size();
  if (options_.extrapolate && termination == Termination::converged && rounds > 1) {
    extrapolate();
  }
  summary_.duality_gap = rounds > 0 ? duality_gap() : 0;
  set_weighted(cleaned_.view(), problem_.x.view(), cleaned_.view(), problem_.each_weight(),
               [](Real x, Real cleaned, Real weight) { return weight < 0 ? 0 : x - cleaned; });
  summary_.termination = termination;
  summary_.timings = shrinker_.timings();
  return {std::move(low_rank_), std::move(cleaned_), std::move(summary_),
          reference_norm_ < frobenius_norm_};
}

template class Iterates<float>;
template class Iterates<double>;

}  // namespace qpcp::internal

#include "solver/internal/splitting.hpp"

#include <utility>

#include "qpcp/compute/stopwatch.hpp"
#include "solver/internal/entrywise.hpp"

namespace qpcp::internal {
namespace {

/// One column of the problem and of the state.
struct SplitColumn {
  View<double> x;
  const double* weights;
  double* z;
  double* a;
  double lambda;
  double nu;
  double mu;
  double decay;  ///< The μ of Z over `mu`.

  [[nodiscard]] QPCP_INLINE double rest(Index at) const { return x.data[at] - a[at]; }
  [[nodiscard]] QPCP_INLINE double dual(Index at) const { return decay * (z[at] - a[at]); }
};

/// The update of E in one row. It divides t = x − a + y/μ between E, the noise, and the y/μ that
/// would make this e optimal.
template <Index Parts>
struct EntrySplit {
  QPCP_INLINE EntrySplit(const SplitColumn& c, Index row)
      : limit(dual_limit(c.lambda, c.weights[row])), modulus(entry_modulus<Parts>([&](Index part) {
          return c.rest(part * c.x.stride + row) + c.dual(part * c.x.stride + row);
        })) {
    const double tau = limit * (1 / c.mu);
    const double damping = 1 + c.mu * c.nu;
    excess = modulus > tau * damping ? modulus - tau * damping : 0;
    dual_share = excess > 0 ? tau / modulus : 1 / damping;
  }

  double limit;
  double modulus;     ///< |t|
  double excess;      ///< |e|
  double dual_share;  ///< That y/μ over t.
};

/// Sums over entries.
struct SplitSums {
  double residual_squared = 0;  ///< ‖X − A − E‖²_F, less the noise
  double dual_squared = 0;      ///< ‖Y/μ‖²_F
  double cleaned_squared = 0;   ///< ‖X − E‖²_F
  double penalty = 0;           ///< Of E and the noise.
  double infeasibility = 0;     ///< The penalty of X − A, less its estimate from E and the slope.
  double nonzeros = 0;          ///< of E

  void operator+=(const SplitSums& other) {
    residual_squared += other.residual_squared;
    dual_squared += other.dual_squared;
    cleaned_squared += other.cleaned_squared;
    penalty += other.penalty;
    infeasibility += other.infeasibility;
    nonzeros += other.nonzeros;
  }
};

/// Assesses A with the E that it leads to. If it `Advances`, it also writes the next Z, and a copy
/// of it in the place of A.
template <Index Parts, bool Advances>
QPCP_MULTIVERSIONED SplitSums split_entries(SplitColumn c, double relaxation) {
  double residuals = 0;
  double duals = 0;
  double squares = 0;
  double penalty = 0;
  double excess_penalty = 0;
  double nonzeros = 0;
#pragma omp simd reduction(+ : residuals, duals, squares, penalty, excess_penalty, nonzeros)
  for (Index row = 0; row < c.x.rows; ++row) {
    const EntrySplit<Parts> split(c, row);
    const double slope = c.mu * split.dual_share * split.modulus;
    const double noise_penalty = c.nu * slope * slope / 2;
    const double rest =
        entry_modulus<Parts>([&](Index part) { return c.rest(part * c.x.stride + row); });
    double along_slope = 0;
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      const Index at = part * c.x.stride + row;
      const double dual = c.dual(at);
      const double optimal_dual = split.dual_share * (c.rest(at) + dual);
      const double residual = optimal_dual - dual;
      const double cleaned = c.a[at] + residual + c.mu * c.nu * optimal_dual;
      residuals += residual * residual;
      duals += dual * dual;
      squares += cleaned * cleaned;
      along_slope += c.mu * optimal_dual * c.rest(at);
      if constexpr (Advances) {
        c.z[at] = c.a[at] += dual + relaxation * residual;
      }
    }
    penalty += split.limit * split.excess + noise_penalty;
    excess_penalty += entry_penalty(rest, split.limit, c.nu) + noise_penalty - along_slope;
    nonzeros += (c.weights[row] < 0 ? 0 : split.excess) > 0 ? 1.0 : 0.0;
  }
  return {residuals, duals, squares, penalty, excess_penalty, nonzeros};
}

/// Writes E in the place of Z.
template <Index Parts>
void extract_sparse(SplitColumn c) {
  for (Index row = 0; row < c.x.rows; ++row) {
    const EntrySplit<Parts> split(c, row);
    const bool zero = split.excess == 0 || c.weights[row] < 0;
    for (Index part = 0; part < Parts; ++part) {
      const Index at = part * c.x.stride + row;
      c.z[at] = zero ? 0 : split.excess / split.modulus * (c.rest(at) + c.dual(at));
    }
  }
}

SplitColumn split_column(const PackedProblem<double>& problem, const Planar<double>& z,
                         const Planar<double>& a, Index col, double mu, double decay = 1) {
  return {problem.x.view().columns(col, 1),
          problem.each_weight().column(col),
          z.view().column(col),
          a.view().column(col),
          problem.lambda,
          problem.nu,
          mu,
          decay};
}

template <bool Advances>
SplitSums split_columns(const PackedProblem<double>& problem, const Planar<double>& z,
                        const Planar<double>& a, double mu, double decay, double relaxation) {
  return with_parts(z.view().parts, [&](auto parts) {
    return sum_over_columns(z.view().cols, [&](Index col) {
      return split_entries<parts, Advances>(split_column(problem, z, a, col, mu, decay),
                                            relaxation);
    });
  });
}

}  // namespace

Splitting::Splitting(PackedProblem<double> problem, const PcpOptions& options)
    : problem_(std::move(problem)),
      options_(options),
      shrinker_(options.decomposition, problem_.fold),
      frobenius_norm_(frobenius_norm(problem_.x.view())),
      reference_norm_(frobenius_norm_) {
  const View<double> x = problem_.x.view();
  if (frobenius_norm_ > 0) {
    spectral_norm_ = shrinker_.spectral_norm(x, options.precision);
  }
  set_multiple(target_, 0, x);
  set_multiple(low_rank_, 0, x);
}

IterationSummary Splitting::round(const SplittingStep& step) {
  const IterationSummary before = split<true>(step.mu, step.relaxation);
  shrink(step.slack);
  return before;
}

IterationSummary Splitting::assess() {
  return split<false>(mu_, 1);
}

void Splitting::shrink(double slack) {
  const double goal = *options_.gap;
  const double negligible = std::min(options_.tolerance, goal / 100) * reference_norm_ / 10;
  const Precision precision = slack > 0 ? options_.precision : Precision::full;
  shrinkage_ = shrinker_.shrink(low_rank_.view(),
                                {.tau = 1 / mu_,
                                 .norm = std::min(spectral_norm_, reference_norm_) + 1 / mu_,
                                 .allowed_error = negligible,
                                 .precision = precision,
                                 .error_share = precision == Precision::full ? goal : slack});
}

template <bool Advances>
IterationSummary Splitting::split(double mu, double relaxation) {
  const Stopwatch watch;
  const double decay = std::exchange(mu_, mu) / mu;
  const SplitSums sums =
      split_columns<Advances>(problem_, target_, low_rank_, mu, decay, relaxation);
  shrinker_.timings().entrywise += watch.seconds();

  const double objective = shrinkage_.nuclear_norm + sums.penalty;
  const double residual = std::sqrt(sums.residual_squared);
  reference_norm_ = problem_.reference_norm(frobenius_norm_, std::sqrt(sums.cleaned_squared));
  dual_norm_ = mu_ * std::sqrt(sums.dual_squared);
  infeasibility_ =
      sums.infeasibility > 0 ? sums.infeasibility / (objective + sums.infeasibility) : 0;
  return {.rank = shrinkage_.rank,
          .sparsity = sums.nonzeros / static_cast<double>(problem_.entries()),
          .objective = problem_.unit * objective,
          .primal_residual = residual / reference_norm_,
          .dual_residual = dual_norm_ > 0 ? mu_ * residual / dual_norm_ : 0,
          .mu = mu_ / problem_.unit};
}

double Splitting::upper_bound() {
  const Stopwatch watch;
  const double bound = internal::upper_bound(problem_, low_rank_.view(), shrinkage_.nuclear_bound);
  shrinker_.timings().certificate += watch.seconds();
  return bound;
}

LowerBound Splitting::lower_bound(double accuracy) {
  const Stopwatch watch;
  const View<double> z = target_.view();
  set_sum(dual_.resize(z.rows, z.cols, z.parts), 1, z, -1, low_rank_.view());
  const LowerBound bound =
      internal::lower_bound(problem_, dual_.view(), mu_, shrinker_.leading(), accuracy);
  shrinker_.timings().certificate += watch.seconds();
  return bound;
}

void Splitting::mark() {
  set_multiple(marked_target_, 1, target_.view());
  marked_mu_ = mu_;
}

void Splitting::swap_with_mark(double slack) {
  std::swap(mu_, marked_mu_);
  std::swap(target_, marked_target_);
  set_multiple(low_rank_, 1, target_.view());
  shrink(slack);
}

Solution<double> Splitting::finish(PcpSummary summary) {
  const View<double> x = problem_.x.view();
  with_parts(x.parts, [&](auto parts) {
    for_each_column(x.cols, [&](Index col) {
      extract_sparse<parts>(split_column(problem_, target_, low_rank_, col, mu_));
    });
  });
  summary.timings = shrinker_.timings();
  return {std::move(low_rank_), std::move(target_), std::move(summary),
          reference_norm_ < frobenius_norm_};
}

}  // namespace qpcp::internal

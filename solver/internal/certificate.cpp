#include "solver/internal/certificate.hpp"

#include "solver/internal/entrywise.hpp"
#include "solver/internal/shrinkage.hpp"
#include "solver/internal/spectral_bound.hpp"

namespace qpcp::internal {
namespace {

/// One column of the problem.
template <typename Real>
struct ProblemColumn {
  ProblemColumn(const PackedProblem<Real>& problem, Index col)
      : x(problem.x.view().columns(col, 1)),
        weights(problem.each_weight().column(col)),
        lambda(problem.lambda),
        nu(problem.nu),
        cap(problem.cap) {}

  [[nodiscard]] QPCP_INLINE double at(const Real* values, Index row, Index part) const {
    return values[part * x.stride + row];
  }

  View<Real> x;
  const Real* weights;
  double lambda;
  double nu;
  double cap;
};

/// What rounding may do to an entry's term in either bound, as a share of λw|x|.
template <typename Real>
constexpr double kEntryRounding = 4 * kEpsilon<Real> + 256 * kEpsilon<double>;

template <Index Parts, typename Real>
QPCP_MULTIVERSIONED double sum_penalties(ProblemColumn<Real> c, const Real* a) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (Index row = 0; row < c.x.rows; ++row) {
    const double limit = dual_limit(c.lambda, c.weights[row]);
    const double size = entry_modulus<Parts>([&](Index part) { return c.at(c.x.data, row, part); });
    const double rest = entry_modulus<Parts>(
        [&](Index part) { return c.at(c.x.data, row, part) - c.at(a, row, part); });
    sum += entry_penalty(rest, limit, c.nu) + kEntryRounding<Real> * limit * (size + rest);
  }
  return sum;
}

struct DualSums {
  double with_x = 0;   ///< Re⟨Y, X⟩, less what rounding may have added
  double squares = 0;  ///< ‖Y‖²_F
  /// The largest 1 − Re⟨y, x⟩/(λw|x|) among the entries of X that were cut down.
  double shortfall = 0;

  void operator+=(const DualSums& other) {
    with_x += other.with_x;
    squares += other.squares;
    shortfall = std::max(shortfall, other.shortfall);
  }
};

/// Scales y and cuts it to |y| ≤ λw. Where x was cut down, y is taken to that limit, so that the
/// uncut x would add to the dual value nearly all that it adds to the objective.
template <Index Parts, typename Real>
QPCP_MULTIVERSIONED DualSums cut_to_limits(ProblemColumn<Real> c, Real* y, double scale) {
  double with_x = 0;
  double squares = 0;
  double shortfall = 0;
#pragma omp simd reduction(+ : with_x, squares) reduction(max : shortfall)
  for (Index row = 0; row < c.x.rows; ++row) {
    const double limit = dual_limit(c.lambda, c.weights[row]);
    const double size = entry_modulus<Parts>([&](Index part) { return c.at(c.x.data, row, part); });
    const double modulus = entry_modulus<Parts>([&](Index part) { return c.at(y, row, part); });
    const double at_limit_from = size >= c.cap ? 0 : limit;
    const double factor = scale * modulus > at_limit_from ? limit / modulus : scale;
    double product = 0;
#pragma GCC unroll 4
    for (Index part = 0; part < Parts; ++part) {
      const double value = factor * c.at(y, row, part);
      product += value * c.at(c.x.data, row, part);
      squares += value * value;
      y[part * c.x.stride + row] = static_cast<Real>(value);
    }
    with_x += product - kEntryRounding<Real> * limit * size;
    const double lost = at_limit_from < limit ? 1 - product / (limit * size) : 0;
    shortfall = lost > shortfall ? lost : shortfall;
  }
  return {with_x, squares, shortfall};
}

template <typename Real>
DualSums cut_each_column(const PackedProblem<Real>& problem, View<Real> y, double scale) {
  return with_parts(y.parts, [&](auto parts) {
    return sum_over_columns(y.cols, [&](Index col) {
      return cut_to_limits<parts, Real>({problem, col}, y.column(col), scale);
    });
  });
}

}  // namespace

template <typename Real>
double upper_bound(const PackedProblem<Real>& problem, View<Real> low_rank, double nuclear_bound) {
  return nuclear_bound + with_parts(low_rank.parts, [&](auto parts) {
           return sum_over_columns(low_rank.cols, [&](Index col) {
             return sum_penalties<parts, Real>({problem, col}, low_rank.column(col));
           });
         });
}

template <typename Real>
LowerBound lower_bound(const PackedProblem<Real>& problem, View<Real> y, double scale,
                       View<double> leading, double accuracy) {
  const DualSums sums = cut_each_column(problem, y, scale);
  if (!std::isfinite(sums.squares)) {
    return {};
  }
  Planar<Real> triangles;
  const double norm = spectral_bound(problem.fold ? factor_blocks(y, problem.fold, triangles) : y,
                                     leading, accuracy);
  const double kept = 1 / std::max(norm * (1 + folding_error<Real>(problem.fold)), 1.0);
  return {.value = std::max(kept * (sums.with_x - kept * problem.nu * sums.squares / 2), 0.0),
          .scaling_loss = 1 - kept,
          .least_gap = std::isinf(problem.cap) ? 0 : std::min(1 - kept + sums.shortfall, 1.0)};
}

template double upper_bound(const PackedProblem<float>&, View<float>, double);
template double upper_bound(const PackedProblem<double>&, View<double>, double);
template LowerBound lower_bound(const PackedProblem<float>&, View<float>, double, View<double>,
                                double);
template LowerBound lower_bound(const PackedProblem<double>&, View<double>, double, View<double>,
                                double);

}  // namespace qpcp::internal

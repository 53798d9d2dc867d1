#include "solver/internal/spectral_bound.hpp"

#include "solver/internal/entrywise.hpp"
#include "solver/internal/matrix_vector.hpp"
#include "solver/internal/partial_shrinker.hpp"

namespace qpcp::internal {
namespace {

constexpr Index kCholeskyPanel = 64;

/// Cholesky's method on the columns of `panel`, whose top left entry is on the diagonal. Fails at a
/// pivot that is not positive.
template <typename Real>
bool factor_panel(View<Real> panel) {
  std::array<Number<Real>, kCholeskyPanel> weights{};
  for (Index col = 0; col < panel.cols; ++col) {
    for (Index earlier = 0; earlier < col; ++earlier) {
      for (Index part = 0; part < panel.parts; ++part) {
        weights[earlier][part] =
            static_cast<Real>(conjugate_sign(part)) * panel(col, earlier, part);
      }
    }
    const View<Real> column = panel.columns(col, 1);
    subtract_product<Real>(panel.columns(0, col), weights, column);
    const double pivot = column(col, 0);
    if (!(pivot > 0)) {
      return false;
    }
    for (Index part = 0; part < panel.parts; ++part) {
      std::fill_n(column.column(0, part), col, Real{0});
    }
    set_sum(column, 1 / std::sqrt(pivot), column, 0, column);
  }
  return true;
}

/// Whether ceiling·I − YY* has a Cholesky factor, which it has only if ‖Y‖₂² < ceiling.
template <typename Work, typename Real>
bool squared_norm_is_under(View<Real> y, double ceiling) {
  Multiplier multiplier;
  Planar<Work> storage;
  const Index padded = round_up(y.rows, kPadding);
  const View<Work> m = storage.zeros(padded, y.rows, y.parts);
  multiplier.add_gram(y, m.block(0, 0, y.rows, y.rows), Update::subtract);
  for (Index i = 0; i < y.rows; ++i) {
    m(i, i) += static_cast<Work>(ceiling);
  }
  for (Index first = 0; first < y.rows; first += kCholeskyPanel) {
    const Index last = std::min(y.rows, first + kCholeskyPanel);
    if (!factor_panel(m.block(first, first, padded - first, last - first))) {
      return false;
    }
    if (const Index rest = y.rows - last; rest > 0) {
      const View<Work> below = m.block(last, first, rest, last - first);
      multiplier.multiply(plain(below), adjoint(below), m.block(last, last, rest, rest),
                          Update::subtract, Shape::lower);
    }
  }
  return true;
}

/// Raises a guess at ‖Y‖₂² until it is proved to be above it.
template <typename Work, typename Real>
double proved_from_guess(View<Real> y, double guess, double accuracy) {
  double margin = std::max({accuracy, (guess - 1) / 8, 128 * kEpsilon<Work>});
  while (std::isfinite(margin) && !squared_norm_is_under<Work>(y, std::max(guess, 1.0) + margin)) {
    margin *= 16;
  }
  return std::max(guess, 1.0) + margin;
}

/// Several times the work of Cholesky's method, but it needs no guess.
template <typename Work, typename Real>
double largest_eigenvalue_of_gram(View<Real> y) {
  Multiplier multiplier;
  return eigenvalue_ceiling(HouseholderReduction<Work>().reduce_gram(y, multiplier));
}

template <typename Work, typename Real>
double spectral_bound_in(View<Real> y, View<double> leading, double accuracy) {
  std::optional<double> guess;
  if (leading.cols > 0) {
    SolverTimings untimed;
    PartialShrinker<Real> partial(untimed);
    copy(leading, partial.start().resize(leading.rows, leading.cols, leading.parts));
    guess = partial.spectral_norm(y, accuracy < 1e-6 ? Precision::full : Precision::mixed);
  }
  const double squared = guess ? proved_from_guess<Work>(y, *guess * *guess, accuracy)
                               : largest_eigenvalue_of_gram<Work>(y);
  return std::sqrt(squared * (1 + kEpsilon<Work> * product_error(y.rows, y.cols)));
}

}  // namespace

template <typename Real>
double spectral_bound(View<Real> y, View<double> leading, double accuracy) {
  return accuracy >= 1e-4 ? spectral_bound_in<float>(y, leading, accuracy / 10)
                          : spectral_bound_in<double>(y, leading, accuracy);
}

template double spectral_bound(View<float>, View<double>, double);
template double spectral_bound(View<double>, View<double>, double);

}  // namespace qpcp::internal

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
/// `subtract_gram` takes YY* from the lower triangle of the matrix that it is given.
template <typename Work, typename SubtractGram>
bool squared_norm_is_under(double ceiling, Index rows, Index parts,
                           const SubtractGram& subtract_gram) {
  Multiplier multiplier;
  Planar<Work> storage;
  const Index padded = round_up(rows, kPadding);
  const View<Work> m = storage.zeros(padded, rows, parts);
  subtract_gram(multiplier, m.block(0, 0, rows, rows));
  for (Index i = 0; i < rows; ++i) {
    m(i, i) += static_cast<Work>(ceiling);
  }
  for (Index first = 0; first < rows; first += kCholeskyPanel) {
    const Index last = std::min(rows, first + kCholeskyPanel);
    if (!factor_panel(m.block(first, first, padded - first, last - first))) {
      return false;
    }
    if (const Index rest = rows - last; rest > 0) {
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
  const auto subtract_gram = [&](Multiplier& multiplier, View<Work> m) {
    multiplier.add_gram(y, m, Update::subtract);
  };
  while (std::isfinite(margin) && !squared_norm_is_under<Work>(std::max(guess, 1.0) + margin,
                                                               y.rows, y.parts, subtract_gram)) {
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

/// Y as QB + W, where Q is an orthonormal basis of the leading vectors, and B = Q*Y.
///
/// At small rank those vectors have singular values near 1, and W has a norm well under 1. If
/// ‖W‖₂² ≤ w < 1 ≤ s, then sI − YY* is positive if its Schur complement is, and that is at least
/// sI − BB* − C*C/(1 − w), where C = WB*. So only the small B and C need double precision, and a
/// coarse bound will do for W.
class Deflation {
 public:
  explicit Deflation(View<double> y) : y_(y) {}

  /// On ‖Y‖₂². None if it would be over by more than `accuracy`, or if W is not small.
  std::optional<double> squared_bound(View<double> leading, double accuracy) {
    if (!split(leading)) {
      return std::nullopt;
    }
    const double least = std::max(largest_eigenvalue_of_gram<double>(b()), 1.0);
    const double bound = std::max(largest_eigenvalue_of_gram<double>(b_and_c_.view()), 1.0);
    if (!(bound - least <= std::max(accuracy, (least - 1) / 8))) {
      return std::nullopt;
    }
    // More pieces take less time, and give a looser bound.
    for (const Index pieces : {4, 2}) {
      if (rest_is_small(pieces)) {
        return bound * (1 + static_cast<double>(leading.cols) * kEpsilon<double> *
                                product_error(y_.rows, y_.cols));
      }
    }
    return std::nullopt;
  }

 private:
  static constexpr double kRest = 0.8;  ///< w
  /// For the rounding of W, of its Gram matrix and of that one's factor to single precision.
  static constexpr double kSlack = 0.02;

  [[nodiscard]] View<double> b() const { return b_and_c_.view().columns(0, y_.cols); }

  /// Finds Q, and then B beside C*/√(1 − w). False if the leading vectors are dependent.
  bool split(View<double> leading) {
    const Index rank = leading.cols;
    const View<double> padded = q_.zeros(round_up(y_.rows, kPadding), rank, y_.parts);
    copy(leading, padded);
    for (Index count = 1; count <= rank; ++count) {
      const View<double> last = padded.columns(count - 1, 1);
      set_sum(last, 1 / std::sqrt(column_dot(last, last, 0)), last, 0, last);
      if (!orthonormalise_last(padded.columns(0, count))) {
        return false;
      }
    }
    const View<double> q = padded.block(0, 0, y_.rows, rank);
    const View<double> both = b_and_c_.resize(rank, y_.cols + y_.rows, y_.parts);
    multiplier_.multiply(adjoint(q), plain(y_), b());

    Planar<double> c;
    multiplier_.gram_times(y_, q, c.resize(y_.rows, rank, y_.parts));
    multiplier_.project(q, q, c.view(), Update::subtract);
    for (Index part = 0; part < y_.parts; ++part) {
      for (Index row = 0; row < y_.rows; ++row) {
        for (Index col = 0; col < rank; ++col) {
          both(col, y_.cols + row, part) =
              conjugate_sign(part) * c.view()(row, col, part) / std::sqrt(1 - kRest);
        }
      }
    }
    return true;
  }

  /// ‖W‖₂² is at most the sum of the squared norms of its pieces, which are bands of its rows.
  bool rest_is_small(Index pieces) {
    for (Index piece = 0; piece < pieces; ++piece) {
      const Index top = piece * y_.rows / pieces;
      const Index rows = (piece + 1) * y_.rows / pieces - top;
      Planar<float> q;
      Planar<float> slab;
      copy(q_.view().block(top, 0, rows, b().rows), q.resize(rows, b().rows, y_.parts));
      const auto subtract_gram = [&](Multiplier& multiplier, View<float> m) {
        for (Index col = 0; col < y_.cols; col += kSlabColumns) {
          const View<float> w = slab.resize(rows, std::min(kSlabColumns, y_.cols - col), y_.parts);
          copy(y_.block(top, col, rows, w.cols), w);
          multiplier.multiply(plain(q.view()), plain(b().columns(col, w.cols)), w,
                              Update::subtract);
          multiplier.add_gram(w, m, Update::subtract);
        }
      };
      if (!squared_norm_is_under<float>((kRest - kSlack) / static_cast<double>(pieces), rows,
                                        y_.parts, subtract_gram)) {
        return false;
      }
    }
    return true;
  }

  View<double> y_;
  Multiplier multiplier_;
  Planar<double> q_;
  Planar<double> b_and_c_;
};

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
  // Its few passes over Y must be cheap beside the Gram matrix.
  constexpr Index kRowsForEachVector = 16;
  if constexpr (std::is_same_v<Real, double>) {
    if (leading.cols > 0 && y.rows >= kRowsForEachVector * std::max(leading.cols, kPadding)) {
      if (const std::optional<double> squared = Deflation(y).squared_bound(leading, accuracy)) {
        return std::sqrt(*squared);
      }
    }
  }
  return accuracy >= 1e-4 ? spectral_bound_in<float>(y, leading, accuracy / 10)
                          : spectral_bound_in<double>(y, leading, accuracy);
}

template double spectral_bound(View<float>, View<double>, double);
template double spectral_bound(View<double>, View<double>, double);

}  // namespace qpcp::internal

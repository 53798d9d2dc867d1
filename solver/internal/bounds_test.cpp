#include "solver/internal/singular_shrinker.hpp"
#include "solver/internal/spectral_bound.hpp"
#include "tests/fields.hpp"

// The two norms that a duality gap rests on, against LAPACK's SVD.

namespace qpcp::test {
namespace {

class Bounds : public FieldTest {
 protected:
  static double spectral_norm(const arma::cube& x) { return arma::svd(real_embedding(x)).max(); }

  static double bound_of(const arma::cube& y, const arma::cube& leading, double accuracy) {
    const auto guess = leading.is_empty() ? internal::Planar<double>() : to_planar<double>(leading);
    return internal::spectral_bound(to_planar<double>(y).view(), guess.view(), accuracy);
  }
};

INSTANTIATE_TEST_SUITE_P(Fields, Bounds, kEveryField);

TEST_P(Bounds, SpectralBoundIsJustAboveTheNormWithOrWithoutAGuess) {
  const arma::cube left = random(131, 2);
  arma::cube y = times(left, random(2, 140)) + 0.3 * random(131, 140);
  y /= spectral_norm(y);
  for (const arma::cube& leading : {arma::cube(), left}) {
    for (const double accuracy : {1e-4, 1e-6, 1e-9}) {
      const double bound = bound_of(y, leading, accuracy);
      EXPECT_GE(bound, 1);
      EXPECT_LT(bound, 1 + accuracy);
    }
  }
}

// The guess is made of exact singular vectors, so a partial decomposition has no cause to go on.
TEST_P(Bounds, SpectralBoundHoldsWhenTheGuessMissesTheLargestValue) {
  arma::cube y(200, 400, dimension(GetParam()));
  arma::cube leading(200, 12, y.n_slices);
  for (arma::uword i = 0; i < leading.n_cols; ++i) {
    y(i, i, i % y.n_slices) = leading(i, i, 0) = 1;
  }
  y(150, 300, y.n_slices - 1) = 1.001;
  EXPECT_GE(bound_of(y, leading, 1e-6), 1.001);
  EXPECT_LT(bound_of(y, leading, 1e-6), 1.02);
}

// Each matrix is 300×320, with three singular values of 1 whose left vectors are the guess.
TEST_P(Bounds, SpectralBoundHoldsWhateverIsLeftBesideItsLeadingVectors) {
  arma::cube leading(300, 3, dimension(GetParam()));
  arma::cube known(300, 320, leading.n_slices);
  for (arma::uword i = 0; i < leading.n_cols; ++i) {
    known(100 * i, i, i % known.n_slices) = leading(100 * i, i, 0) = 1;
  }
  arma::cube noise = random(300, 320);
  for (arma::uword i = 0; i < leading.n_cols; ++i) {
    noise.row(100 * i).zeros();
    noise.col(i).zeros();
  }
  noise /= std::sqrt(static_cast<double>(noise.n_slices)) * (std::sqrt(300) + std::sqrt(320));
  const auto expect_tight = [&](const arma::cube& y, double norm, double accuracy) {
    const double bound = bound_of(y, leading, accuracy);
    EXPECT_GE(bound, norm);
    EXPECT_LT(bound, norm + std::max(accuracy, 2 * (norm - 1)));
  };
  for (const double rest : {0.3, 0.7, 0.95}) {
    expect_tight(known + rest * noise, 1, 1e-8);
  }
  // A row that is left shares the first one's right vector, and so raises the norm.
  arma::cube coupled = known;
  coupled(5, 0, coupled.n_slices - 1) = 1e-3;
  expect_tight(coupled, std::hypot(1, 1e-3), 1e-4);
  // Each band of rows has a small norm, but together they have one over 1.
  arma::cube spread = known;
  spread.slice(0).col(9).fill(1.01 / std::sqrt(297));
  for (arma::uword i = 0; i < leading.n_cols; ++i) {
    spread(100 * i, 9, 0) = 0;
  }
  EXPECT_GE(bound_of(spread, leading, 1e-6), 1.01 - 1e-12);
}

TEST_P(Bounds, NuclearBoundHoldsInEveryDecompositionAndPrecision) {
  arma::cube graded = random(40, 300);
  graded.each_slice([](arma::mat& slice) { slice.each_col() %= arma::logspace(0, -6, 40); });
  const arma::cube constant = 0.7 * arma::ones<arma::cube>(20, 9000, graded.n_slices);
  const arma::cube thin = times(random(130, 2), random(2, 300)) + 1e-4 * random(130, 300);
  for (const arma::cube& z : {graded, constant, thin}) {
    const double norm = frobenius(z);
    for (const auto& [decomposition, precision, share] :
         {std::tuple{Decomposition::automatic, Precision::single, 1e-2},
          {Decomposition::automatic, Precision::mixed, 1e-4},
          {Decomposition::gram, Precision::full, 1e-9},
          {Decomposition::svd, Precision::full, 1e-9}}) {
      const auto a = to_planar<double>(z);
      const internal::Shrinkage left =
          internal::SingularShrinker<double>(decomposition)
              .shrink(a.view(), {share * norm, norm, 1e-8 * norm, precision});
      // The triangle of a QR factorisation has the same singular values, and is far smaller.
      arma::mat q;
      arma::mat r;
      arma::qr_econ(q, r, real_embedding(to_cube(a.view())).t());
      const double truth = arma::accu(arma::svd(r)) / static_cast<double>(z.n_slices);
      EXPECT_GE(left.nuclear_bound, truth);
      EXPECT_LT(left.nuclear_bound, 1.01 * truth);
    }
  }
}

}  // namespace
}  // namespace qpcp::test

#include "solver/internal/folding.hpp"

#include "tests/fields.hpp"

namespace qpcp::test {
namespace {

constexpr arma::uword kLength = 8 * internal::kFoldRows + 77;

class Folding : public FieldTest {
 protected:
  /// Rows of zeros change nothing but the way in which a matrix is stored.
  static void expect_as_unfolded(const arma::cube& x, PcpOptions options, double tolerance) {
    options.lambda = 0.02;
    options.max_iterations = 25;
    ASSERT_TRUE(internal::fold_for(x.n_rows, x.n_cols, x.n_slices));
    const auto folded = pursue_cube(x, options);

    const auto widened = [&](const auto& narrow) {
      return narrow.is_empty() ? narrow : arma::resize(narrow, internal::kPadding, x.n_cols).eval();
    };
    options.weights = widened(options.weights);
    const auto plain =
        pursue_cube(arma::resize(x, internal::kPadding, x.n_cols, x.n_slices), options);
    EXPECT_LT(relative_error(folded.low_rank, plain.low_rank.rows(0, x.n_rows - 1)), tolerance);
    EXPECT_LT(relative_error(folded.sparse, plain.sparse.rows(0, x.n_rows - 1)), tolerance);
  }

  arma::cube thin(arma::uword side) {
    const auto [low_rank, sparse] = planted(side, kLength);
    return low_rank + sparse;
  }
};

INSTANTIATE_TEST_SUITE_P(Fields, Folding, kEveryField);

TEST_P(Folding, GivesTheRoundsOfEveryLoop) {
  PcpOptions options;
  options.weights = 0.5 + moduli(random(5, kLength));
  expect_as_unfolded(thin(5), options, 1e-8);
  options = profile_options(Profile::optimal);
  options.precision = Precision::full;
  expect_as_unfolded(thin(4), options, 1e-8);
  options = profile_options(Profile::fast);
  options.order = UpdateOrder::low_rank_first;
  expect_as_unfolded(thin(3), options, 1e-3);
}

TEST_P(Folding, TakesRowsThatAreRepeatedTinyOrZero) {
  arma::cube x = thin(6);
  x.each_slice([](arma::mat& slice) {
    slice.row(0).zeros();
    slice.row(2) = slice.row(1);
    slice.row(4) *= 1e-170;
    slice.head_cols(600).zeros();
  });
  expect_as_unfolded(x, {}, 1e-8);
}

TEST_P(Folding, ATallMatrixIsSolvedAsItsTransposeIs) {
  const arma::cube x = thin(3);
  PcpOptions options;
  options.observed = flags(3, kLength, 0.9);
  const auto wide = pursue_cube(x, options);
  arma::inplace_trans(options.observed);
  const auto tall = pursue_cube(conjugate_transpose(x), options);
  EXPECT_LT(relative_error(conjugate_transpose(tall.low_rank), wide.low_rank), 1e-12);
  const auto nonzeros = static_cast<double>(arma::accu(moduli(tall.sparse) > 0));
  EXPECT_NEAR(tall.summary.iterations.back().sparsity, nonzeros / (3 * kLength), 1e-3);
}

TEST_P(Folding, TheGapIsATrueBound) {
  const arma::cube x = thin(4);
  const auto objective = [&](const PcpResult<arma::cube>& result) {
    return nuclear_norm(result.low_rank) +
           result.summary.lambda * arma::accu(moduli(x - result.low_rank));
  };
  const auto proved = pursue_cube(x, profile_options(Profile::optimal));
  EXPECT_LE(proved.summary.duality_gap, 1e-5);
  for (const Profile profile : {Profile::exact, Profile::fast}) {
    const auto quick = pursue_cube(x, profile_options(profile));
    EXPECT_GE(quick.summary.duality_gap, 1 - objective(proved) / objective(quick));
    EXPECT_GE(proved.summary.duality_gap, 1 - objective(quick) / objective(proved));
  }
}

}  // namespace
}  // namespace qpcp::test

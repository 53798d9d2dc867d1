#include "qpcp/compute/parallel.hpp"
#include "qpcp/solver/proximal.hpp"
#include "solver/internal/singular_shrinker.hpp"
#include "tests/fields.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

class Partial : public FieldTest {
 protected:
  static constexpr arma::uword kRows = 260;
  static constexpr arma::uword kCols = 280;

  /// These singular values on the diagonal, each times another unit of the field.
  static arma::cube diagonal(const arma::vec& sigma) {
    arma::cube z(kRows, kCols, dimension(GetParam()));
    for (arma::uword i = 0; i < sigma.n_elem; ++i) {
      z(i, i, i % z.n_slices) = sigma[i];
    }
    return z;
  }

  /// Shrinks by 1, from where the last call left off, and returns the error.
  double error_of_shrinking(const arma::cube& z, const arma::cube& truth) {
    const auto planar = to_planar<double>(z);
    shrinker_.shrink(planar.view(), {1, frobenius(z), 1e-7, Precision::mixed});
    return frobenius(to_cube(planar.view()) - truth);
  }

  double error_of_shrinking(const arma::vec& sigma) {
    return error_of_shrinking(diagonal(sigma), diagonal(arma::clamp(sigma - 1, 0, 1e9)));
  }

  [[nodiscard]] bool only_partial() { return shrinker_.timings().gram == 0; }

 private:
  internal::SingularShrinker<double> shrinker_{Decomposition::automatic};
};

INSTANTIATE_TEST_SUITE_P(Fields, Partial, kEveryField);

TEST_P(Partial, KeepsItsErrorUnderAThousandthOfTheThresholdAsTheMatrixMoves) {
  arma::cube z = 0.05 * times(random(kRows, 4), random(4, kCols));
  for (int round = 0; round < 3; ++round) {
    z += 0.004 * random(kRows, kCols);
    const arma::cube truth = in_own_type(z, [](const auto& x) {
      return to_cube(shrink_singular_values(x, 1, Decomposition::gram));
    });
    EXPECT_LT(error_of_shrinking(z, truth), 2e-3);  // Four triplets
  }
  EXPECT_TRUE(only_partial());
}

TEST_P(Partial, FindsAValueRepeatedMoreOftenThanItsFirstBlockIsWide) {
  EXPECT_LT(error_of_shrinking(5 * arma::ones(11)), 1e-3);
  EXPECT_TRUE(only_partial());
}

TEST_P(Partial, FindsANewValueAtRightAnglesToTheLastRound) {
  arma::vec sigma(kRows);
  sigma.head(12) = arma::linspace(0.5, 0.1, 12);
  sigma.head(2) = arma::vec{9, 4};
  EXPECT_LT(error_of_shrinking(sigma), 1e-3);
  sigma[200] = 3;
  EXPECT_LT(error_of_shrinking(sigma), 1e-3);
  EXPECT_TRUE(only_partial());
}

TEST_P(Partial, ShrinksToZeroWhatIsBelowTheThreshold) {
  EXPECT_EQ(error_of_shrinking(arma::vec{0.5, 0.2}), 0);
  EXPECT_EQ(error_of_shrinking(arma::vec{0}), 0);
  EXPECT_TRUE(only_partial());
}

TEST_P(Partial, GivesWayWhenTheRankIsLarge) {
  EXPECT_LT(error_of_shrinking(arma::linspace(3, 0, kRows)), 1e-3);
  EXPECT_FALSE(only_partial());
}

TEST_P(Partial, RecoversPlantedPartsAloneToAnyToleranceOnAnyNumberOfCores) {
  const auto [low_rank, sparse] = planted(kCols, kRows);
  const arma::cube x = low_rank + sparse;
  PcpOptions options = profile_options(Profile::exact);
  options.tolerance = 1e-11;
  const auto result = pursue_cube(x, options);
  EXPECT_EQ(result.summary.timings.gram + result.summary.timings.svd, 0);
  EXPECT_EQ(result.summary.iterations.back().rank, kRank);
  EXPECT_LT(relative_error(result.low_rank, low_rank), 1e-10);
  with_cores(1,
             [&] { EXPECT_EQ(frobenius(pursue_cube(x, options).low_rank - result.low_rank), 0); });
}

TEST_P(Partial, FollowsTheWholeDecompositionUntilTheRankOutgrowsIt) {
  const auto [low_rank, sparse] = planted(kRows, kCols);
  const arma::cube x = low_rank + sparse + 0.3 * random(kRows, kCols);
  PcpOptions options;
  options.observed = flags(kRows, kCols, 0.98);
  options.max_iterations = 12;
  const auto chosen = pursue_cube(x, options);
  options.decomposition = Decomposition::gram;
  const auto whole = pursue_cube(x, options);
  EXPECT_GT(chosen.summary.timings.partial, 0);
  EXPECT_GT(chosen.summary.timings.gram, 0);
  EXPECT_EQ(whole.summary.timings.partial, 0);
  EXPECT_EQ(chosen.summary.iterations.back().rank, whole.summary.iterations.back().rank);
  EXPECT_LT(relative_error(chosen.low_rank, whole.low_rank), 1e-6);
}

TEST(PartialLimit, AWholeDecompositionPastTheLimitIsRefused) {
  internal::SingularShrinker<double> shrinker(Decomposition::gram);
  const internal::View<double> never_read{nullptr, kMaxShorterSide + 1, kMaxShorterSide + 1};
  EXPECT_NO_THROW(validate_size(never_read.rows, never_read.cols));
  EXPECT_THAT(error_of([&] {
                shrinker.shrink(never_read, {1, 1, 1, Precision::full});
              }),
              HasSubstr("shorter side of 8193 is past the limit of 8192"));
}

}  // namespace
}  // namespace qpcp::test

#include "qpcp/solver/proximal.hpp"
#include "tests/fields.hpp"
#include "tests/support.hpp"

// Entries that are weighted, missing or huge.

namespace qpcp::test {
namespace {

/// Options, and the relative error to which they recover a planted matrix.
struct Setting {
  PcpOptions options;
  double error;
};

/// Both orders in each precision, and with extrapolation.
std::vector<Setting> every_setting() {
  PcpOptions single;
  single.precision = Precision::single;
  single.tolerance = 1e-5;
  std::vector<Setting> settings{{{}, 1e-5},
                                {profile_options(Profile::exact), 1e-5},
                                {single, 1e-3},
                                {profile_options(Profile::fast), 5e-2}};
  for (Setting setting : std::vector(settings)) {
    setting.options.order = UpdateOrder::low_rank_first;
    settings.push_back(setting);
  }
  return settings;
}

arma::cube scaled(arma::cube x, const arma::mat& factors) {
  x.each_slice() %= factors;
  return x;
}

class Entries : public FieldTest {};

INSTANTIATE_TEST_SUITE_P(Fields, Entries, kEveryField);

// Any Y with ‖Y‖₂ ≤ 1 and |y| ≤ λw bounds the objective from below by ⟨Y, X⟩. At a constant μ, Y is
// the sum of μ times the residuals; it is rebuilt here from the public operators.
TEST_P(Entries, WeightedSolutionClosesTheDualityGap) {
  constexpr double kLambda = 0.3;
  for (const auto& [rows, cols] : {std::pair{11, 7}, {7, 11}}) {
    const arma::cube x = random(rows, cols);
    PcpOptions options;
    options.weights = 0.2 + arma::square(random(rows, cols).slice(0));
    options.weights(2, 3) = 0;
    options.observed = flags(rows, cols, 0.9);
    const arma::mat seen = arma::conv_to<arma::mat>::from(options.observed);
    const arma::mat bounds = kLambda * options.weights % seen;

    arma::cube a = 0 * x;
    arma::cube y = 0 * x;
    for (int round = 0; round < 500; ++round) {
      const arma::cube t = x - a + y;
      const arma::cube z = a + scaled(t, arma::clamp(bounds / (moduli(t) + 1e-300), 0, 1));
      a = in_own_type(z, [](const auto& m) { return to_cube(shrink_singular_values(m, 1)); });
      y = z - a;
    }
    y = scaled(y, arma::clamp(bounds / (moduli(y) + 1e-300), 0, 1));
    const double lower_bound = arma::accu(y % x) / std::max(1.0, arma::norm(real_embedding(y)));

    options.lambda = kLambda;
    options.rho = 1.01;
    options.tolerance = 1e-8;
    options.max_iterations = 3000;
    for (const UpdateOrder order : {UpdateOrder::sparse_first, UpdateOrder::low_rank_first}) {
      options.order = order;
      const auto result = pursue_cube(x, options);
      const double objective =
          nuclear_norm(result.low_rank) + arma::accu(bounds % moduli(x - result.low_rank));
      EXPECT_NEAR(objective, lower_bound, 1e-5 * objective);
      EXPECT_NEAR(result.summary.iterations.back().objective, objective, 1e-6 * objective);
      EXPECT_LT(frobenius(scaled(x - result.low_rank, seen) - result.sparse), 1e-6);
    }
  }
}

TEST_P(Entries, EqualWeightsActAsLambda) {
  const arma::cube x = random(30, 20);
  for (auto [options, error] : every_setting()) {
    options.k = 1.5;
    const arma::cube unweighted = pursue_cube(x, options).sparse;
    options.k = 0.75;
    options.weights = 2 * arma::ones(30, 20);
    EXPECT_EQ(frobenius(pursue_cube(x, options).sparse - unweighted), 0);
  }
}

TEST_P(Entries, WeightsRescueARecoveryWithTooManyOutliers) {
  const arma::mat support = arma::conv_to<arma::mat>::from(flags(70, 50, 0.4));
  const arma::cube low_rank = planted(70, 50).first;
  const arma::cube x = low_rank + scaled(3 + random(70, 50), support);
  EXPECT_GT(relative_error(pursue_cube(x).low_rank, low_rank), 0.1);
  for (auto [options, error] : every_setting()) {
    options.weights = 4 - 3.9 * support;
    options.rho = 1.2;
    EXPECT_LT(relative_error(pursue_cube(x, options).low_rank, low_rank), error);
  }
}

TEST_P(Entries, RecoversPlantedPartsWithAFifthMissing) {
  for (const auto& [rows, cols] : {std::pair{120, 80}, {80, 120}}) {
    const auto [low_rank, sparse] = planted(rows, cols);
    const arma::uchar_mat observed = flags(rows, cols, 0.8);
    const arma::mat seen = arma::conv_to<arma::mat>::from(observed);
    const arma::cube x =
        scaled(low_rank + sparse, arma::mat(seen).replace(0, NAN));  // NaN in the gaps
    for (auto [options, error] : every_setting()) {
      options.observed = observed;
      const auto result = pursue_cube(x, options);
      EXPECT_EQ(result.summary.termination, Termination::converged);
      EXPECT_LT(relative_error(result.low_rank, low_rank), error);
      EXPECT_LT(relative_error(result.sparse, scaled(sparse, seen)), error);
      EXPECT_EQ(frobenius(scaled(result.sparse, 1 - seen)), 0);
      EXPECT_NEAR(result.summary.lambda, 1 / std::sqrt(arma::accu(seen) / 80), 1e-15);
    }
  }
}

TEST_P(Entries, WhatAMissingEntryHoldsDoesNotMatter) {
  arma::cube x = random(9, 12);
  PcpOptions options;
  options.observed.ones(9, 12);
  EXPECT_EQ(frobenius(pursue_cube(x, options).low_rank - pursue_cube(x).low_rank), 0);
  options.observed(4, 5) = 0;
  const arma::cube low_rank = pursue_cube(x, options).low_rank;
  for (const double value : {1e300, -arma::datum::inf}) {
    x(4, 5, x.n_slices - 1) = value;
    const auto result = pursue_cube(x, options);
    EXPECT_EQ(frobenius(result.low_rank - low_rank), 0);
    EXPECT_FALSE(result.summary.huge_entry);
  }
}

TEST_P(Entries, OneHugeEntryOfAnySizeHidesNothing) {
  const auto [low_rank, sparse] = planted(70, 50);
  EXPECT_FALSE(pursue_cube(low_rank + sparse).summary.huge_entry);
  for (const double value : {-99999.0, 1e20, -1.7e308}) {
    arma::cube x = low_rank + sparse;
    x(3, 4, x.n_slices - 1) = value;
    for (const auto& [options, error] : every_setting()) {
      const auto result = pursue_cube(x, options);
      EXPECT_EQ(result.summary.termination, Termination::converged);
      EXPECT_LT(relative_error(result.low_rank, low_rank), error) << value;
      EXPECT_NEAR(result.sparse(3, 4, x.n_slices - 1) / value, 1, 1e-3);
      const HugeEntry huge = result.summary.huge_entry.value_or(HugeEntry{});
      EXPECT_EQ(std::tuple(huge.row, huge.col, huge.separated), std::tuple(3, 4, true));
      EXPECT_NEAR(huge.modulus / std::abs(value), 1, 1e-6);
    }
  }
}

TEST_P(Entries, HugeEntriesOfManySizesHideNothing) {
  const arma::cube low_rank = planted(60, 90).first;
  arma::cube x = low_rank;
  const arma::uvec places = arma::find(flags(60, 90, 0.02));
  for (arma::uword i = 0; i < places.n_elem; ++i) {
    x.slice(i % x.n_slices)(places[i]) = std::pow(-10.0, i + 1);
  }
  const auto result = pursue_cube(x);
  EXPECT_LT(relative_error(result.low_rank, low_rank), 1e-5);
  EXPECT_NEAR(result.summary.iterations.back().objective / result.summary.lambda,
              arma::accu(arma::abs(x)), 1e-9 * arma::abs(x).max());
}

TEST_P(Entries, HugeEntriesThatBelongToTheLowRankPartStayThereAndAreReported) {
  for (const double value : {-9999.0, 1e20}) {
    arma::cube x = random(40, 60);
    x.slice(0).submat(0, 0, 19, 29).fill(value);
    const auto result = pursue_cube(x);
    EXPECT_LT(relative_error(result.low_rank, x), 1e-3);
    EXPECT_FALSE(result.summary.huge_entry.value_or(HugeEntry{.separated = true}).separated);
  }
}

// Such a column is cheaper in E. With A first the loop may stop short of that, but must say so.
TEST_P(Entries, AColumnOfFillValuesIsSeparatedOrReported) {
  const arma::cube low_rank = planted(40, 120).first;
  for (const double value : {1e7, 9.97e36}) {
    arma::cube x = low_rank;
    x.slice(0).col(0).fill(value);
    for (auto [options, error] : every_setting()) {
      const auto result = pursue_cube(x, options);
      ASSERT_TRUE(result.summary.huge_entry);
      const bool separated = result.summary.huge_entry.value_or(HugeEntry{}).separated;
      EXPECT_TRUE(separated || options.order == UpdateOrder::low_rank_first);
      if (separated) {
        EXPECT_LT(relative_error(result.low_rank.cols(1, 119), low_rank.cols(1, 119)), 0.2);
      }
    }
  }
}

TEST(EntriesArguments, AreChecked) {
  const arma::mat x(2, 3, arma::fill::ones);
  PcpOptions options;
  const auto error = [&] { return error_of([&] { pcp(x, options); }); };
  options.weights.ones(3, 2);
  EXPECT_EQ(error(), "weights is 3×2, but must be empty or 2×3 like the matrix");
  options.weights = {{1, 1, 1}, {1, 1, -2}};
  EXPECT_EQ(error(), "weights(1, 2) is -2, but must be at least 0 and finite");
  options.weights.reset();
  options.observed.ones(2, 2);
  EXPECT_THAT(error(), HasSubstr("observed is 2×2"));
  options.observed.zeros(2, 3);
  EXPECT_EQ(error(), "every entry is missing");
}

}  // namespace
}  // namespace qpcp::test

#include "qpcp/compute/parallel.hpp"
#include "qpcp/solver/noise.hpp"
#include "tests/fields.hpp"
#include "tests/support.hpp"

// The profile `optimal`, and the duality gap of both loops. tests/python/test_optimum.py holds them
// against CVXPY.

namespace qpcp::test {
namespace {

class Optimum : public FieldTest {
 protected:
  static PcpOptions optimal(double gap = 1e-5) {
    PcpOptions options = profile_options(Profile::optimal);
    options.gap = gap;
    return options;
  }

  /// ‖A‖_* + λ·Σ w|x − a| over the observed entries.
  static double objective(const arma::cube& x, const PcpResult<arma::cube>& result,
                          const PcpOptions& options = {}) {
    arma::mat penalties = moduli(x - result.low_rank);
    if (!options.weights.is_empty()) {
      penalties %= options.weights;
    }
    penalties(arma::find(options.observed == 0)).zeros();
    return nuclear_norm(result.low_rank) + result.summary.lambda * arma::accu(penalties);
  }

  /// A diagonal matrix of random numbers of modulus 1.
  arma::cube unit_phases(arma::uword size) {
    arma::cube phases = random(size, size);
    const arma::mat scale = arma::eye(size, size) / moduli(phases);
    phases.each_slice() %= scale;
    return phases;
  }

  /// The solution for `change(x)` must be `change` of that for x.
  template <typename Change>
  void expect_to_commute(const Change& change) {
    const arma::cube x = random(9, 14);
    const auto plain = pursue_cube(x, optimal(1e-9));
    const auto changed = pursue_cube(change(x), optimal(1e-9));
    EXPECT_EQ(changed.summary.termination, Termination::converged);
    EXPECT_LT(relative_error(changed.low_rank, change(plain.low_rank)), 1e-4);
  }
};

INSTANTIATE_TEST_SUITE_P(Fields, Optimum, kEveryField);

TEST_P(Optimum, CommutesWithScaling) {
  for (const double factor : {-3.7, 1e-100, 1e100}) {
    expect_to_commute([&](const arma::cube& x) { return arma::cube(factor * x); });
  }
}

TEST_P(Optimum, CommutesWithTheConjugateTranspose) {
  expect_to_commute(conjugate_transpose);
}

TEST_P(Optimum, CommutesWithPermutations) {
  arma::arma_rng::set_seed(1);
  const arma::uvec rows = arma::randperm(9);
  const arma::uvec cols = arma::randperm(14);
  expect_to_commute([&](arma::cube x) {
    x.each_slice([&](arma::mat& slice) { slice = arma::mat(slice(rows, cols)); });
    return x;
  });
}

TEST_P(Optimum, CommutesWithUnitPhasesOfRowsAndColumns) {
  const arma::cube left = unit_phases(9);
  const arma::cube right = unit_phases(14);
  expect_to_commute([&](const arma::cube& x) { return times(times(left, x), right); });
}

TEST_P(Optimum, EverySolvesGapIsAtLeastItsDistanceFromTheBestKnown) {
  std::vector<PcpOptions> ways{PcpOptions{}, profile_options(Profile::exact),
                               profile_options(Profile::fast), optimal(), optimal(1e-2)};
  ways.push_back(profile_options(Profile::fast));
  ways.back().order = UpdateOrder::low_rank_first;
  for (const int rounds : {1, 5, 40}) {
    for (PcpOptions options : {PcpOptions{}, optimal()}) {
      options.max_iterations = rounds;
      ways.push_back(options);
    }
  }
  for (int problem = 0; problem < 4; ++problem) {
    const auto [low_rank, sparse] = planted(21, 13);
    const arma::cube x = low_rank + sparse + 0.3 * problem * random(21, 13);
    const arma::mat weights = problem % 2 == 0 ? arma::mat() : moduli(random(21, 13));
    const arma::uchar_mat observed = problem < 2 ? arma::uchar_mat() : flags(21, 13, 0.8);
    const auto solve = [&](PcpOptions options) {
      options.weights = weights;
      options.observed = observed;
      const auto result = pursue_cube(x, options);
      return std::pair{objective(x, result, options), result.summary.duality_gap};
    };
    const auto [best, least_gap] = solve(optimal(1e-8));
    EXPECT_LE(least_gap, 1e-8);
    for (const PcpOptions& options : ways) {
      const auto [value, gap] = solve(options);
      EXPECT_GE(gap, 1 - best / value)
          << "problem " << problem << ", way " << &options - ways.data();
      EXPECT_LE(gap, 1);
    }
  }
}

TEST_P(Optimum, IsReachedWhereThePapersLoopFreezes) {
  const arma::cube x = 7 * arma::ones<arma::cube>(100, 3, dimension(GetParam()));
  const auto frozen = pursue_cube(x);
  EXPECT_GT(frozen.summary.duality_gap, kLargeGap);
  const auto result = pursue_cube(x, optimal());
  EXPECT_EQ(result.summary.termination, Termination::converged);
  EXPECT_LE(result.summary.duality_gap, 1e-5);
  EXPECT_LT(relative_error(result.low_rank, x), 1e-6);
  EXPECT_EQ(frobenius(result.sparse), 0);
}

TEST_P(Optimum, ReportsThePartsThatItReturns) {
  const arma::cube x = random(25, 18);
  const auto result = pursue_cube(x, optimal());
  const IterationSummary& last = result.summary.iterations.back();
  EXPECT_LT(last.primal_residual, 1e-7);
  EXPECT_NEAR(last.primal_residual, relative_error(result.low_rank + result.sparse, x), 1e-13);
  EXPECT_EQ(last.rank, arma::rank(real_embedding(result.low_rank), 1e-11) / x.n_slices);
  EXPECT_DOUBLE_EQ(last.sparsity, static_cast<double>(arma::accu(moduli(result.sparse) > 0)) / 450);
  EXPECT_NEAR(last.objective / objective(x, result), 1, 1e-6);
  EXPECT_TRUE(std::ranges::is_sorted(result.summary.iterations, std::greater(),
                                     &IterationSummary::duality_gap));
}

TEST_P(Optimum, IsProvedFromPartialDecompositionsAloneOnAnyNumberOfCores) {
  const auto [low_rank, sparse] = planted(270, 260);
  const arma::cube x = low_rank + sparse;
  const auto result = pursue_cube(x, optimal());
  EXPECT_EQ(result.summary.timings.gram + result.summary.timings.svd, 0);
  EXPECT_LE(result.summary.duality_gap, 1e-5);
  EXPECT_LT(relative_error(result.low_rank, low_rank), 1e-6);
  with_cores(1, [&] {
    const auto serial = pursue_cube(x, optimal());
    EXPECT_EQ(frobenius(serial.low_rank - result.low_rank), 0);
    EXPECT_EQ(serial.summary.duality_gap, result.summary.duality_gap);
  });
}

TEST_P(Optimum, SaysWhenItDidNotGetThereAndStillEndsFeasible) {
  const arma::cube x = random(12, 17);
  PcpOptions options = optimal(1e-15);
  options.max_iterations = 300;
  const auto result = pursue_cube(x, options);
  EXPECT_EQ(result.summary.termination, Termination::iteration_limit);
  EXPECT_LE(result.summary.iterations.size(), 300);
  EXPECT_GT(result.summary.duality_gap, 1e-15);
  EXPECT_LT(result.summary.duality_gap, 1e-5);
  EXPECT_LT(relative_error(result.low_rank + result.sparse, x), 1e-7);

  options.callback = [](const IterationSummary& round) {
    return round.iteration == 50 ? Progress::cancel : Progress::proceed;
  };
  const PcpSummary cancelled = pursue_cube(x, options).summary;
  EXPECT_EQ(cancelled.termination, Termination::cancelled);
  EXPECT_EQ(cancelled.iterations.size(), 50);
}

// Most rounds report the A that they start from, and a candidate is set aside for a while.
TEST_P(Optimum, ReportsThePartsThatItReturnsWhereverItIsStopped) {
  const arma::cube x = random(12, 17);
  const double best = objective(x, pursue_cube(x, optimal()));
  PcpOptions options = optimal(1e-3);
  const auto whole = static_cast<int>(pursue_cube(x, options).summary.iterations.size());
  for (int rounds = 1; rounds <= whole; ++rounds) {
    options.callback = [&](const IterationSummary& round) {
      return round.iteration == rounds ? Progress::cancel : Progress::proceed;
    };
    const auto result = pursue_cube(x, options);
    const IterationSummary& last = result.summary.iterations.back();
    EXPECT_EQ(last.iteration, rounds);
    EXPECT_NEAR(last.primal_residual, relative_error(result.low_rank + result.sparse, x), 1e-12);
    EXPECT_GE(result.summary.duality_gap, 1 - best / objective(x, result));
  }
}

// Beside such an entry, any A at all would be within 1e-5 of the objective.
TEST_P(Optimum, IsNotHiddenByAHugeEntry) {
  arma::cube x = random(15, 20);
  x(3, 4, 0) = 100;
  const arma::cube expected = pursue_cube(x, optimal(1e-8)).low_rank;
  for (const double huge : {1e8, 1e30}) {
    x(3, 4, 0) = huge;
    const auto result = pursue_cube(x, optimal());
    EXPECT_EQ(result.summary.termination, Termination::converged);
    EXPECT_LT(relative_error(result.low_rank, expected), 0.01);
  }
  PcpOptions all_low_rank = optimal();
  all_low_rank.lambda = 3;
  EXPECT_EQ(pursue_cube(x, all_low_rank).summary.termination, Termination::converged);
}

TEST_P(Optimum, StablePcpFindsThePlantedRankAndTheNoiseLevel) {
  const auto [low_rank, sparse] = planted(70, 90);
  const arma::cube x = low_rank + sparse + 0.1 * random(70, 90);
  EXPECT_TRUE(pursue_cube(x).summary.diagnosis.noisy);
  for (const arma::uchar_mat& observed : {arma::uchar_mat(), flags(70, 90, 0.8)}) {
    PcpOptions options = optimal();
    options.observed = observed;
    options.noise = in_own_type(x, [&](const auto& m) { return estimate_noise(m, observed); });
    EXPECT_NEAR(options.noise, 0.1, 0.01);
    const auto result = pursue_cube(x, options);
    EXPECT_LE(result.summary.duality_gap, 1e-5);
    EXPECT_EQ(result.summary.iterations.back().rank, kRank);
    EXPECT_FALSE(result.summary.diagnosis.noisy);
    EXPECT_LT(relative_error(result.low_rank, low_rank), 0.05);
  }
  EXPECT_LT(in_own_type(low_rank + sparse, [](const auto& m) { return estimate_noise(m); }), 1e-5);
}

TEST_P(Optimum, DiagnosesALargeMeanAndUnequalScalesButNotOutliers) {
  const auto [low_rank, sparse] = planted(60, 40);
  arma::cube x = low_rank + 1000 * sparse;
  const Diagnosis sound = pursue_cube(x).summary.diagnosis;
  EXPECT_FALSE(sound.noisy || sound.mean_ratio || sound.scale_ratio);
  EXPECT_GT(pursue_cube(x + 1e9).summary.diagnosis.mean_ratio, 1e8);
  x.col(7) *= 1e4;
  EXPECT_GT(pursue_cube(x).summary.diagnosis.scale_ratio, 1e3);
}

// Columns this unequal leave the objective nearly flat, which only deep falls of μ cross in time.
TEST_P(Optimum, IsReachedWithColumnsOfVeryUnequalScale) {
  for (int problem = 0; problem < 4; ++problem) {
    const auto [low_rank, sparse] = planted(33, 9);
    arma::cube x = low_rank + sparse;
    x.each_slice(
        [](arma::mat& slice) { slice.each_row() %= arma::logspace<arma::rowvec>(-3, 3, 9); });
    EXPECT_EQ(pursue_cube(x, optimal()).summary.termination, Termination::converged);
  }
}

TEST(OptimumOptions, ThoseOfOneLoopAreRefusedInTheOther) {
  PcpOptions options;
  options.noise = 0.5;
  EXPECT_THAT(error_of([&] { validate(options); }), HasSubstr("choose the profile optimal"));
  options.gap = 0;
  EXPECT_EQ(error_of([&] { validate(options); }), "gap is 0, but must be above 0 and below 1");
  options = profile_options(Profile::fast);
  options.gap = 1e-3;
  EXPECT_THAT(error_of([&] { validate(options); }), HasSubstr("for the paper's loop"));
  EXPECT_THAT(error_of([] { estimate_noise(arma::mat(3, 50)); }),
              HasSubstr("3×50 matrix is too small"));
}

}  // namespace
}  // namespace qpcp::test

#include "qpcp/solver/pcp.hpp"

#include "qpcp/compute/parallel.hpp"
#include "qpcp/solver/proximal.hpp"
#include "tests/fields.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

class Pcp : public FieldTest {};

INSTANTIATE_TEST_SUITE_P(Fields, Pcp, kEveryField);

TEST_P(Pcp, RecoversPlantedPartsTallAndWide) {
  for (const auto& [rows, cols] : {std::pair{120, 70}, {70, 120}}) {
    const auto [low_rank, sparse] = planted(rows, cols);
    for (const UpdateOrder order : {UpdateOrder::sparse_first, UpdateOrder::low_rank_first}) {
      for (const Precision precision : {Precision::full, Precision::mixed}) {
        PcpOptions options;
        options.order = order;
        options.precision = precision;
        const auto result = pursue_cube(low_rank + sparse, options);
        EXPECT_EQ(result.summary.termination, Termination::converged);
        EXPECT_EQ(result.summary.iterations.back().rank, kRank);
        EXPECT_LT(frobenius(result.low_rank - low_rank), 1e-6 * frobenius(low_rank));
        EXPECT_LT(frobenius(result.sparse - sparse), 1e-6 * frobenius(sparse));
      }
    }
  }
}

TEST_P(Pcp, GivesTheSameAnswerForAMatrixThatItMayFree) {
  const arma::cube x = random(20, 30);
  const arma::cube sparse =
      in_own_type(x, [](auto matrix) { return to_cube(pcp(std::move(matrix)).sparse); });
  EXPECT_EQ(frobenius(sparse - pursue_cube(x).sparse), 0);
}

TEST_P(Pcp, ReachesTolerancesBeyondTheGramPath) {
  const auto [low_rank, sparse] = planted(60, 80);
  PcpOptions options;
  options.tolerance = 1e-13;
  const auto result = pursue_cube(low_rank + sparse, options);
  EXPECT_GT(result.summary.timings.svd, 0);
  EXPECT_LT(frobenius(result.low_rank - low_rank), 1e-11 * frobenius(low_rank));
}

TEST_P(Pcp, SinglePrecisionReachesItsLeastTolerance) {
  const auto [low_rank, sparse] = planted(70, 120);
  PcpOptions options;
  options.precision = Precision::single;
  options.tolerance = kSinglePrecisionTolerance;
  const auto result = pursue_cube(low_rank + sparse, options);
  EXPECT_EQ(result.summary.termination, Termination::converged);
  EXPECT_LT(frobenius(result.low_rank - low_rank), 1e-4 * frobenius(low_rank));
}

TEST_P(Pcp, ExtrapolationLandsNearerTheConvergedAnswer) {
  const arma::cube x = times(random(40, 40), random(40, 110));
  const arma::cube converged = pursue_cube(x).sparse;
  PcpOptions options;
  options.tolerance = 1e-3;
  const double plain_error = frobenius(pursue_cube(x, options).sparse - converged);
  options.extrapolate = true;
  const auto result = pursue_cube(x, options);
  EXPECT_LT(frobenius(result.sparse - converged), plain_error);
  EXPECT_LT(frobenius(x - result.low_rank - result.sparse), 1e-14 * frobenius(x));
}

TEST_P(Pcp, ExtrapolatesFromTheLatestSparsePartThatNeedsNoFurtherDecomposition) {
  const arma::cube x = random(20, 45);
  for (const UpdateOrder order : {UpdateOrder::sparse_first, UpdateOrder::low_rank_first}) {
    PcpOptions options;
    options.order = order;
    const auto sparse_after = [&](int rounds) {
      PcpOptions limited = options;
      limited.max_iterations = rounds;
      return pursue_cube(x, limited).sparse;
    };
    PcpOptions early = options;
    early.tolerance = 1e-2;
    early.extrapolate = true;
    const auto result = pursue_cube(x, early);
    const int latest =
        result.summary.iterations.back().iteration + (order == UpdateOrder::sparse_first ? 1 : 0);
    const arma::cube step = sparse_after(latest) - sparse_after(latest - 1);
    EXPECT_LT(frobenius(sparse_after(latest) + step / (options.rho - 1) - result.sparse),
              1e-12 * frobenius(x));
  }
}

// The loop as pcp.hpp states it, from the public operators.
TEST_P(Pcp, FollowsTheStatedIterationAndReportsIt) {
  const arma::cube x = 37 * random(14, 9);
  const double lambda = 1.2 / std::sqrt(14);
  const double norm = arma::norm(real_embedding(x));
  for (const UpdateOrder order : {UpdateOrder::sparse_first, UpdateOrder::low_rank_first}) {
    PcpOptions options;
    options.k = 1.2;
    options.rho = 1.4;
    options.order = order;
    options.max_iterations = 6;
    const auto result = pursue_cube(x, options);
    EXPECT_EQ(result.summary.termination, Termination::iteration_limit);
    ASSERT_EQ(result.summary.iterations.size(), 6);

    arma::cube a = 0 * x;
    arma::cube e = 0 * x;
    arma::cube y = x / std::max(norm, moduli(x).max() / lambda);
    double mu = 1.25 / norm;
    const auto update_e = [&] {
      e = in_own_type(x - a + y / mu,
                      [&](const auto& z) { return to_cube(shrink_entries(z, lambda / mu)); });
    };
    const auto update_a = [&] {
      a = in_own_type(x - e + y / mu, [&](const auto& z) {
        return to_cube(shrink_singular_values(z, 1 / mu, Decomposition::svd));
      });
    };
    for (const IterationSummary& round : result.summary.iterations) {
      const bool sparse_first = order == UpdateOrder::sparse_first;
      const arma::cube before = sparse_first ? a : e;
      sparse_first ? update_e() : update_a();
      sparse_first ? update_a() : update_e();
      y += mu * (x - a - e);
      EXPECT_NEAR(round.mu, mu, 1e-12);
      EXPECT_EQ(round.rank, arma::rank(real_embedding(a), 1e-8) / x.n_slices);
      EXPECT_NEAR(round.sparsity, static_cast<double>(arma::accu(moduli(e) > 0)) / (14 * 9), 1e-12);
      EXPECT_NEAR(round.objective, nuclear_norm(a) + lambda * arma::accu(moduli(e)), 1e-8);
      EXPECT_NEAR(round.primal_residual, frobenius(x - a - e) / frobenius(x), 1e-12);
      EXPECT_NEAR(round.dual_residual,
                  mu * frobenius((sparse_first ? a : e) - before) / frobenius(y), 1e-12);
      mu *= 1.4;
    }
    EXPECT_LT(frobenius(result.low_rank - a) + frobenius(result.sparse - e), 1e-10);
  }
}

TEST_P(Pcp, ZeroInputGivesZeroParts) {
  const auto result = pursue_cube(0 * random(4, 6));
  EXPECT_EQ(result.summary.termination, Termination::converged);
  EXPECT_THAT(result.summary.iterations, IsEmpty());
  EXPECT_EQ(arma::size(result.sparse), arma::size(4, 6, dimension(GetParam())));
  EXPECT_EQ(frobenius(result.low_rank) + frobenius(result.sparse), 0);
}

// For a vector ‖x‖_* = ‖x‖₂ ≤ ‖x‖₁ ≤ √n‖x‖₂, so λ > 1 makes it all low-rank, and k < 1 all sparse.
TEST_P(Pcp, SolvesSingleRowsAndColumns) {
  for (const auto& [rows, cols] : {std::pair{1, 12}, {12, 1}, {1, 1}}) {
    const arma::cube x = random(rows, cols);
    PcpOptions options;
    options.k = 0.5;
    options.rho = 1.1;
    EXPECT_LT(frobenius(pursue_cube(x, options).sparse - x), 1e-5);
    options.lambda = 3;
    EXPECT_LT(frobenius(pursue_cube(x, options).low_rank - x), 1e-5);
  }
}

TEST_P(Pcp, ScalesWithItsInputOverTheWholeRange) {
  const arma::cube x = random(12, 15);
  const arma::cube sparse = pursue_cube(x).sparse;
  for (const double factor : {1e-200, 1e200}) {
    EXPECT_LT(frobenius(pursue_cube(factor * x).sparse / factor - sparse), 1e-9);
  }
}

TEST_P(Pcp, GivesTheSameBitsOnAnyNumberOfCores) {
  const arma::cube x = random(280, 300);
  PcpOptions options = profile_options(Profile::fast);
  options.max_iterations = 4;
  arma::cube serial;
  with_cores(1, [&] { serial = pursue_cube(x, options).low_rank; });
  EXPECT_GT(frobenius(serial), 0);
  EXPECT_EQ(frobenius(pursue_cube(x, options).low_rank - serial), 0);
}

TEST(PcpFields, QuaternionWithoutQEqualsComplex) {
  std::mt19937 engine(3);
  const arma::cube p = gaussian(engine, 30, 45, Field::complex);
  const auto complex = pursue_cube(p);
  const auto quaternion = pursue_cube(arma::join_slices(p, 0 * p));
  EXPECT_EQ(quaternion.summary.iterations.size(), complex.summary.iterations.size());
  EXPECT_LT(frobenius(quaternion.low_rank - arma::join_slices(complex.low_rank, 0 * p)), 1e-9);
  EXPECT_LT(frobenius(quaternion.sparse - arma::join_slices(complex.sparse, 0 * p)), 1e-9);
}

TEST(PcpControl, CallbackCancelsAndMu0Overrides) {
  std::mt19937 engine(4);
  PcpOptions options;
  options.mu0 = 0.125;
  options.callback = [](const IterationSummary& round) {
    return round.iteration == 3 ? Progress::cancel : Progress::proceed;
  };
  const PcpSummary summary = pursue_cube(gaussian(engine, 9, 9, Field::real), options).summary;
  EXPECT_EQ(summary.termination, Termination::cancelled);
  ASSERT_EQ(summary.iterations.size(), 3);
  EXPECT_DOUBLE_EQ(summary.iterations[2].mu, 0.125 * 1.5 * 1.5);
}

TEST(PcpControl, BadArgumentsNameFieldValueAndRule) {
  const arma::mat x(2, 2, arma::fill::ones);
  PcpOptions options;
  options.rho = 0.5;
  EXPECT_EQ(error_of([&] { pcp(x, options); }), "rho is 0.5, but must be at least 1 and finite");
  options = profile_options(Profile::fast);
  options.tolerance = 1e-9;
  EXPECT_THAT(error_of([&] { pcp(x, options); }), HasSubstr("in single precision"));
  EXPECT_THAT(error_of([] { pcp(arma::mat(0, 3)); }), HasSubstr("0×3 matrix is empty"));
  EXPECT_THAT(error_of([] { pcp(arma::mat{{1, 2}, {NAN, 3}}); }), HasSubstr("(1, 0) holds nan"));
  EXPECT_THAT(error_of([] { validate_size(20000, 20000); }), HasSubstr("past the limit"));
}

}  // namespace
}  // namespace qpcp::test

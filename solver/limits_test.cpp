#include "qpcp/solver/limits.hpp"

#include "qpcp/compute/memory.hpp"
#include "qpcp/compute/parallel.hpp"
#include "tests/fields.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

class PcpMemory : public testing::Test {
 protected:
  void SetUp() override {
    release_free_memory();
    if (!reset_peak_memory()) {
      GTEST_SKIP() << "the peak cannot be measured here";
    }
    before_ = process_status_bytes("VmRSS:");
    arma::arma_rng::set_seed(1);
    options_.max_iterations = 2;
    options_.mu0_scale = 20;  // Full rank at once
    options_.k = 100;
  }

  static arma::cx_mat noise_matrix(arma::uword rows, arma::uword cols) {
    return arma::randu<arma::cx_mat>(rows, cols) - arma::cx_double(0.5, 0.5);
  }

  void expect_near_peak(arma::uword rows, arma::uword cols, Field field) {
    const double peak = process_status_bytes("VmHWM:") - before_;
    const double estimate = pcp_memory(rows, cols, field, options_);
    EXPECT_GT(estimate, peak);
    EXPECT_LT(estimate, 1.15 * peak + 50e6 + 5e6 * available_cores());
  }

  PcpOptions options_;

 private:
  double before_ = 0;
};

TEST_F(PcpMemory, CoversATallMatrixWithWeightsAndAMask) {
  const arma::mat x(40000, 100, arma::fill::randu);
  options_.weights.ones(arma::size(x));
  options_.observed.ones(arma::size(x));
  pcp(x, options_);
  expect_near_peak(40000, 100, Field::real);
  EXPECT_EQ(pcp_memory(40000, 100, Field::real, {}, true),
            pcp_memory(40000, 100, Field::real, options_));
}

TEST_F(PcpMemory, CoversSinglePrecisionWithExtrapolation) {
  const arma::cx_mat x = noise_matrix(200, 12000);
  options_.precision = Precision::single;
  options_.tolerance = 1e-5;
  options_.extrapolate = true;
  options_.order = UpdateOrder::low_rank_first;
  pcp(x, options_);
  expect_near_peak(200, 12000, Field::complex);
}

TEST_F(PcpMemory, CoversTheSweepsToTheOptimum) {
  const arma::mat x = arma::randn(40, 100000);
  options_ = profile_options(Profile::optimal);
  options_.max_iterations = 110;
  EXPECT_GT(pcp(x, options_).summary.iterations.size(), 40);
  expect_near_peak(40, 100000, Field::real);
}

TEST_F(PcpMemory, CoversAThinMatrixWithoutPadding) {
  const arma::mat x = arma::randn(1500000, 3);
  pcp(x, options_);
  expect_near_peak(1500000, 3, Field::real);
}

TEST_F(PcpMemory, CoversTheGramMatrix) {
  const arma::cx_mat x = noise_matrix(900, 900);
  options_.tolerance = 1e-4;
  options_.mu0_scale = 200;
  EXPECT_GT(pcp(x, options_).summary.timings.gram, 0);
  expect_near_peak(900, 900, Field::complex);
}

TEST_F(PcpMemory, CoversTheFallbackToTheSvdAtTheDefaultTolerance) {
  const QuaternionMatrix x{noise_matrix(400, 500), noise_matrix(400, 500)};
  options_.mu0_scale = 1e10;
  options_.order = UpdateOrder::low_rank_first;
  options_.max_iterations = 1;
  EXPECT_GT(pcp(x, options_).summary.timings.svd, 0);
  expect_near_peak(400, 500, Field::quaternion);
}

}  // namespace
}  // namespace qpcp::test

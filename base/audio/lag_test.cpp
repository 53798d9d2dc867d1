#include "base/audio/lag.hpp"

#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Lags, ALoopInItsPlaceHasNone) {
  Signal loop = noise(1, 4000);
  Samples& samples = loop.channels[0];
  for (std::size_t i = 500; i < samples.size(); ++i) {
    samples[i] = samples[i - 500];
  }
  Signal estimate = mix(noise(2, 4000), loop);
  estimate.channels[0].insert(estimate.channels[0].end(), samples.begin(), samples.end());
  const LagCurve curve(loop, estimate, 2000);
  EXPECT_NE(curve.peak(), 0);  // The clean copy at the end matches better.
  EXPECT_EQ(curve.lag(), 0);
  EXPECT_EQ(LagCurve(loop, noise(3, 4000), 2000).lag(), 0);
  EXPECT_EQ(LagCurve(loop, silence(8000, 2, 10), 2000).best(), 0);
}

}  // namespace
}  // namespace qpcp::test

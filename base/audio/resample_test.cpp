#include "qpcp/audio/resample.hpp"

#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Resample, DecimationKeepsEverySecondSampleFromTheFirst) {
  EXPECT_THAT(resample({8000, {{1, 2, 3, 4, 5}}}, 4000, Resampling::decimate).channels[0],
              ElementsAre(1, 3, 5));
}

TEST(Resample, BandLimitingKeepsTonesInPhaseAndDropsAliases) {
  const Signal kept = resample(tone(440, 48000, 48000), 22050, Resampling::decimate);
  const Signal wanted = tone(440, 22050, 22050);
  ASSERT_EQ(kept.frames(), wanted.frames());
  for (std::size_t i = 1000; i < 21000; ++i) {
    ASSERT_NEAR(kept.channels[0][i], wanted.channels[0][i], 1e-4);
  }
  const Signal high = tone(15000, 44100, 44100);
  EXPECT_LT(energy(resample(high, 22050)), 1e-4 * energy(high));
}

}  // namespace
}  // namespace qpcp::test

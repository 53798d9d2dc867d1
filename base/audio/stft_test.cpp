#include "qpcp/audio/stft.hpp"

#include <numbers>

#include "tests/support.hpp"

namespace qpcp::test {
namespace {

TEST(Stft, ThirtySecondsGiveThePapersMatrix) {
  const Framing framing{1411, 352.75, Edges::whole_frames};
  EXPECT_EQ(framing.bins(), 706);
  EXPECT_EQ(framing.frames(661500), 1872);
}

TEST(Stft, MatchesTheDefinitionAtAFractionalHop) {
  const Signal signal = noise(1, 100);
  const arma::cx_mat x = Stft({15, 3.75, Edges::whole_frames}, 8000, 100).analyse(signal)[0];
  const double turn = 2 * std::numbers::pi / 15;
  std::complex<double> expected;
  for (int i = 0; i < 15; ++i) {  // Frame 5 starts at floor(18.75).
    expected += (0.5 - 0.5 * std::cos(turn * i)) * signal.channels[0][18 + i] *
                std::polar(1.0, -turn * 4 * i);
  }
  EXPECT_LT(std::abs(x(4, 5) - expected), 1e-14);
}

TEST(Stft, PaddedRoundTripsAreExact) {
  for (const Framing framing : {Framing{1411, 352.75}, {1024, 256}, {17, 8.5}, {16, 1}}) {
    for (const std::size_t length : {1, 700, 1411, 4003}) {
      const Signal signal = noise(2, length, 2);
      const Stft stft(framing, signal.rate, length);
      EXPECT_LT(distance(stft.synthesise(stft.analyse(signal)), signal), 1e-14) << framing.window;
    }
  }
}

TEST(Stft, QuickFramingRoundsToSmallFactors) {
  EXPECT_EQ(quick_framing(0.064, 16000).window, 1024);
  EXPECT_EQ(quick_framing(0.064, 22050).window, 1400);  // Not 1411 = 17·83.
  EXPECT_EQ(quick_framing(0.064, 22050).hop, 350);
  EXPECT_THAT(error_of([] { quick_framing(0, 8000); }), HasSubstr("has 0 samples"));
}

TEST(Stft, WholeFramesReconstructTheMiddleAndZeroTheTail) {
  const Signal signal = noise(3, 1030);
  const Stft stft({64, 16, Edges::whole_frames}, signal.rate, 1030);
  const Samples back = stft.synthesise(stft.analyse(signal)).channels[0];
  for (std::size_t i = 48; i < 976; ++i) {
    ASSERT_NEAR(back[i], signal.channels[0][i], 1e-14);
  }
  EXPECT_THAT(Samples(back.begin() + 1024, back.end()), testing::Each(0));
}

TEST(Stft, RefusesWhatGivesNoFrames) {
  EXPECT_THAT(error_of([] {
                Stft({64, 16, Edges::whole_frames}, 8000, 63);
              }),
              HasSubstr("shorter than a window"));
  EXPECT_THAT(error_of([] { Stft({64, 33}, 8000, 100); }), HasSubstr("hop is 33"));
}

}  // namespace
}  // namespace qpcp::test

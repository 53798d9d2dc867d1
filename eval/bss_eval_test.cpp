#include "qpcp/eval/bss_eval.hpp"

#include <armadillo>

#include "qpcp/eval/framewise.hpp"
#include "qpcp/eval/whole_track.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

constexpr std::size_t kScoredFrames = 4000;

arma::vec padded_for_filters(const Samples& samples) {
  return arma::resize(arma::vec(samples), samples.size() + kFilterTaps - 1, 1);
}

/// The projection on all delays of the bases, by least squares on the explicit matrix.
arma::vec project_explicitly(const std::vector<Samples>& bases, const Samples& signal) {
  arma::mat delays(signal.size() + kFilterTaps - 1, bases.size() * kFilterTaps);
  for (arma::uword col = 0; col < delays.n_cols; ++col) {
    const Samples& base = bases[col / kFilterTaps];
    std::copy(base.begin(), base.end(), delays.colptr(col) + col % kFilterTaps);
  }
  const arma::mat gram = delays.t() * delays;
  return delays * arma::solve(gram, arma::vec(delays.t() * padded_for_filters(signal)));
}

double ratio_in_decibels(const arma::vec& signal, const arma::vec& error) {
  return 20 * std::log10(arma::norm(signal) / arma::norm(error));
}

class BssEval : public testing::Test {
 protected:
  Signal voice_ = noise(1, kScoredFrames);
  Signal music_ = noise(2, kScoredFrames);
  Signal estimate_ = mix(mix(noise(3, kScoredFrames), voice_, 5), music_, 2);
};

TEST_F(BssEval, MatchesTheDefinition) {
  const arma::vec truth = padded_for_filters(voice_.channels[0]);
  const arma::vec estimated = padded_for_filters(estimate_.channels[0]);
  const arma::vec own = project_explicitly(voice_.channels, estimate_.channels[0]);
  const arma::vec all =
      project_explicitly({voice_.channels[0], music_.channels[0]}, estimate_.channels[0]);

  const ReferenceSet references({voice_, music_});
  const Scores sources = bss_eval(references, 0, estimate_, Criteria::sources);
  EXPECT_NEAR(sources.sdr, ratio_in_decibels(own, estimated - own), 1e-9);
  EXPECT_NEAR(sources.sir, ratio_in_decibels(own, all - own), 1e-9);
  EXPECT_NEAR(sources.sar, ratio_in_decibels(all, estimated - all), 1e-9);
  EXPECT_TRUE(std::isnan(sources.isr));
  const Scores images = bss_eval(references, 0, estimate_, Criteria::images);
  EXPECT_NEAR(images.sdr, ratio_in_decibels(truth, estimated - truth), 1e-9);
  EXPECT_NEAR(images.isr, ratio_in_decibels(truth, own - truth), 1e-9);
}

// Copied or panned mono spans what the mono signal does, though the Gram matrix is singular.
TEST_F(BssEval, MonoInTwoChannelsScoresAsMono) {
  const Scores mono = bss_eval(ReferenceSet({voice_, music_}), 0, estimate_, Criteria::images);
  for (const double gain : {1.0, 0.3, 0.0}) {
    const auto panned = [&](Signal signal) {
      const Samples left = signal.channels[0];
      scale(signal, gain);
      return Signal{signal.rate, {left, signal.channels[0]}};
    };
    const Scores stereo = bss_eval(ReferenceSet({panned(voice_), panned(music_)}), 0,
                                   panned(estimate_), Criteria::images);
    for (const auto value : {&Scores::sdr, &Scores::isr, &Scores::sir, &Scores::sar}) {
      EXPECT_NEAR(stereo.*value, mono.*value, 1e-6) << gain;
    }
  }
}

TEST_F(BssEval, APerfectEstimateIsLargeAndFinite) {
  for (const Signal& truth : {voice_, tone(440, kScoredFrames)}) {
    const ReferenceSet references({truth, music_});
    const Scores scores = bss_eval(references, 0, truth, Criteria::images);
    for (const double value : {scores.sdr, scores.isr, scores.sir, scores.sar,
                               bss_eval(references, 0, truth, Criteria::sources).sdr}) {
      EXPECT_GT(value, 100);
      EXPECT_LT(value, 157);
    }
  }
}

TEST_F(BssEval, SilenceIsUndefined) {
  const Signal silence = mix(voice_, voice_, -1);
  EXPECT_TRUE(
      std::isnan(bss_eval(ReferenceSet({voice_, music_}), 0, silence, Criteria::images).sdr));
  const ReferenceSet instrumental({silence, music_});
  EXPECT_TRUE(std::isnan(bss_eval(instrumental, 0, estimate_, Criteria::sources).sdr));
  const Scores other = bss_eval(instrumental, 1, estimate_, Criteria::sources);
  EXPECT_TRUE(std::isnan(other.sir));
  EXPECT_DOUBLE_EQ(other.sdr, other.sar);
  EXPECT_TRUE(std::isnan(bss_eval(ReferenceSet({silence}), 0, voice_, Criteria::images).sdr));
}

TEST_F(BssEval, FindsTheBestPermutation) {
  const Signal third = noise(4, kScoredFrames);
  EXPECT_THAT(best_permutation(ReferenceSet({voice_, music_, third}),
                               {mix(third, voice_, 0.3), estimate_, music_}),
              ElementsAre(1, 2, 0));
}

TEST_F(BssEval, FramesSkipSilenceAndTheRemainder) {
  std::fill_n(music_.channels[0].begin() + 900, 900, 0);
  Signal halved = voice_;
  scale(halved, 0.5);
  const auto frames = bss_eval_frames(ReferenceSet({voice_, music_}), {halved, music_}, 900);
  ASSERT_EQ(frames[0].size(), 4);
  EXPECT_TRUE(std::isnan(frames[0][1].sdr));
  EXPECT_TRUE(std::isnan(frames[1][1].sar));
  EXPECT_NEAR(median_scores(frames[0]).sdr, 20 * std::log10(2), 1e-9);
  EXPECT_NEAR(median_scores(frames[0]).isr, 20 * std::log10(2), 1e-9);
  EXPECT_GT(median_scores(frames[0]).sir, 100);
}

TEST_F(BssEval, OneFrameOverTheWholeTrackGivesTheImageFigures) {
  const ReferenceSet references({voice_, music_});
  const Scores whole = bss_eval(references, 0, estimate_, Criteria::images);
  const std::vector<Frame> frames{{10, 700}, {0, kScoredFrames}};
  const Scores framed = bss_eval_frames(references, {estimate_, music_}, frames)[0][1];
  for (const auto value : {&Scores::sdr, &Scores::isr, &Scores::sir, &Scores::sar}) {
    EXPECT_NEAR(framed.*value, whole.*value, 1e-9);
  }
  EXPECT_THROW(bss_eval_frames(references, {estimate_, music_}, {Frame{1, kScoredFrames}}),
               std::invalid_argument);
}

TEST_F(BssEval, OneReferenceHasNoSir) {
  const ReferenceSet alone({voice_});
  EXPECT_TRUE(std::isnan(bss_eval(alone, 0, estimate_, Criteria::sources).sir));
  EXPECT_TRUE(std::isnan(bss_eval_frames(alone, {estimate_}, 900)[0][0].sir));
}

TEST(WholeTrack, FiguresMatchTheirDefinitions) {
  const Signal reference{8000, {{3, 0}, {0, 4}}};
  const Signal estimate{8000, {{6, 1}, {0, 8}}};  // Twice the reference, and an error of energy 1.
  EXPECT_NEAR(si_sdr(reference, estimate), 20, 1e-12);
  EXPECT_NEAR(global_sdr(reference, estimate), 10 * std::log10(25.0 / 26), 1e-7);
  EXPECT_NEAR(global_sdr(reference, reference), 10 * std::log10(25 / 1e-7), 1e-7);
  const Signal nothing = silence(8000, 2, 2);
  EXPECT_EQ(global_sdr(reference, nothing), 0);
  EXPECT_TRUE(std::isnan(si_sdr(reference, nothing)));
  EXPECT_TRUE(std::isnan(global_sdr(nothing, estimate)));
  EXPECT_THROW(si_sdr(reference, silence(8000, 1, 2)), std::invalid_argument);
}

TEST(WholeTrack, TheErrorIsSplitIntoInterferenceAndArtifacts) {
  const Signal voice{8000, {{1, 0, 0}}};
  const Signal music{8000, {{0, 3, 0}}};
  const Signal estimate{8000, {{-2, 0.2, 0.02}}};
  const Signal nothing = silence(8000, 1, 3);
  // A silent reference and a repeated one add nothing to the weighted sums.
  const std::vector<Scores> scores =
      whole_track_scores({&voice, &music, &music, &nothing}, {&estimate, &music, &nothing, &voice});
  EXPECT_NEAR(scores[0].si_sir, 20, 1e-9);
  EXPECT_NEAR(scores[0].si_sar, 40, 1e-9);
  EXPECT_NEAR(scores[1].si_sir, 156.5, 0.1);
  EXPECT_NEAR(scores[1].si_sar, 156.5, 0.1);
  EXPECT_TRUE(std::isnan(scores[2].si_sar) && std::isnan(scores[3].si_sar));
  const Scores alone = whole_track_scores({&voice}, {&estimate})[0];
  EXPECT_TRUE(std::isnan(alone.si_sir));
  EXPECT_NEAR(alone.si_sar, alone.si_sdr, 1e-9);
}

}  // namespace
}  // namespace qpcp::test

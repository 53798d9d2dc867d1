#include "qpcp/separation/pipeline.hpp"
#include "qpcp/separation/separator.hpp"
#include "separation/internal/harmonic_percussive.hpp"
#include "separation/internal/odds.hpp"
#include "separation/internal/sinusoids.hpp"
#include "separation/internal/step_plan.hpp"
#include "separation/internal/stereo.hpp"
#include "separation/internal/test_songs.hpp"
#include "tests/fields.hpp"

namespace qpcp::test {
namespace {

using internal::Point;
using internal::Product;
using internal::Stage;
using internal::Step;
using internal::Work;

constexpr std::size_t kPhraseFrames = 12000;
constexpr Framing kPhraseFraming{512, 128};

/// The vowel's true pitch every 4 ms, times an error.
internal::SinusoidalModel vowel_model(const Signal& like, double error) {
  arma::vec pitch_hz = arma::regspace(0, 0.004, like.seconds());
  pitch_hz.transform([&](double seconds) { return error * sung_pitch(seconds); });
  return {like, pitch_hz, 0, 0.004};
}

TEST(HarmonicPercussive, KeepsAVibratoAndDropsAHeldChord) {
  EXPECT_GT(decibels_right(internal::percussive_part(sung_vowel(kPhraseFrames)),
                           sung_vowel(kPhraseFrames)),
            4);
  const Signal chord = held_chord(kPhraseFrames);
  EXPECT_LT(energy(internal::percussive_part(chord)), 0.02 * energy(chord));
}

TEST(Sinusoids, RecoverAVoiceWithItsPhaseFromUnderAChord) {
  const Signal voice = sung_vowel(kPhraseFrames);
  const internal::SinusoidalModel model = vowel_model(voice, 1);
  EXPECT_GT(decibels_right(model.fit(voice), voice), 20);
  EXPECT_GT(decibels_right(model.fit(mix(voice, held_chord(kPhraseFrames))), voice), 13);
}

TEST(Sinusoids, TuningCorrectsATrackThatIsTwentyCentsSharp) {
  const Signal voice = sung_vowel(kPhraseFrames);
  internal::SinusoidalModel model = vowel_model(voice, std::exp2(20.0 / 1200));
  EXPECT_LT(decibels_right(model.fit(voice), voice), 15);
  model.tune_to(voice);
  EXPECT_GT(decibels_right(model.fit(voice), voice), 20);
}

/// Runs a stage's steps at one point.
void run_at(Point point, const std::string& name, Work& work) {
  for (const Step& step : std::ranges::find(internal::stages(), name, &Stage::name)->steps(0)) {
    if (step.point == point) {
      step.run(work);
    }
  }
}

TEST(Odds, FavourTheBandsAndPhrasesThatTheVoiceOwns) {
  const Grid grid{.bin_hz = 500, .frame_seconds = 0.1};
  const arma::cx_mat mixture(4, 60, arma::fill::ones);
  arma::cx_mat voice(4, 60, arma::fill::zeros);
  voice.row(1).fill(0.5);
  voice.row(2).fill(0.75);
  const Spectrogram one_channel{mixture};
  Work work{.mixture = one_channel,
            .grid = grid,
            .estimate = voice,
            .bin_odds = arma::ones(4),
            .frame_odds = arma::ones(60)};
  run_at(Point::odds, "balance", work);
  const arma::vec of_band = work.bin_odds / internal::above_bass(4, grid);
  EXPECT_NEAR(of_band[3], std::pow(1001, -0.4), 1e-12);
  EXPECT_NEAR(of_band[1], 1, 1e-12);
  EXPECT_NEAR(of_band[2], std::pow(3, 0.8), 0.01);
  EXPECT_THAT(internal::above_bass(3, {.bin_hz = 90, .frame_seconds = 1}),
              ElementsAre(0, DoubleNear(1.0 / 17, 1e-15), 0.5));
  EXPECT_NEAR(internal::local_odds(mixture, voice, grid)(2, 30), 3, 0.02);

  work.estimate.tail_cols(30).zeros();
  run_at(Point::odds, "voicing", work);
  EXPECT_GT(work.frame_odds.head(25).min(), 1);
  EXPECT_LT(work.frame_odds.tail(25).max(), 0.01);
}

TEST(SpatialFilter, RemovesLeakageFromAnotherDirection) {
  const Stft stft(kPhraseFraming, 8000, kPhraseFrames);
  const Signal voice = panned(sung_vowel(kPhraseFrames), 1, 0.3);
  const Signal music = panned(noise(1, kPhraseFrames), 0.2, -1);
  const Spectrogram mixture = stft.analyse(mix(voice, music));
  const Signal masked =
      separate_ideally(mix(voice, music), {voice, music}, Oracle::wiener, kPhraseFraming).voice;
  Work work{.mixture = mixture, .grid = stft.grid(), .voice = stft.analyse(masked)};
  run_at(Point::stereo, "spatial", work);
  EXPECT_GT(decibels_right(stft.synthesise(work.voice), voice), decibels_right(masked, voice) + 2);
}

/// The share of `voice`'s energy that is left, in a mixture with `music`.
double kept_as_active(const Signal& voice, const Signal& music) {
  const Stft stft(kPhraseFraming, 8000, kPhraseFrames);
  const Spectrogram mixture = stft.analyse(mix(voice, music));
  Work work{.mixture = mixture, .grid = stft.grid(), .voice = stft.analyse(voice)};
  run_at(Point::gain, "activity", work);
  return energy(stft.synthesise(work.voice)) / energy(voice);
}

TEST(VoiceActivity, KeepsWhatGlidesOrStandsOutAndFadesTheRest) {
  const Signal vowel = sung_vowel(kPhraseFrames);
  const auto as_loud_as_the_vowel = [&](Signal signal, double times) {
    scale(signal, std::sqrt(times * energy(vowel) / energy(signal)));
    return signal;
  };
  const Signal note = as_loud_as_the_vowel(tone(230, kPhraseFrames, 8000), 1);
  const auto music = [&](double times) {
    return as_loud_as_the_vowel(noise(1, kPhraseFrames), times);
  };
  EXPECT_NEAR(kept_as_active(vowel, music(4)), 1, 1e-9);
  EXPECT_NEAR(kept_as_active(note, music(0)), 1, 1e-9);
  EXPECT_LT(kept_as_active(note, music(4)), 0.05);
  EXPECT_LT(kept_as_active(vowel, music(100)), 0.001);
}

TEST(Upmix, IsUndoneByTheDownmix) {
  const Stft stft({64, 16}, 8000, 500);
  const Spectrogram stereo = stft.analyse(noise(1, 500, 2));
  const arma::cx_mat voice = stft.analyse(noise(2, 500))[0];
  const Spectrogram placed = internal::upmix(voice, internal::downmix(stereo, stereo)[0], stereo);
  EXPECT_LT(arma::abs(internal::downmix(placed, stereo)[0] - voice).max(), 1e-12);
}

class Informed : public testing::TestWithParam<Field> {
 protected:
  static std::size_t channels() { return GetParam() == Field::quaternion ? 2 : 1; }
};

INSTANTIATE_TEST_SUITE_P(Methods, Informed, kEveryField);

// A held note is of low rank, so only the weights can tell that it is not accompaniment.
TEST_P(Informed, TheWeightedSolveFillsInTheAccompanimentUnderAHeldNote) {
  arma::cx_mat mixture(30, 40, arma::fill::ones);
  arma::mat mask(30, 40, arma::fill::zeros);
  mixture.submat(5, 10, 10, 29).fill(5);
  PcpOptions options;
  options.k = 1.5;
  const auto share = [&] {
    return internal::SpectrogramSolver(GetParam(), options)
        .accompaniment_share(Spectrogram(channels(), mixture), mask)(7, 20);
  };
  EXPECT_GT(share(), 0.9);
  mask.submat(5, 10, 10, 29).ones();
  EXPECT_NEAR(share(), 0.2, 0.02);
}

TEST_P(Informed, FindsAVowelThatPlainPcpMissesAndEachStageWorksAlone) {
  const Signal voice = with_channels(sung_vowel(kPhraseFrames), channels());
  const Signal mixture = mix(voice, with_channels(held_chord(kPhraseFrames), channels()));
  const Separation separation(mixture, GetParam(), kPhraseFraming, profile_options(Profile::fast));
  const auto score = [&](std::string_view recipe) {
    const SourcePair parts = separation.render(parse_recipe(recipe));
    EXPECT_LT(distance(mix(parts.voice, parts.accompaniment), mixture), 1e-12) << recipe;
    return decibels_right(parts.voice, voice);
  };
  const double plain = score("none");
  EXPECT_LT(plain, 5);
  EXPECT_GT(score("informed"), 10);
  for (const char* stage :
       {"fluctuation", "sinusoids", "reweight", "balance", "voicing", "residual"}) {
    const double alone = score(stage);
    EXPECT_GT(std::abs(alone - plain), 1e-3) << stage;
    EXPECT_GT(alone, 0) << stage;
  }
}

TEST(Pipelines, ComputeOnlyWhatTheStagesNeedAndShareThePlainSolve) {
  const Signal mixture = noise(1, 2000);
  Pipeline pipeline(mixture, {Field::real, profile_options(Profile::fast), Framing{64, 16}});
  const auto solves = [&](std::string_view recipe) {
    PipelineReport report;
    pipeline.separate(parse_recipe(recipe), {}, &report);
    return report.solves;
  };
  EXPECT_THAT(solves("fluctuation+sinusoids"), IsEmpty());
  EXPECT_EQ(solves("informed").size(), 1);
  const double seconds = solves("none").at(0).timings.entrywise;
  EXPECT_EQ(solves("reweight").size(), 2);
  EXPECT_EQ(solves("best").at(0).timings.entrywise, seconds);
  EXPECT_THAT(internal::Plan(parse_recipe("low-cut")).computed, ElementsAre(Product::estimate));
}

TEST(Pipelines, StopAtAnyPointAndThenStillGiveTheRightParts) {
  const Signal mixture = noise(1, 2000);
  const PipelineSettings settings{Field::real, profile_options(Profile::fast), Framing{64, 16}};
  const Refinement recipe = parse_recipe("sinusoids+reweight+best");
  const Signal expected = Pipeline(mixture, settings).separate(recipe).voice;
  for (const double stop : {0.1, 0.4, 0.6, 0.9}) {
    Pipeline pipeline(mixture, settings);
    const auto listener = [&](double share) {
      return share < stop ? Progress::proceed : Progress::cancel;
    };
    EXPECT_THAT(pipeline.separate(recipe, listener).voice.channels, IsEmpty());
    EXPECT_EQ(distance(pipeline.separate(recipe).voice, expected), 0);
  }
}

TEST(InformedRecipe, TheResidualKeepsAHarmonyVoice) {
  // Played at 8 kHz, a vowel made for 6.4 kHz is a major third higher.
  Signal harmony = sung_vowel(kPhraseFrames, 6400);
  harmony.rate = 8000;
  const Signal voices = mix(sung_vowel(kPhraseFrames), harmony, 0.7);
  const Separation separation(mix(voices, held_chord(kPhraseFrames)), Field::real, kPhraseFraming,
                              profile_options(Profile::fast));
  Refinement one_voice = informed_refinement();
  one_voice.residual = false;
  EXPECT_GT(decibels_right(separation.render(informed_refinement()).voice, voices),
            decibels_right(separation.render(one_voice).voice, voices) + 0.5);
}

TEST(InformedRecipe, TakesAnyFramingAndLeavesOutTheFirstSolvesCallback) {
  int rounds = 0;
  PcpOptions options = profile_options(Profile::fast);
  options.callback = [&](const IterationSummary& /*round*/) {
    ++rounds;
    return Progress::proceed;
  };
  for (const Framing framing : {Framing{2, 1}, {17, 8.5}, {301, 75.25, Edges::whole_frames}}) {
    const Separation separation(noise(1, 400), Field::real, framing, options);
    rounds = 0;
    const double voice = energy(separation.render(parse_recipe("informed+best")).voice);
    EXPECT_LT(voice, energy(noise(1, 400))) << framing.window;
    EXPECT_EQ(rounds, 0);
  }
}

}  // namespace
}  // namespace qpcp::test

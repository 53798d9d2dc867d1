#include "qpcp/separation/song.hpp"

#include "qpcp/separation/recipe.hpp"
#include "separation/internal/test_songs.hpp"
#include "tests/fields.hpp"

namespace qpcp::test {
namespace {

Signal short_song(std::size_t frames = 3000, int rate = 8000) {
  return mix(sung_vowel(frames, rate), held_chord(frames, rate));
}

class SongMethod : public testing::TestWithParam<Field> {
 protected:
  static SourcePair separate(const Signal& song, std::string_view recipe = "informed") {
    SongOptions options;
    options.method = GetParam();
    options.refinement = parse_recipe(recipe);
    return separate_song(song, options);
  }
};

INSTANTIATE_TEST_SUITE_P(Methods, SongMethod, kEveryField);

TEST_P(SongMethod, ASongComesBackInItsOwnShapeAndSums) {
  const Signal song = noise(1, 9001, 2, 48000);
  const SourcePair parts = separate(song);
  EXPECT_GT(energy(parts.voice), 0);
  EXPECT_LT(distance(mix(parts.voice, parts.accompaniment), song), 1e-15);
}

TEST_P(SongMethod, TheVoiceKeepsItsPlaceWithASilentOrAnInvertedSide) {
  const Signal song = short_song();
  for (const char* recipe : {"none", "best", "informed"}) {
    const Signal centred = to_mono(separate(panned(song, 1, 1), recipe).voice);
    for (const auto& [left, right] : {std::pair{0.0, 1.0}, {1.0, -0.8}}) {
      const Signal voice = separate(panned(song, left, right), recipe).voice;
      EXPECT_GT(decibels_right(voice, panned(centred, left, right)), 40) << recipe << right;
      EXPECT_EQ(is_silent(voice.channels[0]), left == 0) << recipe;
    }
  }
}

TEST(Song, OppositePolarityTakesMoreThanAWideImage) {
  const Signal mono = noise(1, 2000);
  EXPECT_TRUE(has_opposite_polarity(panned(mono, 1, -0.5)));
  EXPECT_FALSE(has_opposite_polarity(panned(mono, 1, 0)));
  EXPECT_FALSE(has_opposite_polarity(noise(1, 2000, 2)));
  EXPECT_FALSE(has_opposite_polarity(silence(8000, 2, 10)));
  EXPECT_FALSE(has_opposite_polarity(mono));
}

TEST(Song, ASibilantKeepsItsTreble) {
  constexpr std::size_t kFrames = 44100;
  const auto sibilant = [](double hertz) {
    Signal hiss = tone(hertz, kFrames, 44100);
    for (std::size_t i = 0; i < kFrames; ++i) {
      hiss.channels[0][i] *= 0.1 * std::exp(-std::pow((static_cast<double>(i) - 22050) / 2000, 2));
    }
    return hiss;
  };
  const Signal treble = sibilant(14000);
  const Signal song = mix(short_song(kFrames, 44100), sibilant(9000));
  const Signal gained = mix(separate_song(mix(song, treble)).voice, separate_song(song).voice, -1);
  EXPECT_GT(decibels_right(gained, treble), 5);
}

TEST(Song, TheLevelDoesNotMatter) {
  const Signal voice = separate_song(short_song()).voice;
  for (const double gain : {1e-12, 32768.0}) {
    Signal song = short_song();
    scale(song, gain);
    Signal scaled = separate_song(song).voice;
    scale(scaled, 1 / gain);
    EXPECT_GT(decibels_right(scaled, voice), 60) << gain;
  }
}

TEST(Song, SingingAloneAndAChordAloneStayWhole) {
  const Signal voice = sung_vowel(12000);
  EXPECT_GT(decibels_right(separate_song(voice).voice, voice), 15);
  const Signal chord = held_chord(12000);
  EXPECT_GT(decibels_right(separate_song(chord).accompaniment, chord), 10);
}

TEST(Song, SilenceStaysSilent) {
  const SourcePair parts = separate_song(silence(44100, 2, 500));
  EXPECT_TRUE(is_silent(parts.voice));
  EXPECT_TRUE(is_silent(parts.accompaniment));
}

TEST(Song, TakesOneSampleALowRateAndSurround) {
  for (const Signal& song :
       {noise(1, 1), noise(1, 1, 2, 96000), noise(1, 300, 1, 100), noise(2, 1000, 6)}) {
    const SourcePair parts = separate_song(song);
    EXPECT_TRUE(std::isfinite(energy(parts.voice)));
    EXPECT_LT(distance(mix(parts.voice, parts.accompaniment), song), 1e-15);
  }
}

TEST(Song, ProgressEndsAtOne) {
  std::vector<double> shares;
  SongOptions options;
  options.progress = [&](double share) { shares.push_back(share); };
  separate_song(noise(1, 1000, 3), options);
  EXPECT_THAT(shares, testing::Each(testing::AllOf(testing::Ge(0), testing::Le(1))));
  EXPECT_GT(shares.size(), 30);
  EXPECT_EQ(shares.back(), 1);
}

}  // namespace
}  // namespace qpcp::test

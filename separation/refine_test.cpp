#include "qpcp/separation/refine.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <complex>
#include <limits>
#include <random>
#include <stdexcept>
#include <vector>

#include "qpcp/separation/activity.hpp"
#include "qpcp/separation/masks.hpp"
#include "qpcp/separation/pitch.hpp"

namespace qpcp {
namespace {

/// A 64 ms window and a 16 ms hop, with the bins up to 4 kHz.
constexpr Grid kSongGrid{.bin_hz = 15.625, .frame_seconds = 0.016};
constexpr arma::uword kSongBins = 257;

/// One channel of complex Gaussian noise.
arma::cx_mat seeded_spectrum(arma::uword bins, arma::uword frames, unsigned seed) {
  std::mt19937 engine(seed);
  std::normal_distribution<double> normal;
  arma::cx_mat noise(bins, frames);
  noise.imbue([&] { return std::complex<double>{normal(engine), normal(engine)}; });
  return noise;
}

/// The magnitudes of a voice with harmonics `first` to 10, falling as 1/n, each a window's lobe.
arma::mat sung_magnitude(const arma::vec& pitch_hz, const Grid& grid = kSongGrid, int first = 1) {
  const arma::vec bins = arma::regspace(0, 4000 / grid.bin_hz);
  arma::mat magnitude(bins.n_elem, pitch_hz.n_elem, arma::fill::zeros);
  for (arma::uword frame = 0; frame < pitch_hz.n_elem; ++frame) {
    for (int n = first; n <= 10; ++n) {
      const arma::vec offset = bins - n * pitch_hz[frame] / grid.bin_hz;
      magnitude.col(frame) += arma::exp(-0.7 * arma::square(offset)) / n;
    }
  }
  return magnitude;
}

arma::vec held_note(double hz, arma::uword frames) {
  return arma::vec(frames).fill(hz);
}

double worst_cents(const arma::vec& found, const arma::vec& truth) {
  return 1200 * arma::abs(arma::log2(found / truth)).max();
}

double largest_gap(const arma::cx_mat& found, const arma::cx_mat& expected) {
  return arma::abs(found - expected).max();
}

std::vector<Refinement> every_refinement() {
  std::vector<Refinement> all;
  for (const Mask mask : {Mask::none, Mask::binary, Mask::soft}) {
    for (const double low_cut_hz : {0.0, 100.0}) {
      for (const bool harmonic : {false, true}) {
        for (const bool gate : {false, true}) {
          all.push_back({mask, low_cut_hz, harmonic, gate});
        }
      }
    }
  }
  return all;
}

TEST(TrackPitch, FollowsAGlideOverThreeOctavesOnAnyGrid) {
  const arma::vec glide = 110 * arma::exp2(arma::linspace(0, 3, 100));
  for (const Grid grid : {kSongGrid, Grid{.bin_hz = 10.8, .frame_seconds = 0.023}}) {
    const arma::vec found = track_pitch(sung_magnitude(glide, grid), grid);
    EXPECT_LT(worst_cents(found.subvec(5, 94), glide.subvec(5, 94)), 25);
  }
}

TEST(TrackPitch, FindsAMissingFundamental) {
  const arma::vec note = held_note(130, 10);
  EXPECT_LT(worst_cents(track_pitch(sung_magnitude(note, kSongGrid, 2), kSongGrid), note), 15);
}

TEST(TrackPitch, IgnoresABlipButFollowsALeap) {
  const arma::vec melody = arma::join_cols(held_note(220, 30), held_note(370, 30));
  arma::mat magnitude = sung_magnitude(melody);
  magnitude.col(10) = 2 * sung_magnitude({311});
  EXPECT_LT(worst_cents(track_pitch(magnitude, kSongGrid), melody), 15);
}

TEST(TrackPitch, TakesTheNextNoteThroughARest) {
  const arma::vec melody = arma::join_cols(held_note(220, 20), held_note(370, 40));
  arma::mat magnitude = sung_magnitude(melody);
  magnitude.cols(20, 39).zeros();
  EXPECT_LT(worst_cents(track_pitch(magnitude, kSongGrid), melody), 15);
}

TEST(TrackMelody, FollowsAWideVibratoAndIgnoresAHigherLineOfEqualStrength) {
  const arma::vec melody = 200 * arma::exp2(arma::sin(0.5 * arma::regspace(0, 199)) / 12);
  arma::mat magnitude = sung_magnitude(melody);
  magnitude.tail_cols(30) += sung_magnitude(held_note(710, 30));
  EXPECT_LT(worst_cents(track_melody(magnitude, kSongGrid), melody), 35);
}

TEST(HarmonicComb, PeaksOnHarmonicsWithMeanOne) {
  const arma::mat comb = harmonic_comb({250}, kSongBins, kSongGrid.bin_hz);
  for (arma::uword harmonic_bin = 16; harmonic_bin < 250; harmonic_bin += 16) {
    const arma::vec band = comb.col(0).subvec(harmonic_bin - 8, harmonic_bin + 7);
    EXPECT_EQ(band.index_max(), 8U);
    EXPECT_NEAR(arma::mean(band), 1, 0.01);
  }
  EXPECT_LT(comb(24, 0), 1e-6);
}

TEST(HarmonicComb, IsFlatWhenTheWindowCannotResolveHarmonics) {
  EXPECT_LT(arma::abs(harmonic_comb({100}, 9, 3000) - 1).max(), 0.01);
}

TEST(VoiceActivity, IsHalfOpenThirteenDecibelsBelowTheSingingLevel) {
  // With frames longer than the span, L is each frame's own energy: here ΣL² / ΣL = 20.
  const arma::rowvec energy{1, 10 + std::sqrt(119.0), 0};
  const arma::rowvec gain = voice_activity(arma::sqrt(energy), 1);
  EXPECT_NEAR(gain[0], 0.5, 1e-12);
  EXPECT_GT(gain[1], 0.99);
  EXPECT_EQ(gain[2], 0);
}

TEST(VoiceActivity, BridgesAConsonantAndClosesInALongInterlude) {
  arma::mat magnitude = 0.03 * arma::ones(1, 1000);
  magnitude.cols(0, 49).ones();
  magnitude.cols(20, 21).zeros();
  const arma::rowvec gain = voice_activity(magnitude, kSongGrid.frame_seconds);
  EXPECT_GT(gain.head(50).min(), 0.98);
  EXPECT_LT(gain.tail(940).max(), 0.01);
}

TEST(IdealMasks, CompareTheChannelsJointly) {
  // The voice's joint power is 25, 1, 0 and the accompaniment's 16, 4, 0.
  const Spectrogram voice{arma::cx_rowvec{{3, 0}, {1, 0}, {0, 0}},
                          arma::cx_rowvec{{0, 4}, {0, 0}, {0, 0}}};
  const Spectrogram music{arma::cx_rowvec{{4, 0}, {0, 0}, {0, 0}},
                          arma::cx_rowvec{{0, 0}, {0, 2}, {0, 0}}};
  const Spectrogram mixture{seeded_spectrum(1, 3, 1), seeded_spectrum(1, 3, 2)};
  const Spectrogram binary = ideal_binary_voice(mixture, voice, music);
  const Spectrogram wiener = ideal_wiener_voice(mixture, voice, music);
  for (const std::size_t channel : {0U, 1U}) {
    EXPECT_EQ(largest_gap(binary[channel], mixture[channel] % arma::rowvec{1, 0, 0}), 0);
    EXPECT_LT(largest_gap(wiener[channel], mixture[channel] % arma::rowvec{25. / 41, 0.2, 0}),
              1e-15);
  }
}

TEST(RefineVoice, ChangesNothingByDefault) {
  const arma::cx_mat sparse = seeded_spectrum(9, 4, 1);
  const Spectrogram voice = refine_voice({seeded_spectrum(9, 4, 2)}, {sparse}, kSongGrid, {});
  EXPECT_EQ(largest_gap(voice[0], sparse), 0);
}

TEST(RefineVoice, MasksCompareTheSparseAndLowRankParts) {
  const arma::cx_rowvec sparse{{0, 3}, {1, 0}};
  const arma::cx_rowvec mixture = sparse + arma::cx_rowvec{{1, 0}, {0, 4}};
  const auto masked = [&](Mask mask) {
    return refine_voice({mixture}, {sparse}, kSongGrid, {.mask = mask})[0];
  };
  EXPECT_EQ(largest_gap(masked(Mask::binary), mixture % arma::rowvec{1, 0}), 0);
  EXPECT_LT(largest_gap(masked(Mask::soft), mixture % arma::rowvec{0.75, 0.2}), 1e-15);
}

TEST(RefineVoice, LowCutClearsOnlyTheBinsBelowIt) {
  const arma::cx_mat sparse = seeded_spectrum(12, 3, 1);
  arma::cx_mat expected = sparse;
  expected.head_rows(8).zeros();
  const Spectrogram voice = refine_voice({sparse}, {sparse}, kSongGrid, {.low_cut_hz = 125});
  EXPECT_EQ(largest_gap(voice[0], expected), 0);
}

TEST(RefineVoice, EachStageRemovesItsKindOfLeakage) {
  arma::mat sung = sung_magnitude(held_note(250, 60));
  sung.tail_cols(30).zeros();
  const arma::cx_mat truth = sung % arma::sign(seeded_spectrum(kSongBins, 60, 1));
  const arma::cx_mat music = 0.002 * seeded_spectrum(kSongBins, 60, 2);
  // As PCP does, miss some of the voice and take in some of the accompaniment.
  const arma::cx_mat sparse = 0.6 * truth + 0.4 * music;
  // The voice's gain over the sparse part on the fundamental, between harmonics and in the rest.
  const auto gains = [&](const Refinement& refinement) {
    const arma::mat gain =
        arma::abs(refine_voice({truth + music}, {sparse}, kSongGrid, refinement)[0] / sparse);
    return arma::vec{gain(16, 15), gain(24, 15), gain.tail_cols(20).max()};
  };
  EXPECT_LT(arma::abs(gains({.gate = true}) - arma::vec{1, 1, 0}).max(), 0.01);
  EXPECT_LT(arma::abs(gains({.harmonic = true}) - arma::vec{1, 0, 1}).max(), 0.01);
  // A tooth of height 8.1 gives the mask 8.1·0.68 / (8.1·0.68 + 0.4) = 0.93, up from 0.6.
  EXPECT_LT(arma::abs(gains(best_refinement()) - arma::vec{0.93 / 0.6, 0, 0}).max(), 0.03);
}

TEST(RefineVoice, RecoversHarmonicsThatTheSparsePartLacks) {
  const arma::mat sung = sung_magnitude(held_note(250, 5));
  const arma::cx_mat mixture = arma::conv_to<arma::cx_mat>::from(sung);
  arma::cx_mat sparse = mixture;
  sparse.rows(56, 72).zeros();  // The fourth harmonic, at bin 64.
  const Spectrogram voice = refine_voice({mixture}, {sparse}, kSongGrid, best_refinement());
  EXPECT_NEAR(std::abs(voice[0](64, 2) / mixture(64, 2)), 0.48, 0.03);
}

TEST(RefineVoice, TreatsAPannedQuietSignalLikeTheMonoOne) {
  const arma::cx_mat mixture = seeded_spectrum(65, 12, 1);
  const arma::cx_mat sparse = seeded_spectrum(65, 12, 2);
  for (const Refinement& refinement : every_refinement()) {
    const Spectrogram mono = refine_voice({mixture}, {sparse}, kSongGrid, refinement);
    const Spectrogram stereo = refine_voice({1e-6 * mixture, 3e-6 * mixture},
                                            {1e-6 * sparse, 3e-6 * sparse}, kSongGrid, refinement);
    EXPECT_LT(largest_gap(stereo[0] / 1e-6, mono[0]), 1e-12);
    EXPECT_LT(largest_gap(stereo[1] / 3e-6, mono[0]), 1e-12);
  }
}

TEST(RefineVoice, KeepsSilenceSilent) {
  const arma::cx_mat silence(33, 4, arma::fill::zeros);
  for (const Refinement& refinement : every_refinement()) {
    EXPECT_TRUE(refine_voice({silence}, {silence}, kSongGrid, refinement)[0].is_zero());
  }
}

TEST(RefineVoice, NeverAmplifiesOnTinyWindowsOrASingleFrame) {
  for (const double rate : {8000.0, 96000.0}) {
    for (const arma::uword frames : {1U, 5U}) {
      const Grid grid{.bin_hz = rate / 16, .frame_seconds = 4 / rate};
      const arma::cx_mat mixture = seeded_spectrum(9, frames, 1);
      for (const Refinement& refinement : every_refinement()) {
        const Spectrogram voice = refine_voice({mixture}, {0.7 * mixture}, grid, refinement);
        EXPECT_TRUE(arma::all(arma::vectorise(arma::abs(voice[0]) <= arma::abs(mixture))));
      }
    }
  }
}

TEST(RefineVoice, RejectsBadArguments) {
  const Spectrogram one{seeded_spectrum(9, 4, 1)};
  const double nan = std::numeric_limits<double>::quiet_NaN();
  EXPECT_THROW(refine_voice({}, {}, kSongGrid, {}), std::invalid_argument);
  EXPECT_THROW(refine_voice(one, {one[0], one[0]}, kSongGrid, {}), std::invalid_argument);
  EXPECT_THROW(refine_voice(one, {one[0].st()}, kSongGrid, {}), std::invalid_argument);
  EXPECT_THROW(refine_voice(one, one, {0, 0.016}, {}), std::invalid_argument);
  EXPECT_THROW(refine_voice(one, one, {15.625, nan}, {}), std::invalid_argument);
  EXPECT_THROW(refine_voice(one, one, kSongGrid, {.low_cut_hz = -1}), std::invalid_argument);
  EXPECT_THROW(refine_voice(one, one, kSongGrid, informed_refinement()), std::invalid_argument);
}

}  // namespace
}  // namespace qpcp

#include "qpcp/datasets/dataset.hpp"

#include "qpcp/datasets/loader.hpp"
#include "qpcp/datasets/pairing.hpp"
#include "qpcp/datasets/song_folder.hpp"
#include "qpcp/datasets/synthetic.hpp"
#include "qpcp/io/files.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

class Datasets : public testing::Test {
 protected:
  [[nodiscard]] std::vector<Clip> clips(Layout layout, const ClipFilter& filter = {}) const {
    return find_clips({layout, root_.path(), {}, filter});
  }

  [[nodiscard]] std::vector<std::string> names(Layout layout, const ClipFilter& filter = {}) const {
    std::vector<std::string> found;
    for (const Clip& clip : clips(layout, filter)) {
      found.push_back(clip.name);
    }
    return found;
  }

  [[nodiscard]] std::string problem(Layout layout, const LoadSettings& settings = {}) const {
    return error_of([&] { load_clip(clips(layout).at(0), settings); });
  }

  /// Mono vocals and three stereo stems, in MSD100's tree.
  void add_song(const std::string& name) const {
    save(root_ / ("Mixtures/" + name + "/mixture.wav"),
         mix(with_channels(noise(2, 8000), 2), noise(3, 8000, 2), 3));
    save(root_ / ("Sources/" + name + "/Vocals.WAV"), noise(2, 8000));
    for (const char* stem : {"/bass.wav", "/drums.wav", "/other.wav"}) {
      save(root_ / ("Sources/" + name + stem), noise(3, 8000, 2));
    }
  }

  Scratch root_;
};

TEST_F(Datasets, AMissingOneShowsTheTreeAndWhereToGetIt) {
  EXPECT_THAT(problem(Layout::ikala),
              testing::AllOf(HasSubstr("Wavfile/*.wav"), HasSubstr("http")));
  EXPECT_THAT(problem(Layout::msd100), HasSubstr("Sources/{Dev,Test}/SONG"));
  EXPECT_THAT(problem(Layout::musdb18), HasSubstr("SONG.stem.mp4"));
}

TEST_F(Datasets, KaraokeHasTheVoiceOnTheRight) {
  const Signal file = noise(1, 100, 2);
  save(root_ / "Wavfile/M.E.R.C. 歌.WAV", file);
  write_atomically(root_ / "Wavfile/._M.E.R.C. 歌.WAV", "litter");
  write_atomically(root_ / "Wavfile/notes.txt", "litter");
  EXPECT_THAT(names(Layout::ikala), ElementsAre("M.E.R.C. 歌"));
  const Recording recording = load_clip(clips(Layout::ikala)[0], {});
  EXPECT_THAT(recording.sources.voice.channels, ElementsAre(file.channels[1]));
  EXPECT_THAT(recording.sources.accompaniment.channels, ElementsAre(file.channels[0]));
  EXPECT_EQ(
      distance(recording.mixture, mix(recording.sources.voice, recording.sources.accompaniment)),
      0);
}

TEST_F(Datasets, StemsAreSummedWidenedAndCut) {
  add_song("Dev/song");
  LoadSettings settings;
  settings.excerpt = {0.5, 0.25};
  settings.bounds = ExcerptBounds::inclusive;
  const auto [voice, accompaniment] = load_clip(clips(Layout::msd100)[0], settings).sources;
  EXPECT_EQ(voice.frames(), 2001);
  EXPECT_EQ(voice.channels.at(1)[0], noise(2, 8000).channels[0][3999]);
  EXPECT_EQ(accompaniment.channels.at(1)[0], 3 * noise(3, 8000, 2).channels[1][3999]);
  settings.excerpt = {0.5, 1};
  EXPECT_THAT(problem(Layout::msd100, settings), HasSubstr("shorter than the excerpt"));
}

TEST_F(Datasets, EqualEnergyMixesAtZeroDecibels) {
  add_song("Dev/song");
  LoadSettings settings;
  settings.mixing = Mixing::equal_energy;
  const auto [mixture, sources, warnings] = load_clip(clips(Layout::dsd100)[0], settings);
  EXPECT_NEAR(energy(sources.voice) / energy(sources.accompaniment), 1, 1e-12);
  EXPECT_EQ(distance(mixture, mix(sources.voice, sources.accompaniment)), 0);
}

TEST_F(Datasets, StemsMayDifferByAFewSamplesOnly) {
  add_song("Dev/song");
  Signal bass = noise(3, 8000, 2);
  set_length(bass, 7997);
  save(root_ / "Sources/Dev/song/bass.wav", bass);
  const Recording recording = load_clip(clips(Layout::msd100)[0], {});
  EXPECT_EQ(recording.mixture.frames(), 7997);
  EXPECT_THAT(recording.warnings, ElementsAre(HasSubstr("3 samples")));
  save(root_ / "Sources/Dev/song/bass.wav", noise(3, 4000, 2));
  EXPECT_THAT(problem(Layout::msd100), HasSubstr("bass.wav: lasts 0.500 s, but"));
}

TEST_F(Datasets, MissingAndAmbiguousStemsAreNamed) {
  add_song("Dev/song");
  fs::rename(root_ / "Sources/Dev/song/drums.wav", root_ / "Sources/Dev/song/spare.wav");
  EXPECT_THAT(problem(Layout::msd100), HasSubstr("the stem 'drums' is missing"));
  fs::rename(root_ / "Sources/Dev/song/spare.wav", root_ / "Sources/Dev/song/vocals.flac");
  EXPECT_THAT(problem(Layout::msd100), HasSubstr("both Vocals.WAV and vocals.flac"));
}

TEST_F(Datasets, FiltersChooseBySplitPatternAndCount) {
  for (const char* name : {"Test/c", "Dev/b [live]", "Dev/a"}) {
    add_song(name);
  }
  EXPECT_THAT(names(Layout::msd100, {{"dev"}, {}, {}, {}}), ElementsAre("Dev/a", "Dev/b [live]"));
  EXPECT_THAT(names(Layout::msd100, {{}, {"b [live]", "T*"}, {}, {}}),
              ElementsAre("Dev/b [live]", "Test/c"));
  EXPECT_THAT(names(Layout::msd100, {{}, {}, {"a"}, 1}), ElementsAre("Dev/b [live]"));
  EXPECT_THAT(error_of([&] {
                std::ignore = clips(Layout::msd100, {{"train"}, {}, {}, {}});
              }),
              HasSubstr("has no split 'train'; it has dev, test"));
}

TEST_F(Datasets, FoldersPreferAnAccompanimentAndFollowLinks) {
  for (const char* stem : {"vocals", "accompaniment", "guitar"}) {
    save(root_ / (std::string("train/one/") + stem + ".wav"), noise(1, 100));
  }
  fs::create_directory_symlink(root_ / "train/one", root_ / "linked");
  EXPECT_THAT(names(Layout::folders), ElementsAre("linked", "train/one"));
  EXPECT_EQ(distance(load_clip(clips(Layout::folders)[0], {}).sources.accompaniment, noise(1, 100)),
            0);
}

TEST_F(Datasets, FoldersOfEstimatesArePairedByName) {
  for (const char* file : {"true/bass.wav", "true/drums.wav", "true/mixture.wav", "true/vocals.wav",
                           "made/Vocals.flac", "made/accompaniment.wav"}) {
    write_atomically(root_ / file, "");
  }
  const std::vector<SourceFiles> pairs = pair_sources({root_ / "true"}, {root_ / "made"});
  ASSERT_EQ(pairs.size(), 2);
  EXPECT_THAT(pairs[0].references, ElementsAre(root_ / "true/bass.wav", root_ / "true/drums.wav"));
  EXPECT_EQ(pairs[1].estimate, root_ / "made/Vocals.flac");
  EXPECT_THAT(error_of([&] { pair_sources({root_ / "true"}, {root_ / "made/Vocals.flac"}); }),
              HasSubstr("cannot pair 3 references"));
}

TEST_F(Datasets, StemsThatACallerChangesAreLoadedAsChanged) {
  save(root_ / "vocals.wav", noise(1, 900));
  save(root_ / "bass.wav", noise(2, 900));
  save(root_ / "drums.wav", noise(3, 900));
  Stems stems = song_stems(root_.path());
  stems.accompaniment.pop_back();
  EXPECT_EQ(distance(load_clip({"song", stems}, {}).sources.accompaniment, noise(2, 900)), 0);
}

TEST_F(Datasets, AnExcerptIsAlignedFromTheSamplesBesideIt) {
  save(root_ / "true/vocals.wav", noise(1, 8000));
  save(root_ / "true/accompaniment.wav", noise(2, 8000));
  Signal late = noise(1, 8000);
  late.channels[0].insert(late.channels[0].begin(), 300, 0);
  save(root_ / "made/vocals.wav", late);
  LoadSettings settings;
  settings.excerpt = {0.25, 0.5};
  settings.align = true;
  const Recording recording = load_clip({"song", song_stems(root_ / "true")}, settings);
  const auto [sources, warnings] =
      load_estimates(estimated_stems(root_ / "made"), settings, recording);
  EXPECT_EQ(distance(sources.voice, recording.sources.voice), 0);
  EXPECT_LT(distance(sources.accompaniment, recording.sources.accompaniment), 1e-15);
  EXPECT_THAT(warnings, ElementsAre(HasSubstr("late by 300"), HasSubstr("the mixture less")));

  const auto problem = [&](const Signal& estimate) {
    save(root_ / "made/vocals.wav", estimate);
    return error_of([&] { load_estimates(estimated_stems(root_ / "made"), settings, recording); });
  };
  EXPECT_THAT(problem(noise(1, 1000)), HasSubstr("vocals.wav: lasts 0.125 s, shorter than the"));
  EXPECT_THAT(problem(noise(1, 8000, 6)), HasSubstr("vocals.wav: has 6 channels"));
}

TEST(SyntheticSongs, AreSeededStereoAndHavePauses) {
  const SourcePair song = synthesise({7, 4});
  EXPECT_EQ(distance(song.voice, synthesise({7, 4}).voice), 0);
  EXPECT_GT(distance(song.voice, synthesise({8, 4}).voice), 0.1);
  EXPECT_NE(song.accompaniment.channels.at(0), song.accompaniment.channels.at(1));
  EXPECT_LT(peak(mix(song.voice, song.accompaniment)), 1);
  const Samples& voice = song.voice.channels[0];
  const auto silent = std::count(voice.begin(), voice.end(), 0);
  EXPECT_GT(silent, kSyntheticRate / 2);
  EXPECT_LT(silent, 2 * kSyntheticRate);
}

}  // namespace
}  // namespace qpcp::test

#include "qpcp/stems/song_folder.hpp"

#include "qpcp/stems/internal/lag.hpp"
#include "qpcp/stems/internal/labels.hpp"
#include "qpcp/datasets/loader.hpp"
#include "qpcp/io/files.hpp"
#include "qpcp/tests/support.hpp"

namespace qpcp::test {
namespace {

std::vector<std::string> kinds_of(const std::vector<fs::path>& files, const char* title = "") {
  std::vector<std::string> kinds;
  for (const SongFile& file : label_files(files, title)) {
    kinds.push_back(file.part == Part::unknown      ? "?"
                    : file.part == Part::complement ? "not " + file.kind
                                                    : file.kind);
  }
  return kinds;
}

TEST(StemNames, AreKnownInTheirUsualSpellings) {
  EXPECT_THAT(
      kinds_of({"Vocals.wav", "A Cappella.mp3", "01_LeadVox.aif", "voice_est.wav", "人声.wav"}),
      testing::Each("vocals"));
  EXPECT_THAT(kinds_of({"no_vocals.wav", "NoVocals.wav", "Inst.wav", "vocals-removed.wav",
                        "Backing Track.wav", "instrumental mix.wav"}),
              testing::Each("accompaniment"));
  EXPECT_THAT(kinds_of({"linear_mixture.wav", "Full Mix.wav", "drum_mix.wav", "rhythm mix.wav"}),
              ElementsAre("mixture", "mixture", "drums", "?"));
  EXPECT_THAT(kinds_of({"no_drums.wav", "no_other.wav"}), ElementsAre("not drums", "not other"));
}

TEST(StemNames, OweNothingToTheTitle) {
  EXPECT_THAT(kinds_of({"Take Off_vocals.wav", "Take Off_no_vocals.wav", "Take Off.wav"}),
              ElementsAre("vocals", "accompaniment", "?"));
  EXPECT_THAT(kinds_of({"X (Vocal Mix)_(Vocals).wav", "X (Vocal Mix)_bass.wav"}),
              ElementsAre("vocals", "bass"));
  EXPECT_THAT(kinds_of({"3_Say No_vocals.wav"}, "Say No"), ElementsAre("vocals"));
  EXPECT_TRUE(is_named_for("12_Song (Live)_(Vocals)_model.wav", "Song (Live)"));
  EXPECT_FALSE(is_named_for("12_Song (Live)_(Vocals).wav", "Song"));
  EXPECT_FALSE(is_named_for("Song 2 - vocals.wav", "Song"));
}

class SongFolders : public testing::Test {
 protected:
  /// Empty files do, since listing reads no audio.
  void touch(std::initializer_list<const char*> files) const {
    for (const char* file : files) {
      write_atomically(root_ / file, "");
    }
  }

  Scratch root_;
};

TEST_F(SongFolders, SongsAreToldFromSplitsAndStemFolders) {
  touch({"moises/id/vocals/1.wav", "moises/id/bass/1.wav", "test/A.stem.m4a", "Voices/vocals.wav",
         "Voices/bass.wav", "train/Voices/vocals.wav", "train/Voices/accompaniment.wav"});
  EXPECT_THAT(song_folders(root_.path()),
              ElementsAre("Voices", "moises/id", "test/A.stem.m4a", "train/Voices"));
}

TEST_F(SongFolders, AllListsEveryFileThatCanMatter) {
  touch({"vocals.wav", "accompaniment.wav", "guitar.wav", "mix.wav", "mixture.wav"});
  EXPECT_EQ(song_stems(root_.path()).all().size(), 5);
}

TEST_F(SongFolders, AProgramsOutputIsFoundUnderItsModel) {
  touch({"separated/htdemucs/mixture/no_vocals.wav"});
  EXPECT_EQ(estimated_stems(root_.path()).all().at(0).file.filename(), "no_vocals.wav");
  touch({"separated/mdx/mixture/vocals.wav"});
  EXPECT_THAT(error_of([&] { estimated_stems(root_.path()); }), HasSubstr("separated/mdx/mixture"));
}

TEST_F(SongFolders, StemsThatACallerChangesAreLoadedAsChanged) {
  save(root_ / "vocals.wav", noise(1, 900));
  save(root_ / "bass.wav", noise(2, 900));
  save(root_ / "drums.wav", noise(3, 900));
  Stems stems = song_stems(root_.path());
  stems.accompaniment.pop_back();
  EXPECT_EQ(distance(load_clip({"song", stems}, {}).sources.accompaniment, noise(2, 900)), 0);
}

TEST_F(SongFolders, AnExcerptIsAlignedFromTheSamplesBesideIt) {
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

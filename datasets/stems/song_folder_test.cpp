#include "qpcp/stems/song_folder.hpp"

#include "qpcp/io/files.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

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

TEST_F(SongFolders, AFolderPerSourceHoldsASongPerFile) {
  touch({"tt/s1/a.wav", "tt/s1/b.wav", "tt/s2/a.flac", "tt/s2/b.wav", "tt/mix/a.wav",
         "songs/s1/vocals.wav", "songs/s1/bass.wav", "songs/s2/vocals.wav", "songs/s2/bass.wav"});
  EXPECT_THAT(song_folders(root_.path()), ElementsAre("songs/s1", "songs/s2", "tt/a", "tt/b"));
  const Stems song = song_stems(root_ / "tt/a");
  EXPECT_EQ(song.files.size(), 3);
  EXPECT_EQ(song.mixture.value_or(AudioSource{}).file, root_ / "tt/mix/a.wav");
}

TEST_F(SongFolders, EstimatesAreFoundUnderAModelsNameButNotUnderAnotherSongs) {
  touch({"A/roformer/vocals.wav", "B_umxl/vocals.wav", "C_live/vocals.wav"});
  EXPECT_EQ(estimated_stems(root_.path(), "A").voice.file, root_ / "A/roformer/vocals.wav");
  EXPECT_EQ(estimated_stems(root_.path(), "B").voice.file, root_ / "B_umxl/vocals.wav");
  EXPECT_THAT(error_of([&] { estimated_stems(root_.path(), "C"); }), HasSubstr("is missing"));
}

}  // namespace
}  // namespace qpcp::test

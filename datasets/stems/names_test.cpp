#include "datasets/stems/names.hpp"

#include "datasets/stems/labels.hpp"
#include "qpcp/io/files.hpp"
#include "tests/support.hpp"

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

TEST(StemNames, NameANodeOfTheTree) {
  EXPECT_EQ(meaning_of("Kick Drum").node, "accompaniment/drums/kick/");
  EXPECT_EQ(meaning_of("Bass Drum").node, "accompaniment/drums/kick/");
  EXPECT_EQ(meaning_of("bass_guitar").node, kBassNode);
  EXPECT_EQ(meaning_of("Vocals 02 lead").node, "vocals/lead/2/");
  EXPECT_EQ(meaning_of("BGV").key, meaning_of("backing vocals").key);
  EXPECT_EQ(meaning_of("vocals_anna").strays, "anna/");
  EXPECT_EQ(meaning_of("no_lead_vocals").all_but, "vocals/lead/");
  EXPECT_TRUE(meaning_of("Residual").rest);
  for (const char* unclear : {"drums and bass", "Mix 2", "joy ride", "no mix", "no", ""}) {
    EXPECT_EQ(meaning_of(unclear).node + meaning_of(unclear).all_but, "") << unclear;
  }
}

std::vector<std::string> labels_of(const std::vector<fs::path>& files, const char* title = "") {
  std::vector<std::string> labels;
  for (const SongFile& file : label_files(files, title)) {
    labels.push_back(file.label);
  }
  return labels;
}

TEST(Labels, KeepWhatTellsTheFilesApart) {
  EXPECT_THAT(labels_of({"X_vocals_1_est.wav", "X_vocals_2_est.wav"}),
              ElementsAre("vocals_1", "vocals_2"));
  EXPECT_THAT(labels_of({"S_(bombo)_net.wav", "S_(toms)_net.wav"}, "S"),
              ElementsAre("bombo", "toms"));
  EXPECT_THAT(labels_of({"01 Gtr.wav", "02 Gtr.wav", "03 Pad.wav"}),
              ElementsAre("01 Gtr", "02 Gtr", "Pad"));
  EXPECT_THAT(labels_of({"no_drums.wav", "no_bass.wav"}), ElementsAre("no_drums", "no_bass"));
  EXPECT_THAT(labels_of({"vocals_lead.wav", "vocals_backing.wav"}),
              ElementsAre("vocals_lead", "vocals_backing"));
  EXPECT_THAT(labels_of({"Piano_vocals.wav", "Piano_drums.wav"}, "Piano"),
              ElementsAre("vocals", "drums"));
  EXPECT_THAT(labels_of({"S00.wav", "S01.wav"}, "S"), ElementsAre("S00", "S01"));
}

}  // namespace
}  // namespace qpcp::test

#include "datasets/stems/pairing_plan.hpp"

#include <fmt/format.h>
#include <sstream>

#include "datasets/stems/labels.hpp"
#include "datasets/stems/sums.hpp"
#include "qpcp/io/error.hpp"
#include "qpcp/io/text.hpp"
#include "tests/support.hpp"

namespace qpcp::test {
namespace {

std::vector<SongFile> files_called(const std::string& names) {
  std::istringstream words(names);
  return label_files({std::istream_iterator<std::string>(words), {}}, "");
}

/// By the names alone: "name = references" for each row, with | between groups; or the refusal.
std::string pairing(const std::string& references, const std::string& estimates,
                    const TrackSettings& settings = {}) {
  try {
    const TrackPlan plan({files_called(references), files_called(estimates), {}}, settings,
                         ignore_remark);
    const Song song = plan.understand(nullptr, ignore_remark);
    std::vector<std::string> groups;
    for (const TargetGroup& group : plan.pair(song, nullptr, ignore_remark)) {
      std::vector<std::string> rows;
      for (const Target& target : group) {
        const std::string files = formula(song.files, target.reference, false);
        const std::string row = files == target.name ? files : target.name + " = " + files;
        rows.push_back(target.reported ? row : '(' + row + ')');
      }
      groups.push_back(join(rows, ", "));
    }
    return join(groups, " | ");
  } catch (const std::runtime_error& refusal) {
    return refusal.what();
  }
}

constexpr const char* kFour = "bass drums mixture other vocals";

TEST(TheRule, ScoresAnEstimateAgainstTheNodeThatItNames) {
  EXPECT_EQ(pairing("bass kick snare vox", "drums vocals"), "drums = kick + snare, vocals = vox");
  EXPECT_EQ(pairing("kick snare toms", "kick"), "kick, no_kick = snare + toms");
  EXPECT_EQ(pairing("mixture vocals", "instrumental"), "accompaniment = mixture - vocals, vocals");
  EXPECT_EQ(pairing("bass drums guitar vocals zither", "bass drums other vocals"),
            "bass, drums, other = guitar + zither, vocals");
  EXPECT_EQ(pairing("vocals_1 vocals_2", "vocals_1_est vocals_2_est"), "vocals_1, vocals_2");
  EXPECT_EQ(pairing("music sfx speech", "music speech"), "music, speech");
}

TEST(TheRule, GivesTheRestWhatTheOthersLeave) {
  EXPECT_EQ(pairing(kFour, "drums residual vocals"), "drums, residual = bass + other, vocals");
  EXPECT_EQ(pairing(kFour, "no_bass"), "bass, no_bass = drums + other + vocals");
  EXPECT_EQ(pairing(kFour, "other vocals"), "other, vocals");
}

TEST(TheRule, GroupsAsMusevalDoes) {
  EXPECT_EQ(pairing(kFour, "accompaniment bass drums other vocals"),
            "bass, drums, other, (vocals) | accompaniment = bass + drums + other, vocals");
  EXPECT_EQ(pairing(kFour, "bass drums other vocals", {.clip = ClipSettings{}}),
            "bass, drums, other, vocals | accompaniment = bass + drums + other, (vocals)");
}

TEST(TheRule, AssumesNoVoice) {
  EXPECT_EQ(pairing("bass drums", "accompaniment vocals"),
            "accompaniment = bass + drums | vocals = ");
  EXPECT_THAT(pairing("a b", "accompaniment"), HasSubstr("do not tell which references"));
}

TEST(TheRule, RefusesWhatTheNamesLeaveOpen) {
  EXPECT_THAT(pairing(kFour, "out1 out2"), HasSubstr("do not tell which references"));
  EXPECT_THAT(pairing(kFour, "kick snare"), HasSubstr("may be only some of drums"));
  EXPECT_THAT(pairing(kFour, "vocals voice"), HasSubstr("both vocals and voice"));
}

TEST(TheRule, WhenStrictPairsIdenticalNamesAlone) {
  EXPECT_EQ(pairing(kFour, "Vocals", {.strict = true}), "vocals");
  EXPECT_THAT(pairing(kFour, "vox", {.strict = true}), HasSubstr("the very name of vox"));
  EXPECT_THAT(pairing(kFour, "accompaniment", {.strict = true}), HasSubstr("the very name"));
}

TrackSettings with_map(const char* text) {
  return {.map = parse_source_map(Json::parse(text))};
}

TEST(Maps, LabelFilesByNameOrPattern) {
  EXPECT_EQ(pairing("a.wav b1.wav b2.wav click.wav", "x.wav y.wav", with_map(R"({
              "references": {"vocals": "A", "band": ["b*"], "ignore": "click.wav"},
              "estimates": {"vocals": "y.wav", "band": "x"}})")),
            "band = b1.wav + b2.wav, vocals = a.wav");
  EXPECT_EQ(
      pairing(kFour, "other vocals", with_map(R"({"estimates": {"accompaniment": "other"}})")),
      "accompaniment = bass + drums + other, vocals");
}

TEST(Maps, MustCountEachFileOnce) {
  EXPECT_THAT(pairing("a b", "vocals", with_map(R"({"references": {"vocals": "a"}})")),
              HasSubstr("b: is not in the map"));
  EXPECT_THAT(pairing("a b", "vocals", with_map(R"({"references": {"vocals": "*", "bass": "?"}})")),
              HasSubstr("a: the map puts it in both"));
  for (const char* text : {"[]", R"({"reference": {}})", R"({"estimates": []})",
                           R"({"estimates": {"bass": 1}})", R"({"estimates": {"?": "a"}})"}) {
    EXPECT_THROW(with_map(text), InputError) << text;
  }
}

/// What the audio says of the last of three files, beside two of noise.
Evidence evidence_for(const std::string& names, const Signal& last) {
  const std::vector<SongFile> files = files_called(names);
  Sketches audio;
  for (const Signal& signal : {noise(1, last.frames(), 2), noise(2, last.frames(), 2), last}) {
    audio.add({signal, signal.frames()});
  }
  return explain({files.begin(), files.end()}, 2, {0, 1}, audio).evidence;
}

TEST(Proofs, TakeOutOnlySumsAndExactCopies) {
  const Signal first = noise(1, 9000, 2);
  const Signal sum = mix(first, noise(2, 9000, 2), 0.5);
  const Signal nearly = mix(sum, noise(3, 9000, 2), 0.1);
  EXPECT_EQ(evidence_for("kick snare x", sum), Evidence::proved);
  EXPECT_EQ(evidence_for("kick snare x", first), Evidence::proved);
  EXPECT_EQ(evidence_for("kick snare drums", nearly), Evidence::proved);
  EXPECT_EQ(evidence_for("kick snare x.mp3", nearly), Evidence::proved);
  EXPECT_EQ(evidence_for("kick snare x", nearly), Evidence::doubtful);
  EXPECT_EQ(evidence_for("kick snare x", mix(first, first)), Evidence::doubtful);
  EXPECT_EQ(evidence_for("kick snare x", mix(noise(3, 9000, 2), first, 3)), Evidence::alike);
  Signal late = first;
  for (Samples& channel : late.channels) {
    std::rotate(channel.begin(), channel.end() - 12, channel.end());
  }
  EXPECT_EQ(evidence_for("kick snare x", late), Evidence::alike);
}

TEST(Proofs, CoverEveryMomentOfALongSong) {
  Signal differs_once = noise(1, 600'000, 2);
  std::fill_n(differs_once.channels[0].begin() + 333'333, 2000, 0);
  EXPECT_NE(evidence_for("kick snare x", differs_once), Evidence::proved);
}

}  // namespace
}  // namespace qpcp::test

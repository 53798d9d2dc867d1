#pragma once

#include <string>
#include <string_view>

#include "qpcp/stems/song_file.hpp"

// The tree of stems, and the words that name its nodes.

namespace qpcp {

/// A node is its path from the mixture, such as "accompaniment/drums/kick/". Empty if unknown.
using Node = std::string;

inline const Node kMixtureNode = "mixture/";
inline const Node kVoiceNode = "vocals/";
inline const Node kAccompanimentNode = "accompaniment/";
inline const Node kDrumsNode = "accompaniment/drums/";
inline const Node kBassNode = "accompaniment/bass/";
inline const Node kOtherNode = "accompaniment/other/";

/// Whether `node` is `ancestor`, or lies beneath it.
inline bool is_within(const Node& node, const Node& ancestor) {
  return !ancestor.empty() && node.starts_with(ancestor);
}

/// A node's last step: "kick".
std::string usual_name(const Node& node);

/// What a label says.
struct Meaning {
  Node node;
  std::string strays;  ///< A further step, of the words that mean nothing here: "anna/".
  Node all_but;        ///< For `no_drums`, the drums; its own node is then unknown.
  bool rest = false;   ///< `residual`: what the other files leave.
  bool vague = false;  ///< A word such as `music`, which need not mean the whole node.
  std::string key;     ///< Equal for two spellings of one name.
};

Meaning meaning_of(std::string_view label);

/// Each word of a label that names a stem, with a negation or qualifier beside it. Those of
/// "Bass Line_no_vocals" are "bass" and "no vocals".
std::vector<std::string> readings_of(std::string_view label);

/// A file with the label, and the part and kind that follow from it.
SongFile labelled(AudioSource source, std::string_view name, std::string_view label);

/// A file and what its label says.
struct Stem : SongFile, Meaning {
  explicit Stem(const SongFile& file);

  bool trusted = given;  ///< The audio is not asked whether it is a stem.
};

struct Word {
  std::string text;  ///< As `folded` gives it.
  std::size_t begin;
  std::size_t end;
};

/// "01_LeadVox2" has the words 01, lead, vox and 2.
std::vector<Word> words_of(std::string_view name);

enum class WordClass {
  stray,
  decoration,  ///< Says nothing of the stem: `estimate`, `htdemucs`.
  qualifier,   ///< Tells a part of a stem: `lead`, `left`, a number.
  negation,
  vague,  ///< Names a stem only on its own: "mix" is the mixture, but "rhythm mix" is not.
  stem,
};

WordClass class_of(const std::string& word);

/// Whether the name is a stem's and nothing else: "Lead Vocals" is, and "Voice of Reason" is not.
bool is_plain_name(std::string_view name);

}  // namespace qpcp

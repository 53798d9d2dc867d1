#include "datasets/stems/names.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

struct TreeRow {
  std::string_view node;
  std::string_view words;  ///< Beside the node's usual name.
  std::string_view vague_words;
};

constexpr std::string_view kRestNode = "residual/";

// clang-format off
constexpr std::array<TreeRow, 32> kTree{{
    {"mixture/", "", "mixture mix mixed mixdown fullmix master original"},
    {kRestNode, "", "residual residue rest remainder"},
    {"vocals/", "vocal vocalist voc vox voice acapella acappella accapella capella "
                "cappella singing singer 人声", ""},
    {"vocals/choir/", "", ""},
    {"accompaniment/", "accomp instrumental 伴奏",
                       "acc inst instr instrum instrument music backing background bgm karaoke playback"},
    {"accompaniment/drums/", "drum drumkit drumset", "kit"},
    {"accompaniment/drums/kick/", "", "bd"},
    {"accompaniment/drums/snare/", "", "sd"},
    {"accompaniment/drums/toms/", "", "tom"},
    {"accompaniment/drums/overheads/", "overhead", "oh"},
    {"accompaniment/drums/cymbals/", "cymbal", ""},
    {"accompaniment/drums/cymbals/hihat/", "", "hh hat"},
    {"accompaniment/drums/cymbals/ride/", "", "ride"},
    {"accompaniment/drums/cymbals/crash/", "", "crash"},
    {"accompaniment/bass/", "", ""},
    {"accompaniment/other/", "", "other"},
    {"accompaniment/other/guitar/", "gtr", ""},
    {"accompaniment/other/plucked/", "", ""},
    {"accompaniment/other/percussion/", "perc", ""},
    {"accompaniment/other/keys/", "keyboard", ""},
    {"accompaniment/other/keys/piano/", "", ""},
    {"accompaniment/other/keys/organ/", "", ""},
    {"accompaniment/other/keys/synth/", "", ""},
    {"accompaniment/other/strings/", "", ""},
    {"accompaniment/other/strings/violin/", "", ""},
    {"accompaniment/other/strings/viola/", "", ""},
    {"accompaniment/other/strings/cello/", "", ""},
    {"accompaniment/other/wind/", "woodwind", ""},
    {"accompaniment/other/wind/flute/", "", ""},
    {"accompaniment/other/wind/saxophone/", "sax", ""},
    {"accompaniment/other/brass/", "", ""},
    {"accompaniment/other/brass/trumpet/", "", ""},
}};

/// Other ways to write the words on the left, with commas between them.
constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kPhrases{{
    {"vocals", "a cappella,a capella"},
    {"no vocals", "nonvocal,offvocal,off vocal,off vocals"},
    {"lead vocals", "leadvocals,leadvocal,leadvox,main vocals,main vocal,main vox"},
    {"backing vocals", "bv,bvs,bgv,bgvs,backingvocals,background vocals,bg vocals,back vocals"},
    {"harmony vocals", "harmony,harmonies"},
    {"bass", "bass guitar,bass gtr,bassguitar,synth bass,bass synth"},
    {"kick", "bass drum,bassdrum"},
    {"hihat", "hi hat,hi hats"},
}};
// clang-format on

constexpr std::string_view kDecorations =
    "est estimate estimated estimates pred predicted prediction ref reference target true gt "
    "bus submix source stem stems track only full final linear stereo mono sep separated output "
    "demucs htdemucs mdx "
    "spleeter umx umxhq umxl roformer drumsep";
constexpr std::string_view kQualifiers =
    "lead main backing background back bg harmony double dt male female solo rhythm acoustic "
    "electric elec bowed left right l r top bottom in out mic di amp room dry wet fx reverb echo "
    "other";
constexpr std::string_view kNegationsBefore = "no non without minus";
constexpr std::string_view kNegationsAfter = "removed free";

bool is_among(const std::string& word, std::string_view list) {
  return fmt::format(" {} ", list).find(fmt::format(" {} ", word)) != std::string::npos;
}

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || static_cast<unsigned char>(c) > 127;
}

struct TreeWord {
  Node node;
  bool vague = false;
};

TreeWord look_up(const std::string& word) {
  static const std::map<std::string, TreeWord> words = [] {
    std::map<std::string, TreeWord> all;
    for (const TreeRow& row : kTree) {
      const Node node(row.node);
      for (const Word& each : words_of(fmt::format("{} {}", usual_name(node), row.words))) {
        all[each.text] = {node, false};
      }
      for (const Word& each : words_of(row.vague_words)) {
        all[each.text] = {node, true};
      }
    }
    return all;
  }();
  const bool plural = word.ends_with('s') && !words.contains(word);
  const auto found = words.find(plural ? word.substr(0, word.size() - 1) : word);
  return found == words.end() ? TreeWord{} : found->second;
}

/// The words that can matter, with phrases and numbers in their usual spelling.
std::vector<std::string> usual_words(std::string_view label) {
  std::string text = " ";
  for (Word word : words_of(label)) {
    if (word.text.starts_with("no") && !look_up(word.text.substr(2)).node.empty()) {
      word.text.insert(2, " ");
    }
    text +=
        word.text.substr(std::min(word.text.find_first_not_of('0'), word.text.size() - 1)) + ' ';
  }
  for (auto [usual, phrases] : kPhrases) {
    while (!phrases.empty()) {
      const std::string phrase = fmt::format(" {} ", phrases.substr(0, phrases.find(',')));
      phrases.remove_prefix(std::min(phrase.size() - 1, phrases.size()));
      if (const std::size_t at = text.find(phrase); at != std::string::npos) {
        text.replace(at + 1, phrase.size() - 2, usual);
      }
    }
  }
  std::vector<std::string> words;
  for (const Word& word : words_of(text)) {
    if (!is_among(word.text, kDecorations)) {
      words.push_back(word.text);
    }
  }
  return words;
}

/// The deepest node that the words name. There is none if they name two that are unrelated.
TreeWord named_node(const std::vector<std::string>& words) {
  TreeWord named;
  for (const bool vague : {false, true}) {
    for (const std::string& word : words) {
      const TreeWord found = look_up(word);
      if (found.node.empty() || found.vague != vague || is_within(named.node, found.node)) {
        continue;
      }
      if (named.node.empty() || is_within(found.node, named.node)) {
        named = {found.node, vague && (named.node.empty() || named.vague)};
      } else if (!vague || named.vague) {
        return {};
      }
    }
  }
  return named;
}

Part part_of(const Meaning& meaning) {
  if (meaning.node.empty()) {
    return meaning.all_but.empty() ? Part::unknown : Part::complement;
  }
  if (is_within(meaning.node, kVoiceNode)) {
    return meaning.node == kVoiceNode ? Part::voice : Part::voice_part;
  }
  if (meaning.node == kMixtureNode) {
    return Part::mixture;
  }
  return meaning.node == kAccompanimentNode ? Part::accompaniment : Part::instrument;
}

}  // namespace

std::string usual_name(const Node& node) {
  return std::filesystem::path(node).parent_path().filename();
}

std::vector<Word> words_of(std::string_view name) {
  std::vector<Word> words;
  char last = ' ';
  for (std::size_t at = 0; at < name.size(); last = name[at++]) {
    if (const char c = name[at]; is_letter(c) || is_digit(c)) {
      const bool hump = last >= 'a' && last <= 'z' && c >= 'A' && c <= 'Z';
      if (hump || (is_digit(c) ? !is_digit(last) : !is_letter(last))) {
        words.push_back({"", at, at});
      }
      words.back().end = at + 1;
      words.back().text = folded(name.substr(words.back().begin, at + 1 - words.back().begin));
    }
  }
  return words;
}

WordClass class_of(const std::string& word) {
  if (is_digit(word[0]) || is_among(word, kQualifiers)) {
    return WordClass::qualifier;
  }
  if (is_among(word, kNegationsBefore) || is_among(word, kNegationsAfter)) {
    return WordClass::negation;
  }
  if (const TreeWord found = look_up(word); !found.node.empty()) {
    return found.vague ? WordClass::vague : WordClass::stem;
  }
  return is_among(word, kDecorations) ? WordClass::decoration : WordClass::stray;
}

namespace {

/// Whether the word at this place turns a stem into its opposite: "no vocals", "drums removed".
template <typename NamesStem>
bool negates(const std::string& word, std::size_t at, const NamesStem& names_stem) {
  return is_among(word, kNegationsBefore) ? names_stem(at + 1) || names_stem(at + 2)
                                          : is_among(word, kNegationsAfter) && names_stem(at - 1);
}

}  // namespace

Meaning meaning_of(std::string_view label) {
  const std::vector<std::string> words = usual_words(label);
  Meaning unknown;
  unknown.key = words.empty() ? folded(label) : join(words, " ");
  const auto [node, vague] = named_node(words);
  std::vector<std::string> qualifiers;
  Meaning meaning;
  bool negated = false;
  for (std::size_t at = 0; at < words.size(); ++at) {
    const std::string& word = words[at];
    const auto names_node = [&, &named = node](std::size_t i) {
      return i < words.size() && is_within(named, look_up(words[i]).node);
    };
    if (negates(word, at, names_node)) {
      negated = true;
    } else if (class_of(word) == WordClass::qualifier && (!names_node(at) || !vague)) {
      qualifiers.push_back(word + '/');
    } else if (!names_node(at)) {
      meaning.strays += word + '/';
    }
  }
  // Only instruments have parts by a vague word: "Tom 2" is one, but "Mix 2" says nothing.
  const bool divisible = is_within(node, kAccompanimentNode) && node != kAccompanimentNode;
  // Among foreign words, either of two stems may be the title's: "Bass Line accompaniment".
  const bool titled =
      std::ranges::count(words, WordClass::stray, class_of) > 0 && readings_of(label).size() > 1;
  if (node.empty() || titled ||
      (vague && (!meaning.strays.empty() || (!divisible && !qualifiers.empty())))) {
    return unknown;
  }
  std::ranges::sort(qualifiers, std::greater());  // Numbers come last.
  meaning.node = node + join(qualifiers, "");
  meaning.vague = vague;
  if (negated && meaning.node == kVoiceNode) {
    meaning.node = kAccompanimentNode;
  } else if (negated && (divisible || is_within(node, kVoiceNode))) {
    meaning.all_but = std::exchange(meaning.node, "");
  } else if (negated || node == kRestNode) {
    unknown.rest = !negated;
    return unknown;
  }
  meaning.key = fmt::format("{}-{}{}", meaning.node, meaning.all_but, meaning.strays);
  return meaning;
}

std::vector<std::string> readings_of(std::string_view label) {
  const std::vector<std::string> words = usual_words(label);
  const auto names_a_stem = [&](std::size_t at) {
    return !look_up(words[at]).node.empty() &&
           (class_of(words[at]) != WordClass::qualifier || words[at] == "other");
  };
  const auto attaches = [&](std::size_t at) {
    return at < words.size() && !names_a_stem(at) && class_of(words[at]) != WordClass::stray;
  };
  std::vector<std::string> readings;
  for (std::size_t at = 0; at < words.size(); ++at) {
    if (names_a_stem(at)) {
      readings.push_back((attaches(at - 1) ? words[at - 1] + ' ' : "") + words[at] +
                         (attaches(at + 1) ? ' ' + words[at + 1] : ""));
    }
  }
  return readings;
}

bool is_plain_name(std::string_view name) {
  const Meaning meaning = meaning_of(name);
  return meaning.strays.empty() && (meaning.rest || part_of(meaning) != Part::unknown);
}

SongFile labelled(AudioSource source, std::string_view name, std::string_view label) {
  const Meaning meaning = meaning_of(label);
  Node kind = meaning.node + meaning.all_but;
  while (!kind.empty() && look_up(usual_name(kind)).node != kind) {
    kind.resize(kind.size() - usual_name(kind).size() - 1);
  }
  for (const Node& family : {kVoiceNode, kDrumsNode}) {
    kind = is_within(kind, family) ? family : kind;
  }
  return {std::move(source),
          printable(name),
          part_of(meaning),
          kind.empty() ? lowercase(name) : usual_name(kind),
          false,
          printable(label)};
}

Stem::Stem(const SongFile& file) : SongFile(file) {
  if (label.empty()) {
    label = (part == Part::complement ? "no_" : "") + (kind.empty() ? name : kind);
  }
  static_cast<Meaning&>(*this) = meaning_of(label);
}

}  // namespace qpcp

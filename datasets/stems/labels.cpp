#include "datasets/stems/labels.hpp"

#include <algorithm>
#include <cctype>
#include <set>
#include <tuple>

#include "datasets/stems/names.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

/// A name, and the words of it that are left.
struct Name {
  explicit Name(std::string whole) : text(std::move(whole)), words(words_of(text)) {}

  /// A name that is nothing but the title tells no stem, even if the title is "Bass".
  [[nodiscard]] std::string label() const {
    return words.empty() ? (readings_of(text).empty() ? text : "title")
                         : text.substr(words[0].begin, words.back().end - words[0].begin);
  }

  /// Whether just a number or a letter is left.
  [[nodiscard]] bool is_bare() const {
    return words.size() == 1 && (words[0].text.size() == 1 || starts_with_number());
  }

  [[nodiscard]] bool follows_a_space(std::size_t at) const {
    return at > 0 && at < words.size() && words[at].begin == words[at - 1].end + 1 &&
           text[words[at - 1].end] == ' ';
  }

  [[nodiscard]] bool starts_with_number() const {
    return !words.empty() && std::isdigit(static_cast<unsigned char>(words[0].text[0])) != 0;
  }

  /// Whether word `at` is more than a number or a letter that hangs on to the one before.
  [[nodiscard]] bool is_apart(std::size_t at) const {
    return at >= words.size() || words[at].begin > words[at - 1].end || words[at].text.size() > 2;
  }

  /// Less `front` words at the start and `back` at the end.
  [[nodiscard]] Name less(std::size_t front, std::size_t back = 0) const {
    Name rest = *this;
    rest.words.assign(words.begin() + static_cast<std::ptrdiff_t>(front),
                      words.end() - static_cast<std::ptrdiff_t>(back));
    return rest;
  }

  std::string text;
  std::vector<Word> words;
};

/// What follows the title, and any number before it; nothing if the name has no such start.
std::optional<Name> after_title(const Name& name, std::string_view title) {
  const std::vector<Word> wanted = words_of(title);
  for (std::size_t skip = 0; skip <= (name.starts_with_number() ? 1 : 0); ++skip) {
    const std::size_t end = skip + wanted.size();
    if (!wanted.empty() && end <= name.words.size() && name.is_apart(end) &&
        std::ranges::equal(name.less(skip, name.words.size() - end).words, wanted, {}, &Word::text,
                           &Word::text)) {
      return name.less(end);
    }
  }
  return std::nullopt;
}

/// UVR puts the stem in brackets, as in "TITLE_(Vocals)_MODEL". The last counts. After another
/// stem's name, as in "Vocals_(Bass)", brackets settle nothing.
std::optional<Name> bracketed_stem(const Name& name) {
  for (std::size_t at = name.words.size(); at-- > 0;) {
    const std::string before = name.text.substr(0, name.words[at].begin);
    const std::size_t close = name.text.find(')', before.size());
    Name inside = name.less(at);
    std::erase_if(inside.words, [&](const Word& word) { return word.begin > close; });
    const bool known =
        is_plain_name(inside.label()) && meaning_of(inside.label()).node != kMixtureNode;
    if (at == 0 ? before.ends_with('(') && (known || meaning_of(name.label()).node.empty())
                : before.ends_with("_(") && known &&
                      !is_plain_name(name.less(0, name.words.size() - at).label())) {
      return inside;
    }
  }
  return std::nullopt;
}

/// How many words all the names start with, or end with. A longest name keeps one.
std::size_t shared_words(const std::vector<Name>& names, bool at_end) {
  const auto word = [&](const Name& name, std::size_t i) {
    return i < name.words.size() ? name.words[at_end ? name.words.size() - 1 - i : i].text : "";
  };
  std::size_t count = 0;
  while (!word(names[0], count).empty() && std::ranges::all_of(names, [&](const Name& name) {
    return word(name, count) == word(names[0], count);
  })) {
    ++count;
  }
  return count;
}

/// Drops the title or the model's name that all the files share. Shared words may also belong to
/// the stems, as in "Song_vocals_1" and "Song_vocals_2". So the cut is the one that leaves the most
/// plain names; among those, one that is not at a mere space, and then the least.
void drop_shared_words(std::vector<Name>& names, bool at_end) {
  if (names.size() < 2) {
    return;
  }
  const Name longest = std::ranges::max(names, {}, [](const Name& n) { return n.words.size(); });
  std::vector<Name> best = names;
  std::pair<std::ptrdiff_t, bool> best_merit{-1, false};
  const std::size_t shared = shared_words(names, at_end);
  for (std::size_t count = shared + 1; count-- > 0;) {
    const auto is_plain = [&](const Name& name) {
      return is_plain_name(name.label()) || (count == shared && bracketed_stem(name));
    };
    std::vector<Name> rests = names;
    for (Name& rest : rests) {
      rest = at_end ? rest.less(0, count) : rest.less(count);
    }
    const std::size_t cut = at_end ? longest.words.size() - count : count;
    const std::pair merit{std::ranges::count_if(rests, is_plain),
                          count == 0 || !longest.follows_a_space(cut)};
    if (merit >= best_merit && std::ranges::none_of(rests, &Name::is_bare)) {
      std::tie(best, best_merit) = std::tie(rests, merit);
    }
    // A word that can be no part of a stem's name is the title's, and so is all beyond it.
    const WordClass innermost =
        count == 0 ? WordClass::stray : class_of(longest.words[at_end ? cut : cut - 1].text);
    if (innermost == WordClass::stray || innermost == WordClass::decoration) {
      break;
    }
  }
  names = std::move(best);
}

void drop_decorations(Name& name) {
  const auto is_decoration = [](const Word& word) {
    return class_of(word.text) == WordClass::decoration;
  };
  while (name.words.size() > 1 && is_decoration(name.words.back())) {
    name.words.pop_back();
  }
  while (name.words.size() > 1 && is_decoration(name.words[0])) {
    name = name.less(1);
  }
}

/// A number at the start is the track's, unless it is all that tells two files apart.
void drop_track_numbers(std::vector<Name>& names) {
  const auto less = [](const Name& name) {
    return name.words.size() > 1 && name.starts_with_number() ? name.less(1) : name;
  };
  std::multiset<std::string> labels;
  for (const Name& name : names) {
    labels.insert(lowercase(less(name).label()));
  }
  for (Name& name : names) {
    name = labels.count(lowercase(less(name).label())) == 1 ? less(name) : name;
  }
}

/// ccMixter's corpus has the accompaniment in source-01 and the voice in source-02.
void label_ccmixter(std::vector<SongFile>& files) {
  const auto named = [&](std::string_view name) {
    return std::ranges::find_if(files,
                                [&](const SongFile& f) { return lowercase(f.name) == name; });
  };
  const auto first = named("source-01");
  const auto second = named("source-02");
  if (first != files.end() && second != files.end() && named("source-03") == files.end()) {
    *first = labelled(first->source, first->name, "accompaniment");
    *second = labelled(second->source, second->name, "vocals");
  }
}

}  // namespace

std::vector<SongFile> label_by_name(std::vector<SongFile> files, std::string_view title) {
  std::vector<Name> names;
  for (const SongFile& file : files) {
    const Name name(file.name);
    // A folder that is called "vocals" has no title.
    names.push_back(after_title(name, is_plain_name(title) ? "" : title).value_or(name));
  }
  drop_shared_words(names, false);
  for (Name& name : names) {
    name = bracketed_stem(name).value_or(name);
  }
  drop_shared_words(names, true);
  std::ranges::for_each(names, drop_decorations);
  drop_track_numbers(names);
  for (std::size_t i = 0; i < files.size(); ++i) {
    files[i] = labelled(files[i].source, names[i].text, names[i].label());
  }
  label_ccmixter(files);
  return files;
}

std::vector<SongFile> label_files(const std::vector<std::filesystem::path>& paths,
                                  std::string_view title) {
  std::vector<SongFile> files(paths.size());
  for (std::size_t i = 0; i < paths.size(); ++i) {
    files[i].source = {paths[i]};
    files[i].name = paths[i].stem();
  }
  return label_by_name(std::move(files), title);
}

bool is_named_for(const std::filesystem::path& file, std::string_view title) {
  std::optional<Name> rest = after_title(Name(file.stem()), title);
  if (!rest || rest->words.empty()) {
    return false;
  }
  // One unknown word, as in "TITLE_out1", is scored only if a map or --permute places it.
  const std::string label = rest->label();
  if (rest->text[rest->words[0].begin - 1] == '_' && readings_of(label).empty() &&
      (label.find_first_of("_ ") == std::string::npos || is_decorated_title(rest->text, title))) {
    return true;
  }
  drop_decorations(*rest);
  // A stem's name must follow the title, or the file is of "TITLE 2" or "TITLE (Live)".
  const std::optional<Name> stem = bracketed_stem(*rest);
  return stem ? stem->words[0].begin == rest->words[0].begin
              : !rest->starts_with_number() && is_plain_name(rest->label());
}

bool is_decorated_title(std::string_view name, std::string_view title) {
  const std::optional<Name> rest = after_title(Name(std::string(name)), title);
  return rest && !rest->words.empty() && class_of(rest->words[0].text) == WordClass::decoration;
}

}  // namespace qpcp

#include "qpcp/stems/internal/labels.hpp"

#include <algorithm>
#include <cctype>
#include <set>

#include "qpcp/io/text.hpp"
#include "qpcp/stems/internal/names.hpp"

namespace qpcp {
namespace {

/// A name, and the words of it that are left.
struct Name {
  explicit Name(std::string whole) : text(std::move(whole)), words(words_of(text)) {}

  [[nodiscard]] std::string label() const {
    return words.empty() ? text : text.substr(words[0].begin, words.back().end - words[0].begin);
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

/// UVR puts the stem in brackets, between the title and the model's name. The last counts.
std::optional<Name> bracketed_stem(const Name& name, bool or_unknown = false) {
  for (std::size_t at = name.words.size(); at-- > 0;) {
    const std::string before = name.text.substr(0, name.words[at].begin);
    const std::size_t close = name.text.find(')', before.size());
    Name inside = name.less(at);
    std::erase_if(inside.words, [&](const Word& word) { return word.begin > close; });
    const Meaning meaning = meaning_of(inside.label());
    const bool known = is_plain_name(inside.label()) && meaning.node != kMixtureNode;
    if (before.ends_with("_(") ? known || (at == 0 && or_unknown)
                               : before.ends_with('(') && known && !meaning.vague) {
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
  while (names.size() > 1 && !word(names[0], count).empty() &&
         std::ranges::all_of(
             names, [&](const Name& name) { return word(name, count) == word(names[0], count); })) {
    ++count;
  }
  return count;
}

/// Drops the title or the model's name that all the files share. The words next to the part that
/// differs stay if they may belong to it, as in "Song_vocals_1" and "Song_vocals_2".
void drop_shared_words(std::vector<Name>& names, bool at_end) {
  std::size_t count = shared_words(names, at_end);
  const auto less = [&](const Name& name) {
    return at_end ? name.less(0, count) : name.less(count);
  };
  const auto innermost = [&] {
    const std::vector<Word>& words = names[0].words;
    return class_of(words[at_end ? words.size() - count : count - 1].text);
  };
  const auto is_stem = [&](const Name& name) {
    return less(name).words.empty() || (!at_end && bracketed_stem(less(name))) ||
           is_plain_name(less(name).label());
  };
  const auto is_bare = [&](const Name& name) {
    const std::vector<Word> left = less(name).words;
    return left.size() == 1 && (left[0].text.size() == 1 || less(name).starts_with_number());
  };
  const bool of_a_title = count > 0 && !at_end && std::ranges::all_of(names, is_stem) &&
                          innermost() != WordClass::negation &&
                          (count > 1 || innermost() == WordClass::stem) &&
                          std::ranges::none_of(names, [&](const Name& name) {
                            return meaning_of(less(name).label()).vague && count == 1;
                          });
  while (count > 0 && !of_a_title && innermost() != WordClass::stray &&
         innermost() != WordClass::decoration) {
    --count;
  }
  if (count > 0 && std::ranges::none_of(names, is_bare)) {
    std::ranges::transform(names, names.begin(), less);
  }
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

std::vector<SongFile> label_files(const std::vector<std::filesystem::path>& files,
                                  std::string_view title) {
  std::vector<Name> names;
  for (const std::filesystem::path& file : files) {
    const Name name(file.stem());
    // A folder that is called "vocals" has no title.
    names.push_back(after_title(name, is_plain_name(title) ? "" : title).value_or(name));
  }
  drop_shared_words(names, false);
  for (Name& name : names) {
    name = bracketed_stem(name, meaning_of(name.label()).node.empty()).value_or(name);
  }
  drop_shared_words(names, true);
  std::ranges::for_each(names, drop_decorations);
  drop_track_numbers(names);

  std::vector<SongFile> labelled_files;
  labelled_files.reserve(files.size());
  for (std::size_t i = 0; i < files.size(); ++i) {
    labelled_files.push_back(labelled({files[i]}, names[i].text, names[i].label()));
  }
  label_ccmixter(labelled_files);
  return labelled_files;
}

bool is_named_for(const std::filesystem::path& file, std::string_view title) {
  std::optional<Name> rest = after_title(Name(file.stem()), title);
  if (!rest || rest->words.empty()) {
    return false;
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

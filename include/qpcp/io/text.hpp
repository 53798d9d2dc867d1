#pragma once

#include <initializer_list>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace qpcp {

/// Returns UTF-8 without a byte-order mark, from UTF-8, UTF-16 or UTF-32 that starts with a mark or
/// with ASCII. Throws InputError, naming the line, for any other encoding.
std::string decode_text(std::string_view bytes);

/// Valid UTF-8 on one line: control characters and bytes that are not UTF-8 become `\xNN`.
std::string printable(std::string_view bytes);

/// The number of characters in UTF-8 text.
std::size_t code_points(std::string_view text);

/// Changes ASCII letters only.
std::string lowercase(std::string_view text);

/// In Unicode's composed form, NFC. macOS may write "é" as an e and an accent. Text that is not
/// UTF-8 stays as it is.
std::string composed(std::string_view text);

/// Equal for two spellings that a file system may take for one name: in other letter case, in
/// another Unicode form, or without the final dots and spaces that Windows drops.
std::string folded(std::string_view name);

/// Replaces each listed character by its text.
std::string replace_characters(
    std::string_view text, std::initializer_list<std::pair<char, std::string_view>> replacements);

/// A text field of a CSV file, quoted as RFC 4180 needs. Text that a spreadsheet would run as a
/// formula, because it starts with = + - or @, gets an apostrophe in front.
std::string csv_text(const std::string& text);

std::string join(const std::vector<std::string>& items, std::string_view separator);

/// "a; b; c; d; e; and 7 more", for a list that may be long.
std::string first_few(std::vector<std::string> items);

/// "1 clip", "2 clips".
std::string counted(std::size_t count, std::string_view noun);

/// The candidate that the fewest edits turn `word` into. There must be at least one.
std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates);

}  // namespace qpcp

#include "qpcp/io/text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <iconv.h>
#include <utf8proc.h>
#include <algorithm>
#include <cstdlib>
#include <memory>
#include <numeric>

#include "qpcp/io/error.hpp"

namespace qpcp {
namespace {

/// Converts as much of `bytes` as is valid, and removes that from its front.
std::string convert_valid_prefix(std::string_view& bytes, const char* from, const char* to) {
  const std::unique_ptr<std::remove_pointer_t<iconv_t>, int (*)(iconv_t)> converter(
      iconv_open(to, from), iconv_close);
  std::string input(bytes);
  std::string output(4 * input.size(), '\0');
  char* in = input.data();
  char* out = output.data();
  std::size_t in_left = input.size();
  std::size_t out_left = output.size();
  iconv(converter.get(), &in, &in_left, &out, &out_left);
  bytes.remove_prefix(input.size() - in_left);
  output.resize(output.size() - out_left);
  return output;
}

/// Removes the leading valid UTF-8 from `bytes` and returns it.
std::string_view take_valid_utf8(std::string_view& bytes) {
  const std::string_view whole = bytes;
  convert_valid_prefix(bytes, "UTF-8", "UTF-16LE");
  return whole.substr(0, whole.size() - bytes.size());
}

/// The wide encoding of text that starts with a byte-order mark or with ASCII, or null.
const char* wide_encoding(std::string_view bytes) {
  using std::string_view_literals::operator""sv;
  if (bytes.size() < 4) {
    return nullptr;
  }
  if (bytes.starts_with("\0\0"sv)) {
    return "UTF-32BE";
  }
  if (bytes.starts_with("\xFF\xFE") || (bytes[0] != 0 && bytes[1] == 0)) {
    return bytes.substr(2, 2) == "\0\0"sv ? "UTF-32LE" : "UTF-16LE";
  }
  return bytes.starts_with("\xFE\xFF") || bytes[0] == 0 ? "UTF-16BE" : nullptr;
}

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  const char* wide = wide_encoding(bytes);
  std::string text = wide != nullptr ? convert_valid_prefix(bytes, wide, "UTF-8")
                                     : std::string(take_valid_utf8(bytes));
  if (!bytes.empty()) {
    throw InputError(fmt::format("line {} is not valid {}; save the file as UTF-8",
                                 1 + std::count(text.begin(), text.end(), '\n'),
                                 wide != nullptr ? wide : "UTF-8"));
  }
  constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";
  while (text.starts_with(kByteOrderMark)) {
    text.erase(0, kByteOrderMark.size());
  }
  return text;
}

std::string printable(std::string_view bytes) {
  const auto code = [](char byte) {
    return fmt::format("\\x{:02x}", static_cast<unsigned char>(byte));
  };
  std::string text;
  while (!bytes.empty()) {
    for (const char byte : take_valid_utf8(bytes)) {
      const bool control = static_cast<unsigned char>(byte) < ' ' || byte == '\x7f';
      text += control ? code(byte) : std::string(1, byte);
    }
    if (!bytes.empty()) {
      text += code(bytes.front());
      bytes.remove_prefix(1);
    }
  }
  return text;
}

std::size_t code_points(std::string_view text) {
  return static_cast<std::size_t>(
      std::count_if(text.begin(), text.end(), [](char byte) { return (byte & 0xC0) != 0x80; }));
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return lower;
}

std::string composed(std::string_view text) {
  if (std::ranges::all_of(text, [](unsigned char byte) { return byte < 0x80; })) {
    return std::string(text);
  }
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()),
                                             std::ssize(text), &bytes, UTF8PROC_COMPOSE);
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, std::free);
  return size < 0 ? std::string(text) : std::string(bytes, bytes + size);
}

std::string folded(std::string_view name) {
  return lowercase(composed(name.substr(0, name.find_last_not_of(". ") + 1)));
}

std::string replace_characters(
    std::string_view text, std::initializer_list<std::pair<char, std::string_view>> replacements) {
  std::string result;
  for (const char& letter : text) {
    const auto* match = std::find_if(replacements.begin(), replacements.end(),
                                     [&](const auto& entry) { return entry.first == letter; });
    result += match == replacements.end() ? std::string_view(&letter, 1) : match->second;
  }
  return result;
}

std::string csv_text(const std::string& text) {
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  const bool formula = start != std::string::npos && text.find_first_of("=+-@") == start;
  std::string field = formula ? "'" + text : text;
  if (field.find_first_of(",;\"\r\n") == std::string::npos) {
    return field;
  }
  return '"' + replace_characters(field, {{'"', "\"\""}}) + '"';
}

std::string join(const std::vector<std::string>& items, std::string_view separator) {
  return fmt::format("{}", fmt::join(items, separator));
}

std::string first_few(std::vector<std::string> items) {
  constexpr std::size_t kMost = 5;
  if (const std::size_t count = items.size(); count > kMost + 1) {
    items.resize(kMost);
    items.push_back(fmt::format("and {} more", count - kMost));
  }
  return join(items, "; ");
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string nearest_word(std::string_view word, const std::vector<std::string>& candidates) {
  const std::string lower = lowercase(word);
  // An abbreviation is nearer than its count of missing letters suggests.
  const auto distance = [&](const std::string& candidate) {
    const std::size_t edits = edit_distance(lower, lowercase(candidate));
    return lower.size() >= 3 && candidate.starts_with(lower) ? std::min<std::size_t>(edits, 1)
                                                             : edits;
  };
  return *std::min_element(candidates.begin(), candidates.end(),
                           [&](const auto& a, const auto& b) { return distance(a) < distance(b); });
}

}  // namespace qpcp

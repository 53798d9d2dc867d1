#include "datasets/matrices/sheet_number.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <string>

#include "qpcp/io/number.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr std::array<std::string_view, 5> kSpaces{" ", "\t", "\u00A0", "\u202F", "\u2009"};

bool take_prefix(std::string_view& text, std::string_view prefix) {
  const bool found = text.starts_with(prefix);
  text.remove_prefix(found ? prefix.size() : 0);
  return found;
}

bool take_suffix(std::string_view& text, std::string_view suffix) {
  const bool found = text.ends_with(suffix);
  text.remove_suffix(found ? suffix.size() : 0);
  return found;
}

std::string_view take_digits(std::string_view& text) {
  const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(digits.size());
  return digits;
}

bool take_thousands_mark(std::string_view& text, DecimalMark decimal) {
  return take_prefix(text, decimal == DecimalMark::point ? "," : ".") || take_prefix(text, "'") ||
         take_prefix(text, "’") || std::any_of(kSpaces.begin(), kSpaces.end(), [&](auto space) {
           return take_prefix(text, space);
         });
}

std::optional<double> parse_decorated(std::string_view text, DecimalMark decimal) {
  const double scale = take_suffix(text, "%") ? 100 : 1;
  text = trim_cell(text);
  const bool negative = take_prefix(text, "-") || take_prefix(text, "\u2212");
  if (!negative) {
    take_prefix(text, "+");
  }
  std::string plain(take_digits(text));
  const bool may_be_grouped = !plain.empty() && plain.size() <= 3 && plain[0] != '0';
  while (take_thousands_mark(text, decimal)) {
    const std::string_view group = take_digits(text);
    if (!may_be_grouped || group.size() != 3) {
      return std::nullopt;
    }
    plain += group;
  }
  plain += replace_characters(text, {{character_of(decimal), "."}});
  const std::optional<double> value = plain.starts_with('-') ? std::nullopt : parse_number(plain);
  return value ? std::optional((negative ? -*value : *value) / scale) : std::nullopt;
}

}  // namespace

std::optional<double> parse_sheet_number(std::string_view text, DecimalMark decimal) {
  if (decimal == DecimalMark::point) {
    if (const std::optional<double> value = parse_number(text)) {
      return value;
    }
  }
  if (const std::optional<double> value = parse_decorated(text, decimal)) {
    return value;
  }
  static const std::map<std::string, double> words{{"true", 1},   {"false", 0},  {"na", NAN},
                                                   {"n/a", NAN},  {"#n/a", NAN}, {"<na>", NAN},
                                                   {"null", NAN}, {"none", NAN}, {"?", NAN}};
  const auto word = words.find(lowercase(text));
  return word == words.end() ? std::nullopt : std::optional(word->second);
}

std::string_view trim_cell(std::string_view text) {
  while (std::any_of(kSpaces.begin(), kSpaces.end(), [&](std::string_view space) {
    return take_prefix(text, space) || take_suffix(text, space);
  })) {
  }
  return text;
}

}  // namespace qpcp

#pragma once

#include <optional>
#include <string_view>

namespace qpcp {

enum class DecimalMark { point, comma };

constexpr char character_of(DecimalMark mark) {
  return mark == DecimalMark::point ? '.' : ',';
}

/// Reads a number as spreadsheets show it: with a sign, an exponent or a percent sign, and with its
/// thousands set apart by spaces, apostrophes or the other mark. TRUE and FALSE are 1 and 0, and
/// the usual words for a missing value, such as NA and #N/A, are NaN.
std::optional<double> parse_sheet_number(std::string_view text, DecimalMark decimal);

/// `text` without the spaces around it, no-break ones included.
std::string_view trim_cell(std::string_view text);

}  // namespace qpcp

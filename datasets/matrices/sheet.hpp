#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "datasets/matrices/sheet_number.hpp"

namespace qpcp {

/// The cells of a CSV file, row after row. Blank lines are left out.
struct Sheet {
  /// `missing` is a word such as NA, which among labels is one of them.
  enum class Kind : std::uint8_t { empty, missing, number, text };

  struct Row {
    std::size_t line;   ///< In the file, from 1.
    std::size_t first;  ///< The index of its first cell.
    std::size_t size;
  };

  std::vector<Row> rows;
  std::vector<Kind> kinds;
  std::vector<double> values;  ///< NaN where there is no number.
  /// By index: the words, and the first column, since labels such as 007 may look like
  /// numbers.
  std::unordered_map<std::size_t, std::string> texts;
  std::vector<std::size_t>
      emptied_lines;  ///< Those that hold only delimiters, if they were left out.
  char delimiter = ',';
  DecimalMark decimal = DecimalMark::point;

  /// Past the end of a row, cells are empty.
  [[nodiscard]] Kind kind(const Row& row, std::size_t col) const {
    return col < row.size ? kinds[row.first + col] : Kind::empty;
  }

  [[nodiscard]] double value(const Row& row, std::size_t col) const {
    return col < row.size ? values[row.first + col] : NAN;
  }
};

/// Finds the delimiter (a comma, semicolon, tab, bar or spaces) and, unless it is given, the
/// decimal mark. Throws std::invalid_argument if the mark is ambiguous, or a quote is never closed.
Sheet parse_sheet(std::string_view text, std::optional<DecimalMark> decimal,
                  bool keeps_emptied_lines);

}  // namespace qpcp

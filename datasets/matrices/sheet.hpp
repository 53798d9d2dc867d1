#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "datasets/matrices/sheet_number.hpp"

namespace qpcp {

/// The cells of a CSV file, row after row. Rows with nothing in them are left out.
struct Sheet {
  enum class Kind : std::uint8_t { empty, number, text };

  struct Row {
    std::size_t line;   ///< In the file, from 1.
    std::size_t first;  ///< The index of its first cell.
    std::size_t size;
  };

  std::vector<Row> rows;
  std::vector<Kind> kinds;
  std::vector<double> values;  ///< NaN where there is no number.
  /// By index: the text cells, and the first column, since labels such as 007 may look like
  /// numbers.
  std::unordered_map<std::size_t, std::string> texts;
  std::vector<std::size_t> emptied_lines;  ///< Those that hold only delimiters.
  char delimiter = ',';
  DecimalMark decimal = DecimalMark::point;

  /// Past the end of a row, cells are empty.
  [[nodiscard]] Kind kind(const Row& row, std::size_t col) const {
    return col < row.size ? kinds[row.first + col] : Kind::empty;
  }
};

/// Finds the delimiter (a comma, semicolon, tab, bar or spaces) and, unless it is given, the
/// decimal mark. Throws std::invalid_argument if the mark is ambiguous, or a quote is never closed.
Sheet parse_sheet(std::string_view text, std::optional<DecimalMark> decimal);

}  // namespace qpcp

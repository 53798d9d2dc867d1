#include "datasets/matrices/sheet_region.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>

#include "datasets/matrices/odd_line.hpp"
#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

using Rows = std::span<const Sheet::Row>;

using Kind = Sheet::Kind;

bool row_has(const Sheet& sheet, const Sheet::Row& row, Kind kind) {
  const Kind* first = &sheet.kinds[row.first];
  return std::find(first, first + row.size, kind) != first + row.size;
}

bool column_has(const Sheet& sheet, Rows rows, std::size_t col, Kind kind) {
  return std::any_of(rows.begin(), rows.end(),
                     [&](const Sheet::Row& row) { return sheet.kind(row, col) == kind; });
}

/// From column `from` on.
FirstLine first_row(const Sheet& sheet, Rows rows, std::size_t from) {
  std::size_t end = from;
  while (sheet.kind(rows[0], end) == Kind::number) {
    ++end;
  }
  return {rows.size(), end - from,
          [&](std::size_t row, std::size_t col) { return sheet.value(rows[row], from + col); }};
}

FirstLine first_column(const Sheet& sheet, Rows rows, const std::vector<std::size_t>& cols) {
  return {cols.size(), rows.size(),
          [&](std::size_t col, std::size_t row) { return sheet.value(rows[row], cols[col]); }};
}

/// Whether the first of these rows is a heading although it has numbers.
bool has_numeric_heading(const Sheet& sheet, Rows rows) {
  if (rows.size() < 2) {
    return false;
  }
  const Sheet::Row& top = rows[0];
  const Rows rest = rows.subspan(1);
  const std::size_t from = sheet.kind(top, 0) == Kind::number ? 0 : 1;
  const FirstLine line = first_row(sheet, rows, from);
  const bool counts = line.counts && !first_row(sheet, rest, from).counts;
  if (from == 0) {  // pandas calls columns 0, 1, 2.
    return counts && sheet.values[top.first] == 0;
  }
  const bool named_rows =
      !column_has(sheet, rest, 0, Kind::number) && sheet.kind(rest[0], 0) == Kind::text;
  const bool has_heading = rows.data() != sheet.rows.data() &&
                           sheet.kind(*(rows.data() - 1), top.size - 1) == Kind::text;
  return counts || (!has_heading && !line.counts && line.ordered && line.is_odd()) ||
         (sheet.kind(top, 0) == Kind::empty &&
          (named_rows || first_column(sheet, rest, {0}).counts));
}

/// Whether a row without numbers, next to rows with them, is one of gaps. A heading such as Na is
/// told by the words beside it.
bool is_row_of_gaps(const Sheet& sheet, const Sheet::Row& row, Rows numbers) {
  for (std::size_t col = 0; col < row.size; ++col) {
    if (sheet.kind(row, col) == Kind::text && column_has(sheet, numbers, col, Kind::number)) {
      return false;
    }
  }
  return row_has(sheet, row, Kind::missing) || !row_has(sheet, row, Kind::text);
}

Rows matrix_rows(const Sheet& sheet, std::optional<std::size_t> header_lines) {
  const auto numeric = [&](const Sheet::Row& row) { return row_has(sheet, row, Kind::number); };
  const auto is_data = [&](const Sheet::Row& row) {
    const auto label = sheet.texts.find(row.first);
    const bool comment = sheet.kind(row, 0) == Kind::text && label->second[0] == '#' &&
                         (label->second.size() == 1 || label->second[1] == ' ');
    return header_lines ? row.line > *header_lines : numeric(row) && !comment;
  };
  auto first = std::find_if(sheet.rows.begin(), sheet.rows.end(), is_data);
  auto end = std::find_if(sheet.rows.rbegin(), sheet.rows.rend(), numeric).base();
  if (first >= end) {
    throw std::invalid_argument("holds no rows of numbers, and is not a .npy or MATLAB file");
  }
  const Rows numbers(first, end);
  const auto of_gaps = [&](const Sheet::Row& row) { return is_row_of_gaps(sheet, row, numbers); };
  if (!header_lines) {
    first = has_numeric_heading(sheet, numbers)
                ? first + 1
                : std::find_if_not(std::reverse_iterator(first), sheet.rows.rend(), of_gaps).base();
  }
  return {first, std::find_if_not(end, sheet.rows.end(), of_gaps)};
}

/// pandas leaves the heading over its index empty, R leaves it out, and beside headings that are
/// numbers it is a word.
bool has_index_column(const Sheet& sheet, Rows rows) {
  if (rows.data() == sheet.rows.data()) {
    return false;
  }
  const Sheet::Row& heading = *(rows.data() - 1);
  const bool numbered = heading.size > 2 && sheet.kind(heading, 1) == Kind::number &&
                        sheet.kind(heading, heading.size - 1) == Kind::number;
  return (sheet.kind(heading, 0) == Kind::empty && sheet.kind(heading, 1) != Kind::empty) ||
         (sheet.kind(heading, 0) == Kind::text && numbered && heading.size == rows[0].size) ||
         (heading.size + 1 == rows[0].size && first_column(sheet, rows, {0}).counts);
}

std::vector<std::size_t> matrix_columns(const Sheet& sheet, Rows rows, std::size_t first) {
  std::size_t end = 0;
  for (const Sheet::Row& row : rows) {
    end = std::max(end, row.size);
  }
  const auto numeric = [&](std::size_t col) {
    return column_has(sheet, rows, col, Kind::number) ||
           (column_has(sheet, rows, col, Kind::missing) &&
            !column_has(sheet, rows, col, Kind::text));
  };
  while (end > first && !numeric(end - 1)) {
    --end;
  }
  std::vector<std::size_t> cols;
  for (std::size_t col = first; col < end; ++col) {
    // An empty column between two of numbers is a column of gaps.
    if (numeric(col) || (!cols.empty() && !column_has(sheet, rows, col, Kind::text))) {
      cols.push_back(col);
    }
  }
  if (cols.empty()) {
    throw std::invalid_argument("holds no columns of numbers");
  }
  return cols;
}

void require_numbers(const Sheet& sheet, Rows rows, const std::vector<std::size_t>& cols,
                     bool takes_gaps) {
  constexpr const char* kAdvice = "--header-lines and --label-columns leave out what is not data";
  for (const Sheet::Row& row : rows) {
    for (const std::size_t col : cols) {
      if (sheet.kind(row, col) == Kind::text) {
        throw std::invalid_argument(fmt::format(
            "line {}, column {} holds '{}', which is not a real number with a decimal {}; {}",
            row.line, col + 1, printable(sheet.texts.at(row.first + col).substr(0, 40)),
            sheet.decimal == DecimalMark::point ? "point" : "comma", kAdvice));
      }
    }
    if (row.size <= cols.back() && !takes_gaps) {
      const auto full = std::find_if(rows.begin(), rows.end(),
                                     [&](const auto& other) { return other.size > cols.back(); });
      throw std::invalid_argument(
          fmt::format("line {} has {}, but line {} has {}; --missing nan takes the lacking cells "
                      "as gaps, and {}",
                      row.line, counted(row.size, "cell"), full->line, full->size, kAdvice));
    }
  }
}

/// Whether the last row has a label, and the sums of the columns to within their rounding.
bool ends_with_totals(const Sheet& sheet, Rows rows, const std::vector<std::size_t>& cols) {
  const auto is_total = [&](std::size_t col) {
    double sum = 0;
    double size = 0;
    for (const Sheet::Row& row : rows.first(rows.size() - 1)) {
      const double value = sheet.value(row, col);
      sum += std::isnan(value) ? 0 : value;
      size += std::isnan(value) ? 0 : std::abs(value);
    }
    return std::abs(sheet.value(rows.back(), col) - sum) <= 1e-3 * size;
  };
  constexpr std::size_t kLeastSummed = 3;
  return rows.size() > kLeastSummed && sheet.kind(rows.back(), 0) == Kind::text &&
         std::all_of(cols.begin(), cols.end(), is_total);
}

std::vector<std::string> omissions(const Sheet& sheet, Rows rows,
                                   const std::vector<std::size_t>& cols) {
  std::vector<std::size_t> skipped;
  for (std::size_t col = 0; col < rows[0].size; ++col) {
    if (!std::binary_search(cols.begin(), cols.end(), col)) {
      skipped.push_back(col + 1);
    }
  }
  std::vector<std::string> notes;
  if (rows.size() < sheet.rows.size() || !skipped.empty()) {
    notes.push_back(fmt::format(
        "took the {}×{} matrix from lines {} to {}{}", rows.size(), cols.size(), rows.front().line,
        rows.back().line,
        skipped.empty() ? "" : fmt::format(", without column {}", fmt::join(skipped, ", "))));
  }
  if (!sheet.emptied_lines.empty()) {
    notes.push_back(
        fmt::format("left out rows of empty cells, the first on line {}; --missing nan keeps those "
                    "that touch the matrix, as gaps",
                    sheet.emptied_lines[0]));
  }
  if (const auto short_row =
          std::ranges::find_if(rows, [&](const auto& row) { return row.size <= cols.back(); });
      short_row != rows.end()) {
    notes.push_back(fmt::format("took the cells that short rows lack as gaps, the first on line {}",
                                short_row->line));
  }
  return notes;
}

}  // namespace

SheetRegion find_matrix(const Sheet& sheet, const ArrayFileOptions& options) {
  const std::optional<std::size_t> header_lines = options.header_lines;
  const std::optional<std::size_t> label_columns = options.label_columns;
  Rows rows = matrix_rows(sheet, header_lines);
  SheetRegion region;
  region.cols =
      matrix_columns(sheet, rows, label_columns.value_or(has_index_column(sheet, rows) ? 1 : 0));
  require_numbers(sheet, rows, region.cols, options.takes_gaps);
  const bool totals = ends_with_totals(sheet, rows, region.cols);
  rows = rows.first(rows.size() - (totals ? 1 : 0));
  region.first_row = static_cast<std::size_t>(rows.data() - sheet.rows.data());
  region.end_row = region.first_row + rows.size();

  region.notes = omissions(sheet, rows, region.cols);
  if (totals) {
    region.notes.push_back(
        fmt::format("left out line {}, which holds totals", sheet.rows[region.end_row].line));
  }
  const auto name_if_odd = [&](const FirstLine& line, const char* noun, std::size_t number,
                               const char* flag) {
    if (line.is_odd()) {
      region.notes.push_back(fmt::format(
          "{0} {1} {2}, but was kept as data; {3} {1} leaves it out", noun, number,
          line.counts ? "counts upwards" : "might be labels, and is unlike the rest", flag));
    }
  };
  if (!header_lines) {
    name_if_odd(first_row(sheet, rows, region.cols[0]), "line", rows[0].line, "--header-lines");
  }
  if (!label_columns) {
    name_if_odd(first_column(sheet, rows, region.cols), "column", region.cols[0] + 1,
                "--label-columns");
  }
  return region;
}

}  // namespace qpcp

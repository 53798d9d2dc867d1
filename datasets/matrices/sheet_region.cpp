#include "datasets/matrices/sheet_region.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <algorithm>
#include <cmath>
#include <span>
#include <stdexcept>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

using Rows = std::span<const Sheet::Row>;

/// Fewer numbers than this may count upwards by chance.
constexpr std::size_t kLeastCount = 3;

bool has_number(const Sheet& sheet, const Sheet::Row& row) {
  const Sheet::Kind* first = &sheet.kinds[row.first];
  return std::find(first, first + row.size, Sheet::Kind::number) != first + row.size;
}

bool column_has(const Sheet& sheet, Rows rows, std::size_t col, Sheet::Kind kind) {
  return std::any_of(rows.begin(), rows.end(),
                     [&](const Sheet::Row& row) { return sheet.kind(row, col) == kind; });
}

/// Whether the numbers from column `from` on go up in ones, as years and default names do.
bool row_counts(const Sheet& sheet, const Sheet::Row& row, std::size_t from) {
  std::size_t col = from;
  for (; sheet.kind(row, col) == Sheet::Kind::number; ++col) {
    if (sheet.values[row.first + col] !=
        sheet.values[row.first + from] + static_cast<double>(col - from)) {
      return false;
    }
  }
  return col >= from + kLeastCount;
}

bool column_counts(const Sheet& sheet, Rows rows, std::size_t col) {
  return rows.size() >= kLeastCount &&
         std::adjacent_find(rows.begin(), rows.end(), [&](const auto& a, const auto& b) {
           return std::min(a.size, b.size) <= col ||
                  sheet.values[b.first + col] != sheet.values[a.first + col] + 1;
         }) == rows.end();
}

/// Whether the first of these rows is a heading although it has numbers.
bool has_numeric_heading(const Sheet& sheet, Rows rows) {
  if (rows.size() < 2) {
    return false;
  }
  const Sheet::Row& top = rows[0];
  const Rows rest = rows.subspan(1);
  const bool labelled = !column_has(sheet, rest, 0, Sheet::Kind::number);
  const auto counts = [&](std::size_t from) {
    return row_counts(sheet, top, from) && !row_counts(sheet, rest[0], from);
  };
  if (sheet.kind(top, 0) == Sheet::Kind::number) {  // pandas calls columns 0, 1, 2.
    return counts(0) && sheet.values[top.first] == 0;
  }
  const bool empty_corner = sheet.kind(top, 0) == Sheet::Kind::empty;
  const bool named_rows = labelled && sheet.kind(rest[0], 0) == Sheet::Kind::text;
  return counts(1) || (empty_corner && (named_rows || column_counts(sheet, rest, 0)));
}

Rows matrix_rows(const Sheet& sheet, std::optional<std::size_t> header_lines) {
  const auto numeric = [&](const Sheet::Row& row) { return has_number(sheet, row); };
  const auto is_data = [&](const Sheet::Row& row) {
    const auto label = sheet.texts.find(row.first);
    const bool comment = sheet.kind(row, 0) == Sheet::Kind::text && label->second[0] == '#' &&
                         (label->second.size() == 1 || label->second[1] == ' ');
    return header_lines ? row.line > *header_lines : numeric(row) && !comment;
  };
  const auto first = std::find_if(sheet.rows.begin(), sheet.rows.end(), is_data);
  const auto end = std::find_if(sheet.rows.rbegin(), sheet.rows.rend(), numeric).base();
  if (first >= end) {
    throw std::invalid_argument("holds no rows of numbers, and is not a .npy or MATLAB file");
  }
  const Rows rows(first, end);
  return !header_lines && has_numeric_heading(sheet, rows) ? rows.subspan(1) : rows;
}

/// pandas leaves the heading over its index empty, and R leaves it out.
bool has_index_column(const Sheet& sheet, Rows rows) {
  if (rows.data() == sheet.rows.data()) {
    return false;
  }
  const Sheet::Row& heading = *(rows.data() - 1);
  return (sheet.kind(heading, 0) == Sheet::Kind::empty &&
          sheet.kind(heading, 1) != Sheet::Kind::empty) ||
         (heading.size + 1 == rows[0].size && column_counts(sheet, rows, 0));
}

std::vector<std::size_t> matrix_columns(const Sheet& sheet, Rows rows, std::size_t first) {
  std::size_t end = 0;
  for (const Sheet::Row& row : rows) {
    end = std::max(end, row.size);
  }
  const auto numeric = [&](std::size_t col) {
    return column_has(sheet, rows, col, Sheet::Kind::number);
  };
  while (end > first && !numeric(end - 1)) {
    --end;
  }
  std::vector<std::size_t> cols;
  for (std::size_t col = first; col < end; ++col) {
    // An empty column between two of numbers is a column of gaps.
    if (numeric(col) || (!cols.empty() && !column_has(sheet, rows, col, Sheet::Kind::text))) {
      cols.push_back(col);
    }
  }
  if (cols.empty()) {
    throw std::invalid_argument("holds no columns of numbers");
  }
  return cols;
}

void require_numbers(const Sheet& sheet, Rows rows, const std::vector<std::size_t>& cols) {
  constexpr const char* kAdvice = "--header-lines and --label-columns leave out what is not data";
  for (const Sheet::Row& row : rows) {
    for (const std::size_t col : cols) {
      if (sheet.kind(row, col) == Sheet::Kind::text) {
        throw std::invalid_argument(fmt::format(
            "line {}, column {} holds '{}', which is not a real number with a decimal {}; {}",
            row.line, col + 1, printable(sheet.texts.at(row.first + col).substr(0, 40)),
            sheet.decimal == DecimalMark::point ? "point" : "comma", kAdvice));
      }
    }
    if (row.size <= cols.back()) {
      const auto full = std::find_if(rows.begin(), rows.end(),
                                     [&](const auto& other) { return other.size > cols.back(); });
      throw std::invalid_argument(fmt::format("line {} has {}, but line {} has {}; {}", row.line,
                                              counted(row.size, "cell"), full->line, full->size,
                                              kAdvice));
    }
  }
}

/// Whether the last row has a label, and the sums of the columns to within their rounding.
bool ends_with_totals(const Sheet& sheet, Rows rows, const std::vector<std::size_t>& cols) {
  const auto is_total = [&](std::size_t col) {
    double sum = 0;
    double size = 0;
    for (const Sheet::Row& row : rows.first(rows.size() - 1)) {
      const double value = sheet.values[row.first + col];
      sum += std::isnan(value) ? 0 : value;
      size += std::isnan(value) ? 0 : std::abs(value);
    }
    return std::abs(sheet.values[rows.back().first + col] - sum) <= 1e-3 * size;
  };
  return rows.size() > kLeastCount && sheet.kind(rows.back(), 0) == Sheet::Kind::text &&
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
  const auto emptied =
      std::upper_bound(sheet.emptied_lines.begin(), sheet.emptied_lines.end(), rows.front().line);
  if (emptied != sheet.emptied_lines.end() && *emptied < rows.back().line) {
    notes.push_back(fmt::format("left out rows of empty cells, the first on line {}", *emptied));
  }
  return notes;
}

}  // namespace

SheetRegion find_matrix(const Sheet& sheet, std::optional<std::size_t> header_lines,
                        std::optional<std::size_t> label_columns) {
  Rows rows = matrix_rows(sheet, header_lines);
  SheetRegion region;
  region.cols =
      matrix_columns(sheet, rows, label_columns.value_or(has_index_column(sheet, rows) ? 1 : 0));
  require_numbers(sheet, rows, region.cols);
  const bool totals = ends_with_totals(sheet, rows, region.cols);
  rows = rows.first(rows.size() - (totals ? 1 : 0));
  region.first_row = static_cast<std::size_t>(rows.data() - sheet.rows.data());
  region.end_row = region.first_row + rows.size();

  region.notes = omissions(sheet, rows, region.cols);
  if (totals) {
    region.notes.push_back(
        fmt::format("left out line {}, which holds totals", sheet.rows[region.end_row].line));
  }
  if (!header_lines && row_counts(sheet, rows[0], region.cols[0])) {
    region.notes.push_back(fmt::format(
        "line {0} counts upwards, but was kept as data; --header-lines {0} leaves it out",
        rows[0].line));
  }
  if (!label_columns && column_counts(sheet, rows, region.cols[0])) {
    region.notes.push_back(fmt::format(
        "column {0} counts upwards, but was kept as data; --label-columns {0} leaves it out",
        region.cols[0] + 1));
  }
  return region;
}

}  // namespace qpcp

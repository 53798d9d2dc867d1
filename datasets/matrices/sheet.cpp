#include "datasets/matrices/sheet.hpp"

#include <csv.h>
#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <functional>
#include <memory>
#include <stdexcept>

namespace qpcp {
namespace {

/// Passes each cell, trimmed, to `visit` with its place, until that returns false.
class CellReader {
 public:
  struct Place {
    std::size_t line = 1;  ///< Where the row begins.
    std::size_t col = 0;
  };
  using Visit = std::function<bool(std::string_view, Place)>;

  CellReader(char delimiter, Visit visit) : delimiter_(delimiter), visit_(std::move(visit)) {}

  /// Returns the line of a quote that is never closed, if there is one.
  std::optional<std::size_t> read(std::string_view text) {
    constexpr std::size_t kPieceBytes = 1 << 16;
    csv_parser state{};
    csv_init(&state, CSV_REPALL_NL | CSV_STRICT_FINI);
    const std::unique_ptr<csv_parser, void (*)(csv_parser*)> parser(&state, csv_free);
    csv_set_delim(&state, static_cast<unsigned char>(delimiter_));
    for (std::size_t at = 0; at < text.size() && wanted_; at += kPieceBytes) {
      const std::string_view piece = text.substr(at, kPieceBytes);
      if (csv_parse(&state, piece.data(), piece.size(), on_cell, on_row_end, this) < piece.size()) {
        throw std::bad_alloc();
      }
    }
    csv_set_opts(&state, CSV_STRICT | CSV_STRICT_FINI);
    return csv_fini(&state, on_cell, on_row_end, this) == 0 ? std::nullopt
                                                            : std::optional(place_.line);
  }

 private:
  static void on_cell(void* bytes, std::size_t size, void* reader) {
    auto& self = *static_cast<CellReader*>(reader);
    const std::string_view cell(static_cast<const char*>(bytes), size);
    self.after_return_ = false;
    self.quoted_lines_ += static_cast<std::size_t>(std::count(cell.begin(), cell.end(), '\n'));
    if (self.wanted_ && (size > 0 || self.delimiter_ != ' ')) {
      self.wanted_ = self.visit_(trim_cell(cell), self.place_);
      ++self.place_.col;
    }
  }

  static void on_row_end(int character, void* reader) {
    auto& self = *static_cast<CellReader*>(reader);
    const bool counted = character == '\n' && self.after_return_;
    self.place_ = {self.place_.line + self.quoted_lines_ + (counted ? 0 : 1), 0};
    self.quoted_lines_ = 0;
    self.after_return_ = character == '\r';
  }

  char delimiter_;
  Visit visit_;
  Place place_;
  std::size_t quoted_lines_ = 0;
  bool after_return_ = false;
  bool wanted_ = true;
};

/// The delimiter that makes the most numbers and the least text of the last lines, which are the
/// least likely to be headings.
char find_delimiter(std::string_view text) {
  constexpr std::size_t kSampleBytes = 1 << 16;
  text = text.substr(0, text.find_last_not_of(",;| \t\r\n") + 1);
  if (text.size() > kSampleBytes) {
    text.remove_prefix(text.find_last_of("\r\n", text.size() - kSampleBytes) + 1);
  }
  std::pair<long, long> best{-1, 0};
  char delimiter = ',';
  for (const char candidate : {'\t', ';', '|', ',', ' '}) {
    std::pair<long, long> score;  // Whether it splits off any number, and then the balance.
    CellReader(candidate, [&](std::string_view cell, CellReader::Place place) {
      const bool number = parse_sheet_number(cell, DecimalMark::point) ||
                          parse_sheet_number(cell, DecimalMark::comma);
      score.first |= number && place.col > 0 ? 1 : 0;
      score.second += number ? 1 : (cell.empty() ? 0 : -1);
      return true;
    }).read(text);
    if (score > best) {
      best = score;
      delimiter = candidate;
    }
  }
  return delimiter;
}

/// Decided by the first cell that is a number with one mark only. 1,234 could be either.
DecimalMark find_decimal_mark(std::string_view text, char delimiter) {
  std::optional<DecimalMark> found;
  std::string doubt;
  CellReader(delimiter, [&](std::string_view cell, CellReader::Place place) {
    // Where commas part the cells, a point is a point. Semicolons come with decimal commas.
    const std::string_view suspects = delimiter == ';' ? ",." : ",";
    if (cell.find_first_of(",.") == std::string_view::npos) {
      return true;
    }
    const bool point = parse_sheet_number(cell, DecimalMark::point).has_value();
    const bool comma = parse_sheet_number(cell, DecimalMark::comma).has_value();
    if (point != comma) {
      found = point ? DecimalMark::point : DecimalMark::comma;
    } else if (point && doubt.empty() && cell.find_first_of(suspects) != std::string_view::npos) {
      doubt = fmt::format("line {}, column {} holds '{}'", place.line, place.col + 1, cell);
    }
    return !found;
  }).read(text);
  if (!found && !doubt.empty()) {
    throw std::invalid_argument(doubt +
                                ", whose mark may set off thousands or decimals; pass --decimal "
                                "point or --decimal comma");
  }
  return found.value_or(DecimalMark::point);
}

void drop_last_row_if_empty(Sheet& sheet, bool keeps_emptied_lines) {
  if (sheet.rows.empty() || (keeps_emptied_lines && sheet.rows.back().size > 1)) {
    return;
  }
  const Sheet::Row row = sheet.rows.back();
  if (std::all_of(&sheet.kinds[row.first], &sheet.kinds[row.first] + row.size,
                  [](Sheet::Kind kind) { return kind == Sheet::Kind::empty; })) {
    if (row.size > 1) {
      sheet.emptied_lines.push_back(row.line);
    }
    sheet.rows.pop_back();
    sheet.kinds.resize(row.first);
    sheet.values.resize(row.first);
  }
}

void add_cell(Sheet& sheet, std::string_view cell, CellReader::Place place) {
  if (place.col == 0) {
    sheet.rows.push_back({place.line, sheet.kinds.size(), 0});
  }
  ++sheet.rows.back().size;
  const std::optional<double> value = parse_sheet_number(cell, sheet.decimal);
  using enum Sheet::Kind;
  const Sheet::Kind otherwise = cell.empty() ? empty : text;
  const Sheet::Kind kind = value ? (std::isnan(*value) ? missing : number) : otherwise;
  if (kind != empty && (kind != number || place.col == 0)) {
    sheet.texts.emplace(sheet.kinds.size(), cell);
  }
  sheet.kinds.push_back(kind);
  sheet.values.push_back(value.value_or(NAN));
}

}  // namespace

Sheet parse_sheet(std::string_view text, std::optional<DecimalMark> decimal,
                  bool keeps_emptied_lines) {
  Sheet sheet;
  sheet.delimiter = find_delimiter(text);
  sheet.decimal = decimal ? *decimal : find_decimal_mark(text, sheet.delimiter);
  const auto unclosed = CellReader(sheet.delimiter, [&](std::string_view cell, auto place) {
                          if (place.col == 0) {
                            drop_last_row_if_empty(sheet, keeps_emptied_lines);
                          }
                          add_cell(sheet, cell, place);
                          return true;
                        }).read(text);
  if (unclosed) {
    throw std::invalid_argument(fmt::format("line {} opens a quote that never closes", *unclosed));
  }
  drop_last_row_if_empty(sheet, keeps_emptied_lines);
  return sheet;
}

}  // namespace qpcp

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <span>
#include <utility>

#include "eval/tables/latex_glyphs.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/tables/table.hpp"

// Without packages, LaTeX breaks neither a cell nor a table, so both are broken here.

namespace qpcp {
namespace {

using internal::Glyph;
using Glyphs = std::span<const Glyph>;

/// A size of type, and what an article of 10 to 12 points holds of it. IEEE's page holds more.
struct TypeSize {
  std::string_view commands;
  double page;      ///< The width, in ems, as is the rest.
  double gap;       ///< Between a table's columns.
  int least_label;  ///< Labels wrap at no less than this.
};

constexpr TypeSize kUsualType{R"(\footnotesize\setlength{\tabcolsep}{4pt})", 40, 1, 12};
constexpr TypeSize kSmallType{R"(\scriptsize\setlength{\tabcolsep}{3pt})", 45, 0.8, 6};
constexpr double kColumnWidth = 25;  ///< Of a page with two, in the usual type.
constexpr std::size_t kPageLines = 44;

double width_of(Glyphs glyphs) {
  return std::accumulate(glyphs.begin(), glyphs.end(), 0.0,
                         [](double sum, const Glyph& glyph) { return sum + glyph.width; });
}

std::string source_of(Glyphs glyphs) {
  std::string source;
  for (const Glyph& glyph : glyphs) {
    source += glyph.source;
  }
  return source;
}

std::vector<Glyph> cell_glyphs(const Cell& cell, bool number) {
  std::vector<Glyph> glyphs =
      internal::latex_glyphs(number ? replace_characters(cell.text, {{'-', "−"}}) : cell.text);
  if (!marks_of(cell).empty()) {
    glyphs.push_back({fmt::format("\\rlap{{$^{{{}{}{}{}}}$}}", cell.dagger ? "\\dagger" : "",
                                  cell.double_dagger ? "\\ddagger" : "",
                                  cell.lower ? "\\downarrow" : "", cell.untested ? "?" : ""),
                      0});
  }
  return glyphs;
}

/// Lines of at most `width`, broken after spaces where there are any.
std::vector<std::string> wrapped(Glyphs glyphs, double width) {
  std::vector<std::string> lines;
  do {
    std::size_t count = 0;
    std::size_t words = 0;  // The glyphs up to the last space.
    for (double used = 0; count < glyphs.size(); ++count) {
      used += glyphs[count].width;
      if (glyphs[count].source == " ") {
        words = count + 1;
      } else if (used > width && count > 0) {
        count = words > 0 ? words : count;
        break;
      }
    }
    lines.push_back(source_of(glyphs.first(count)));
    glyphs = glyphs.subspan(count);
  } while (!glyphs.empty());
  return lines;
}

/// Joins wrapped lines for LaTeX to break anew, within a word too if that was needed.
std::string paragraph_of(std::span<const std::string> lines) {
  std::string source;
  for (const std::string& line : lines) {
    source += source.empty() || source.ends_with(' ') ? line : "\\allowbreak{}" + line;
  }
  return source;
}

/// Where each column's text wraps. Labels, headings and intervals are wrapped, and then the type is
/// made smaller, until the table fits the page.
class ColumnWidths {
 public:
  explicit ColumnWidths(const Table& table) : labels_(table.label_columns) {
    for (std::size_t col = 0; col < table.header.size(); ++col) {
      headings_.push_back(width_of(internal::latex_glyphs(table.header[col])));
      double& widest = cells_.emplace_back();
      double& widest_line = two_lines_.emplace_back();
      for (const std::vector<Cell>& row : table.rows) {
        const std::string& text = row[col].text;
        widest = std::max(widest, width_of(cell_glyphs(row[col], col >= labels_)));
        const std::size_t start = std::ranges::count(text, ' ') == 1 ? text.find(" (") + 1 : 0;
        widest_line = std::max(widest_line, width_of(cell_glyphs({text.substr(start)}, true)));
      }
    }
    for (const TypeSize& size : {kUsualType, kSmallType}) {
      size_ = size;
      for (limit_ = size.page; limit_ > size.least_label && !fits();) {
        --limit_;
      }
      if (fits()) {
        break;
      }
    }
  }

  [[nodiscard]] double operator[](std::size_t col) const {
    constexpr double kWidestMetric = 4.2;
    if (col < labels_) {
      return std::min(std::max(cells_[col], headings_[col]), limit_);
    }
    return std::max(cells_[col] > limit_ / 2 ? two_lines_[col] : cells_[col],
                    std::min(headings_[col], std::max(limit_ / 4, kWidestMetric)));
  }

  [[nodiscard]] double total() const {
    constexpr double kIndent = 0.5;  // Of a label's later lines.
    double sum = 0;
    for (std::size_t col = 0; col < cells_.size(); ++col) {
      sum += size_.gap + (*this)[col] + (cells_[col] > (*this)[col] ? kIndent : 0);
    }
    return sum;
  }

  [[nodiscard]] bool fits() const { return total() <= size_.page; }
  [[nodiscard]] const TypeSize& size() const { return size_; }

 private:
  std::size_t labels_;
  std::vector<double> headings_;
  std::vector<double> cells_;      ///< The widest of each column.
  std::vector<double> two_lines_;  ///< Likewise, if an interval of one word goes under its figure.
  TypeSize size_ = kUsualType;
  double limit_ = 0;
};

/// The table's labels, and its other columns from `first` up to, not including, `end`.
Table with_columns(Table table, std::size_t first, std::size_t end) {
  const auto narrow = [&](auto& line) {
    line.erase(line.begin() + static_cast<std::ptrdiff_t>(end), line.end());
    line.erase(line.begin() + static_cast<std::ptrdiff_t>(table.label_columns),
               line.begin() + static_cast<std::ptrdiff_t>(first));
  };
  narrow(table.header);
  std::ranges::for_each(table.rows, narrow);
  return table;
}

/// Parts that each fit the page's width.
std::vector<Table> split_by_columns(const Table& table) {
  std::vector<Table> parts;
  std::size_t first = table.label_columns;
  do {
    std::size_t end = table.header.size();
    while (end > first + 1 && !ColumnWidths(with_columns(table, first, end)).fits()) {
      --end;
    }
    parts.push_back(with_columns(table, std::exchange(first, end), end));
  } while (first < table.header.size());
  return parts;
}

/// One row, in as many lines as its tallest cell needs.
std::vector<std::string> lines_of(const std::vector<Cell>& row, std::size_t label_columns,
                                  const ColumnWidths& widths, bool is_header) {
  constexpr double kRounding = 1e-9;
  std::vector<std::vector<std::string>> fields;  // By line, then by column.
  for (std::size_t col = 0; col < row.size(); ++col) {
    const auto pieces =
        wrapped(cell_glyphs(row[col], col >= label_columns && !is_header), widths[col] + kRounding);
    fields.resize(std::max(fields.size(), pieces.size()), std::vector<std::string>(row.size()));
    for (std::size_t line = 0; line < pieces.size(); ++line) {
      fields[line][col] = (line > 0 && !is_header ? "\\enspace{}" : "") + pieces[line];
    }
  }
  std::vector<std::string> lines;
  lines.reserve(fields.size());
  for (const std::vector<std::string>& line : fields) {
    lines.push_back(join(line, " & ") + " \\\\\n");
  }
  return lines;
}

struct LatexLine {
  std::string source;
  bool opens_group;  ///< Its first label is new, which makes it a good start for a page.
};

std::vector<LatexLine> body_lines(const Table& table, const ColumnWidths& widths) {
  std::vector<LatexLine> lines;
  std::string group;
  for (const std::vector<Cell>& row : table.rows) {
    for (std::string& line : lines_of(row, table.label_columns, widths, /*is_header=*/false)) {
      const bool opens = !row[0].text.empty() && row[0].text != group;
      group = opens ? row[0].text : group;
      lines.push_back({std::move(line), opens});
    }
  }
  return lines;
}

/// Removes at most `room` lines from the front and returns them, keeping groups whole if it can.
std::string take_page(std::span<const LatexLine>& lines, std::size_t room) {
  std::size_t count = std::min(room, lines.size());
  for (std::size_t end = count; count < lines.size() && end > room / 2; --end) {
    if (lines[end].opens_group) {
      count = end;
      break;
    }
  }
  std::string source;
  for (const LatexLine& line : lines.first(count)) {
    source += line.source;
  }
  lines = lines.subspan(count);
  return source;
}

constexpr std::string_view kLatexFloat = R"(\begin{{{float}}}{placement}
\centering
{continuation}\caption{entry}{{{caption}}}{label}
{size}
\begin{{tabular}}{{{columns}}}
\hline
{header}\hline
{body}\hline
\end{{tabular}}
\par\smallskip
\parbox{{\linewidth}}{{\raggedright {notes}}}
\end{{{float}}}
)";

/// Adds the floats of one part of a table, which continue any that are there.
void add_floats(const Table& table, bool whole, bool last, std::vector<std::string>& floats) {
  constexpr std::size_t kFloatsThatMayWait = 12;  // LaTeX holds back only so many.
  const ColumnWidths widths(table);
  // Starred, a float spans a page's two columns; with one column it is an ordinary float.
  const bool wide = !whole || widths.total() > kColumnWidth;
  const double width = wide ? kUsualType.page : kColumnWidth;
  std::vector<Cell> headings;
  std::ranges::transform(table.header, std::back_inserter(headings),
                         [](const std::string& heading) { return Cell{heading}; });
  const auto header = lines_of(headings, table.label_columns, widths, /*is_header=*/true);
  const std::string columns = std::string(table.label_columns, 'l') +
                              std::string(headings.size() - table.label_columns, 'r');
  // The caption's type is larger both ways.
  const auto caption = wrapped(internal::latex_glyphs(table.caption), 0.6 * width);
  const std::string pointer = "The notes are under the last part of this table.";
  const auto notes =
      wrapped(internal::latex_glyphs(last ? join(table.notes, " ") : pointer), 0.9 * width);
  const std::size_t room =
      kPageLines - std::min(4 * caption.size() / 3 + 1 + header.size(), kPageLines / 2);
  // Notes of ordinary length always fit under the last rows.
  const std::size_t room_for_rows = room - std::min(notes.size(), room / 3);

  const std::vector<LatexLine> lines = body_lines(table, widths);
  const bool one_page =
      whole && lines.size() <= room_for_rows && lines.size() + notes.size() <= room;
  std::span rows_left(lines);
  std::span notes_left(notes);
  while (!notes_left.empty()) {
    const bool continued = !floats.empty();
    const std::size_t note_count =
        rows_left.size() > room_for_rows ? 0 : std::min(notes_left.size(), room - rows_left.size());
    floats.emplace_back(continued && floats.size() % kFloatsThatMayWait == 0 ? "\\clearpage\n"
                                                                             : "");
    floats.back() += fmt::format(
        kLatexFloat, fmt::arg("float", wide ? "table*" : "table"),
        fmt::arg("placement", one_page ? "" : "[!tp]"),
        fmt::arg("continuation", continued ? "\\addtocounter{table}{-1}" : ""),
        fmt::arg("entry", continued ? "[(continued)]" : ""),
        fmt::arg("caption", paragraph_of(caption) + (continued ? " (continued)" : "")),
        fmt::arg("label", continued || table.name.empty() ? "" : "\\label{tab:" + table.name + '}'),
        fmt::arg("size", widths.size().commands), fmt::arg("columns", columns),
        fmt::arg("header", join(header, "")), fmt::arg("body", take_page(rows_left, room_for_rows)),
        fmt::arg("notes", note_count > 0 ? paragraph_of(notes_left.first(note_count)) : pointer));
    notes_left = notes_left.subspan(note_count);
  }
}

}  // namespace

std::string to_latex(const Table& table) {
  const std::vector<Table> parts = split_by_columns(table);
  std::vector<std::string> floats;
  for (const Table& part : parts) {
    add_floats(part, parts.size() == 1, &part == &parts.back(), floats);
  }
  const std::string text = join(floats, "");
  const bool falls_back = text.find("\\qpcpchar{") != std::string::npos;
  return falls_back ? fmt::format("{}\n{}", internal::kLatexFallback, text) : text;
}

}  // namespace qpcp

#include <fmt/format.h>
#include <algorithm>
#include <numeric>
#include <span>

#include "eval/tables/latex_glyphs.hpp"
#include "qpcp/io/text.hpp"
#include "qpcp/tables/table.hpp"

// Without packages, LaTeX breaks neither a cell nor a table, so both are broken here.

namespace qpcp {
namespace {

using internal::Glyph;
using Glyphs = std::span<const Glyph>;

// An article's page, in ems and in lines of footnote size.
constexpr double kPageWidth = 40;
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
  std::vector<Glyph> glyphs = internal::latex_glyphs(cell.text);
  if (number && cell.text.starts_with('-')) {
    glyphs[0] = internal::latex_glyphs("−")[0];
  }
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

/// The width at which labels must wrap for the table to fit the page.
double label_width(const Table& table) {
  constexpr double kColumnGap = 1;
  constexpr double kNarrowest = 10;
  std::vector<double> widths;
  for (std::size_t col = 0; col < table.header.size(); ++col) {
    widths.push_back(width_of(internal::latex_glyphs(table.header[col])));
    for (const std::vector<Cell>& row : table.rows) {
      widths[col] =
          std::max(widths[col], width_of(cell_glyphs(row[col], col >= table.label_columns)));
    }
  }
  const auto fits = [&](double limit) {
    double total = 0;
    for (std::size_t col = 0; col < widths.size(); ++col) {
      total +=
          kColumnGap + (col < table.label_columns ? std::min(widths[col], limit) : widths[col]);
    }
    return total <= kPageWidth;
  };
  double limit = kPageWidth;
  while (limit > kNarrowest && !fits(limit)) {
    --limit;
  }
  return limit;
}

struct LatexLine {
  std::string source;
  bool opens_group;  ///< Its first label is new, which makes it a good start for a page.
};

std::vector<LatexLine> body_lines(const Table& table) {
  const double width = label_width(table);
  std::vector<LatexLine> lines;
  std::string group;
  for (const std::vector<Cell>& row : table.rows) {
    std::vector<std::vector<std::string>> fields;  // By line, then by column.
    for (std::size_t col = 0; col < row.size(); ++col) {
      const bool number = col >= table.label_columns;
      const auto pieces = wrapped(cell_glyphs(row[col], number), number ? kPageWidth : width);
      fields.resize(std::max(fields.size(), pieces.size()), std::vector<std::string>(row.size()));
      for (std::size_t line = 0; line < pieces.size(); ++line) {
        fields[line][col] = (line > 0 ? "\\enspace{}" : "") + pieces[line];
      }
    }
    for (const std::vector<std::string>& line : fields) {
      const bool opens = !row[0].text.empty() && row[0].text != group;
      group = opens ? row[0].text : group;
      lines.push_back({join(line, " & ") + " \\\\\n", opens});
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

constexpr std::string_view kLatexFloat = R"(\begin{{table}}{placement}
\centering
{continuation}\caption{entry}{{{caption}}}
\footnotesize\setlength{{\tabcolsep}}{{4pt}}
\centerline{{\begin{{tabular}}{{{columns}}}
\hline
{header} \\
\hline
{body}\hline
\end{{tabular}}}}
\smallskip
\parbox{{\linewidth}}{{\raggedright {notes}}}
\end{{table}}
)";

}  // namespace

std::string to_latex(const Table& table) {
  constexpr std::size_t kFloatsThatMayWait = 12;  // LaTeX holds back only so many.
  std::vector<std::string> header;
  for (const std::string& heading : table.header) {
    header.push_back(source_of(internal::latex_glyphs(heading)));
  }
  const std::string columns =
      std::string(table.label_columns, 'l') + std::string(header.size() - table.label_columns, 'r');
  // The caption's type is larger both ways.
  const auto caption = wrapped(internal::latex_glyphs(table.caption), 0.6 * kPageWidth);
  const auto notes = wrapped(internal::latex_glyphs(join(table.notes, " ")), 0.9 * kPageWidth);
  const std::size_t room = kPageLines - std::min(4 * caption.size() / 3 + 2, kPageLines / 2);
  // Notes of ordinary length always fit under the last rows.
  const std::size_t room_for_rows = room - std::min(notes.size(), room / 3);

  const std::vector<LatexLine> lines = body_lines(table);
  const bool one_page = lines.size() <= room_for_rows && lines.size() + notes.size() <= room;
  std::span rows_left(lines);
  std::span notes_left(notes);
  std::string text;
  for (std::size_t page = 0; !notes_left.empty(); ++page) {
    const std::size_t note_count =
        rows_left.size() > room_for_rows ? 0 : std::min(notes_left.size(), room - rows_left.size());
    text += page > 0 && page % kFloatsThatMayWait == 0 ? "\\clearpage\n" : "";
    text += fmt::format(
        kLatexFloat, fmt::arg("placement", one_page ? "" : "[!tp]"),
        fmt::arg("continuation", page > 0 ? "\\addtocounter{table}{-1}" : ""),
        fmt::arg("entry", page > 0 ? "[(continued)]" : ""),
        fmt::arg("caption", paragraph_of(caption) + (page > 0 ? " (continued)" : "")),
        fmt::arg("columns", columns), fmt::arg("header", join(header, " & ")),
        fmt::arg("body", take_page(rows_left, room_for_rows)),
        fmt::arg("notes", note_count > 0 ? paragraph_of(notes_left.first(note_count))
                                         : "The notes are under the last part of this table."));
    notes_left = notes_left.subspan(note_count);
  }
  const bool falls_back = text.find("\\qpcpchar{") != std::string::npos;
  return falls_back ? fmt::format("{}\n{}", internal::kLatexFallback, text) : text;
}

}  // namespace qpcp

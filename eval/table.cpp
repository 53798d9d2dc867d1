#include "qpcp/eval/table.hpp"

#include <fmt/core.h>
#include <algorithm>
#include <cmath>

#include "qpcp/io/text.hpp"

namespace qpcp {
namespace {

constexpr std::string_view kNoValue = "–";

std::string markdown_text(const std::string& text) {
  std::string escaped;
  for (const char letter : text) {
    if (std::string_view("\\`*_[]<|&~$").find(letter) != std::string_view::npos) {
      escaped += '\\';
    }
    escaped += letter;
  }
  return escaped;
}

std::string latex_text(const std::string& text) {
  std::string escaped = replace_characters(text, {{'\\', "\\textbackslash{}"},
                                                  {'~', "\\textasciitilde{}"},
                                                  {'^', "\\textasciicircum{}"},
                                                  {'<', "\\textless{}"},
                                                  {'>', "\\textgreater{}"},
                                                  {'|', "\\textbar{}"},
                                                  {'&', "\\&"},
                                                  {'%', "\\%"},
                                                  {'$', "\\$"},
                                                  {'#', "\\#"},
                                                  {'_', "\\_"},
                                                  {'{', "\\{"},
                                                  {'}', "\\}"},
                                                  {'[', "{[}"},    // After \\, these two would
                                                  {'*', "{*}"}});  // start its arguments.
  for (const auto& [symbol, command] :
       {std::pair<std::string_view, std::string_view>{"†", "\\dag{}"},
        {"‡", "\\ddag{}"},
        {kNoValue, "--"}}) {
    for (std::size_t at = 0; (at = escaped.find(symbol, at)) != std::string::npos;) {
      escaped.replace(at, symbol.size(), command);
    }
  }
  return escaped;
}

std::string latex_cell(const Cell& cell, bool number) {
  std::string text = latex_text(cell.text);
  if (number && text.starts_with('-') && cell.text != kNoValue) {
    text.replace(0, 1, "$-$");
  }
  if (cell.dagger || cell.double_dagger) {
    text += fmt::format("\\rlap{{$^{{{}{}}}$}}", cell.dagger ? "\\dagger" : "",
                        cell.double_dagger ? "\\ddagger" : "");
  }
  return text;
}

/// The header and the rows as escaped text, with room for daggers so that digits line up.
std::vector<std::vector<std::string>> markdown_cells(const Table& table) {
  std::vector<std::vector<std::string>> lines(table.rows.size() + 1);
  for (std::size_t col = 0; col < table.header.size(); ++col) {
    std::size_t mark_width = 0;
    for (const std::vector<Cell>& row : table.rows) {
      mark_width = std::max(mark_width, code_points(marks_of(row[col])));
    }
    lines[0].push_back(markdown_text(table.header[col]));
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      const Cell& cell = table.rows[row][col];
      lines[row + 1].push_back(markdown_text(cell.text) + marks_of(cell) +
                               std::string(mark_width - code_points(marks_of(cell)), ' '));
    }
  }
  return lines;
}

}  // namespace

std::string format_decibels(double value, int decimals) {
  return std::isnan(value) ? std::string(kNoValue) : fmt::format("{:.{}f}", value, decimals);
}

std::string format_difference(double value, int decimals) {
  return std::isnan(value) ? std::string(kNoValue) : fmt::format("{:+.{}f}", value, decimals);
}

std::string format_probability(double p) {
  return std::isnan(p) ? std::string(kNoValue) : fmt::format("{:.2g}", p);
}

std::string marks_of(const Cell& cell) {
  return std::string(cell.dagger ? "†" : "") + (cell.double_dagger ? "‡" : "");
}

std::string to_markdown(const Table& table) {
  std::vector<std::vector<std::string>> lines = markdown_cells(table);
  std::vector<std::string> rule;
  for (std::size_t col = 0; col < table.header.size(); ++col) {
    std::size_t width = 3;
    for (const auto& line : lines) {
      width = std::max(width, code_points(line[col]));
    }
    const bool label = col < table.label_columns;
    for (auto& line : lines) {
      line[col].insert(label ? line[col].size() : 0, width - code_points(line[col]), ' ');
    }
    rule.push_back(std::string(width - 1, '-') + (label ? '-' : ':'));
  }
  lines.insert(lines.begin() + 1, rule);

  std::string text = "## " + markdown_text(table.caption) + "\n\n";
  for (const auto& line : lines) {
    text += "| " + join(line, " | ") + " |\n";
  }
  text += table.notes.empty() ? "" : "\n";
  for (const std::string& note : table.notes) {
    text += "- " + markdown_text(note) + '\n';
  }
  return text;
}

std::string to_latex(const Table& table) {
  std::vector<std::string> fields(table.header.size());
  std::transform(table.header.begin(), table.header.end(), fields.begin(), latex_text);
  std::string text = fmt::format(
      "\\begin{{table}}\n\\centering\n\\caption{{{}}}\n"
      "\\footnotesize\\setlength{{\\tabcolsep}}{{4pt}}\n\\begin{{tabular}}{{{}{}}}\n\\hline\n{} "
      "\\\\\n\\hline\n",
      latex_text(table.caption), std::string(table.label_columns, 'l'),
      std::string(fields.size() - table.label_columns, 'r'), join(fields, " & "));
  for (const std::vector<Cell>& row : table.rows) {
    for (std::size_t col = 0; col < row.size(); ++col) {
      fields[col] = latex_cell(row[col], col >= table.label_columns);
    }
    text += join(fields, " & ") + " \\\\\n";
  }
  return text + fmt::format(
                    "\\hline\n\\end{{tabular}}\n\\par\\smallskip\n"
                    "\\parbox{{\\linewidth}}{{{}}}\n\\end{{table}}\n",
                    latex_text(join(table.notes, " ")));
}

}  // namespace qpcp

#include <algorithm>

#include "qpcp/io/text.hpp"
#include "qpcp/tables/table.hpp"

namespace qpcp {
namespace {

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

}  // namespace qpcp

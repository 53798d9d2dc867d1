#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace qpcp {

inline constexpr std::string_view kNoValue = "–";

/// Plain text; each output format does its own escaping.
struct Cell {
  std::string text;
  bool dagger = false;
  bool double_dagger = false;
  std::string detail{};  ///< Shown only where there is room, in HTML.
  bool lower = false;    ///< Significantly lower than a baseline.
  bool untested = false;
};

struct Table {
  std::string caption;
  std::vector<std::string> header;
  std::size_t label_columns = 0;  ///< The columns after these hold numbers.
  std::vector<std::vector<Cell>> rows;
  std::vector<std::string> notes;
  /// Letters, digits and hyphens, for its file and for LaTeX's label tab:NAME; or empty.
  std::string name{};
};

/// A dash for NaN.
std::string format_decibels(double value, int decimals = 2);

/// With a sign even if positive.
std::string format_difference(double value, int decimals = 2);

std::string format_probability(double p);

/// A cell's marks as text: †, ‡, ↓ for lower and ? for untested.
std::string marks_of(const Cell& cell);

/// Aligned, so that it also reads well in a terminal.
std::string to_markdown(const Table& table);

/// LaTeX that pdflatex compiles, whatever the text, and that fits a page of one column or two.
std::string to_latex(const Table& table);

}  // namespace qpcp

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace qpcp {

/// Maps data to pixels along one axis, whose ends and ticks are round numbers.
class Axis {
 public:
  /// Covers the finite `values`, from pixel `from` to pixel `to`. With `whole`, ticks are integers.
  Axis(const std::vector<double>& values, double from, double to, bool whole = false);

  [[nodiscard]] double pixel(double value) const;
  [[nodiscard]] std::vector<double> ticks() const;
  [[nodiscard]] double from() const { return from_; }
  [[nodiscard]] double to() const { return to_; }

 private:
  double from_;
  double to_;
  double step_;
  double first_;  ///< In steps.
  double last_;
};

/// Builds an SVG document. All text is escaped.
class Canvas {
 public:
  static constexpr double kWidth = 560;
  static constexpr double kTop = 34;
  static constexpr double kLineHeight = 17;

  Canvas(std::string_view title, double height);

  /// `anchor` is start, middle or end.
  void text(double x, double y, std::string_view content, std::string_view anchor = "middle");
  void upright_text(double x, double y, std::string_view content);
  void rule(double x1, double y1, double x2, double y2, std::string_view colour, double width = 1);
  void box(double x, double y, double width, double height, std::string_view colour, double opacity,
           std::string_view tooltip);
  void dot(double x, double y, std::string_view colour, std::string_view tooltip);

  /// Vertical grid lines from `kTop` to `bottom`, with the tick values and a label under them. On a
  /// logarithmic axis, the ticks are exponents of ten.
  void x_axis(const Axis& axis, double bottom, std::string_view label, bool logarithmic = false);

  /// A key from `top` down, two entries a line, in the colours of `series_colour`.
  void legend(const std::vector<std::string>& labels, double top);
  static double legend_height(std::size_t entries);

  [[nodiscard]] std::string finish() const { return svg_ + "</svg>\n"; }

 private:
  std::string svg_;
};

/// Whether a Canvas made this document, so that it may be replaced or removed.
bool is_drawn_here(std::string_view svg);

inline constexpr std::string_view kGridColour = "#e3e3e3";

/// Okabe and Ito's palette, which colour-blind readers can tell apart, and then Tol's.
std::string_view series_colour(std::size_t index);

}  // namespace qpcp

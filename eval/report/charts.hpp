#pragma once

#include <string>
#include <vector>

// Charts as SVG documents that stand alone and can also be put inside HTML.

namespace qpcp {

struct Point {
  double x;
  double y;
  std::string name{};  ///< What it tells on hover, if not its line's label.
};

struct Line {
  enum class Style {
    joined,
    dots,
    interval,  ///< Its three points are the low end, the figure and the high end.
  };
  std::string label;
  std::vector<Point> points;  ///< Those that cannot be drawn, such as NaN, are left out.
  Style style = Style::joined;
};

struct LineChart {
  std::string title;
  std::string x_label;
  std::string y_label;
  bool logarithmic = false;  ///< The y axis.
  std::vector<Line> lines;
  bool logarithmic_x = false;
};

struct LabelledValues {
  std::string label;
  std::vector<double> values;
};

/// One row for each entry of `rows`, whose values correspond to `names`.
struct RowChart {
  std::string title;
  std::string axis_label;
  std::vector<std::string> names;
  std::vector<LabelledValues> rows;
};

std::string draw_lines(const LineChart& chart);

/// Every value as a dot that tells its name on hover, over a box of the quartiles. With thousands
/// of values, a whisker over their range stands for the dots.
std::string draw_distributions(const RowChart& chart);

/// Each row's values end to end, coloured by name.
std::string draw_stacked_bars(const RowChart& chart);

}  // namespace qpcp

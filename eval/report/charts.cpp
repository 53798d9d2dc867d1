#include "eval/report/charts.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <optional>

#include "eval/report/canvas.hpp"
#include "qpcp/eval/statistics.hpp"

namespace qpcp {
namespace {

constexpr double kRightEdge = Canvas::kWidth - 20;
constexpr double kAxisHeight = 42;

/// Where a row chart's parts go. Short labels stand left of their rows, long ones above them.
struct RowLayout {
  explicit RowLayout(const RowChart& chart) : rows(chart.rows.size()) {
    constexpr double kLetterWidth = 6.8;
    std::size_t longest = 0;
    for (const LabelledValues& row : chart.rows) {
      longest = std::max(longest, row.label.size());
    }
    labels_above = longest > 26;
    left = 20 + (labels_above ? 0 : kLetterWidth * static_cast<double>(longest));
    pitch = labels_above ? 44 : 30;
  }

  [[nodiscard]] double bottom() const { return Canvas::kTop + pitch * static_cast<double>(rows); }

  /// Draws a row's label and returns the height of its centre.
  double start_row(Canvas& canvas, std::size_t row, const std::string& label) const {
    const double centre = Canvas::kTop + pitch * static_cast<double>(row + 1) - 15;
    if (labels_above) {
      canvas.text(left + 2, centre - 19, label, "start");
    } else {
      canvas.text(left - 8, centre, label, "end");
    }
    return centre;
  }

  std::size_t rows;
  bool labels_above;
  double left;
  double pitch;
};

/// A line chart's axes.
class Plane {
 public:
  static constexpr double kLeft = 62;
  static constexpr double kBottom = 250;

  explicit Plane(const LineChart& chart)
      : chart_(chart),
        x_(coordinates(&Point::x), kLeft, kRightEdge, chart.logarithmic_x),
        y_(coordinates(&Point::y), kBottom, Canvas::kTop, chart.logarithmic) {}

  void draw_axes(Canvas& canvas) const {
    for (const double tick : y_.ticks()) {
      canvas.rule(kLeft, y_.pixel(tick), kRightEdge, y_.pixel(tick), kGridColour);
      canvas.text(kLeft - 6, y_.pixel(tick),
                  fmt::format("{}{:g}", chart_.logarithmic ? "1e" : "", tick), "end");
    }
    canvas.x_axis(x_, kBottom, chart_.x_label, chart_.logarithmic_x);
    canvas.upright_text(14, (Canvas::kTop + kBottom) / 2, chart_.y_label);
  }

  void draw(Canvas& canvas, const Line& line, std::string_view colour) const {
    std::optional<Point> previous;
    for (std::size_t i = 0; i < line.points.size(); ++i) {
      const Point& point = line.points[i];
      const Point pixel{x_.pixel(scaled(point, &Point::x)), y_.pixel(scaled(point, &Point::y))};
      if (!std::isfinite(scaled(point, &Point::x) + scaled(point, &Point::y))) {
        continue;
      }
      if (previous && line.style != Line::Style::dots) {
        canvas.rule(previous->x, previous->y, pixel.x, pixel.y, colour, 1.6);
      }
      if (line.style != Line::Style::interval || i == 1) {
        canvas.dot(pixel.x, pixel.y, colour,
                   fmt::format("{}: {:.3g} at {:g}", point.name.empty() ? line.label : point.name,
                               point.y, point.x));
      }
      previous = pixel;
    }
  }

 private:
  [[nodiscard]] double scaled(const Point& point, double Point::*axis) const {
    const bool logarithmic = axis == &Point::x ? chart_.logarithmic_x : chart_.logarithmic;
    return logarithmic ? std::log10(point.*axis) : point.*axis;
  }

  [[nodiscard]] std::vector<double> coordinates(double Point::*axis) const {
    std::vector<double> values;
    for (const Line& line : chart_.lines) {
      for (const Point& point : line.points) {
        values.push_back(scaled(point, axis));
      }
    }
    return values;
  }

  const LineChart& chart_;
  Axis x_;
  Axis y_;
};

}  // namespace

std::string draw_lines(const LineChart& chart) {
  const Plane plane(chart);
  constexpr double kLegendTop = Plane::kBottom + kAxisHeight;
  Canvas canvas(chart.title, kLegendTop + Canvas::legend_height(chart.lines.size()) + 6);
  plane.draw_axes(canvas);
  std::vector<std::string> labels;
  for (const Line& line : chart.lines) {
    plane.draw(canvas, line, series_colour(labels.size()));
    labels.push_back(line.label);
  }
  canvas.legend(labels, kLegendTop);
  return canvas.finish();
}

std::string draw_distributions(const RowChart& chart) {
  const RowLayout layout(chart);
  std::vector<double> all{0};
  for (const LabelledValues& row : chart.rows) {
    all.insert(all.end(), row.values.begin(), row.values.end());
  }
  constexpr std::size_t kMostDots = 4000;
  const bool dotted = plain_mean(all).n <= kMostDots;
  const Axis axis(all, layout.left, kRightEdge);
  Canvas canvas(chart.title, layout.bottom() + kAxisHeight);
  canvas.x_axis(axis, layout.bottom(), chart.axis_label);
  for (std::size_t index = 0; index < chart.rows.size(); ++index) {
    const auto& [label, values] = chart.rows[index];
    const double centre = layout.start_row(canvas, index, label);
    const double median = quantile(values, 0.5);
    if (std::isnan(median)) {
      continue;
    }
    const double low = axis.pixel(quantile(values, 0.25));
    canvas.box(low, centre - 10, axis.pixel(quantile(values, 0.75)) - low, 20, series_colour(index),
               0.2, fmt::format("median {:.2f}", median));
    if (!dotted) {
      canvas.rule(axis.pixel(quantile(values, 0)), centre, axis.pixel(quantile(values, 1)), centre,
                  series_colour(index));
    }
    for (std::size_t i = 0; dotted && i < values.size(); ++i) {
      // Steps of the golden ratio spread the dots evenly, and the same way every time.
      const double spread = std::fmod(0.5 + static_cast<double>(i) * std::numbers::phi, 1) - 0.5;
      if (!std::isnan(values[i])) {
        canvas.dot(axis.pixel(values[i]), centre + 16 * spread, series_colour(index),
                   fmt::format("{}: {:.2f}", chart.names[i], values[i]));
      }
    }
    canvas.rule(axis.pixel(median), centre - 11, axis.pixel(median), centre + 11, "#222", 2);
  }
  return canvas.finish();
}

std::string draw_stacked_bars(const RowChart& chart) {
  const RowLayout layout(chart);
  std::vector<double> totals{0};
  for (const LabelledValues& row : chart.rows) {
    totals.push_back(std::accumulate(row.values.begin(), row.values.end(), 0.0));
  }
  const Axis axis(totals, layout.left, kRightEdge);
  Canvas canvas(chart.title,
                layout.bottom() + kAxisHeight + Canvas::legend_height(chart.names.size()) + 6);
  canvas.x_axis(axis, layout.bottom(), chart.axis_label);
  for (std::size_t index = 0; index < chart.rows.size(); ++index) {
    const auto& [label, values] = chart.rows[index];
    const double centre = layout.start_row(canvas, index, label);
    double start = 0;
    for (std::size_t i = 0; i < values.size(); start += values[i++]) {
      canvas.box(axis.pixel(start), centre - 9, axis.pixel(start + values[i]) - axis.pixel(start),
                 18, series_colour(i), 1, fmt::format("{}: {:.3f}", chart.names[i], values[i]));
    }
  }
  canvas.legend(chart.names, layout.bottom() + kAxisHeight);
  return canvas.finish();
}

}  // namespace qpcp

#include "eval/report/charts.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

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

}  // namespace

std::string draw_lines(const LineChart& chart) {
  constexpr double kLeft = 62;
  constexpr double kBottom = 250;
  const auto height_of = [&](const Point& p) { return chart.logarithmic ? std::log10(p.y) : p.y; };
  std::vector<double> xs;
  std::vector<double> ys;
  std::vector<std::string> labels;
  for (const Line& line : chart.lines) {
    labels.push_back(line.label);
    for (const Point& point : line.points) {
      xs.push_back(point.x);
      ys.push_back(height_of(point));
    }
  }
  const Axis x(xs, kLeft, kRightEdge);
  const Axis y(ys, kBottom, Canvas::kTop, chart.logarithmic);

  Canvas canvas(chart.title, kBottom + kAxisHeight + Canvas::legend_height(labels.size()) + 6);
  for (const double tick : y.ticks()) {
    canvas.rule(kLeft, y.pixel(tick), kRightEdge, y.pixel(tick), kGridColour);
    canvas.text(kLeft - 6, y.pixel(tick),
                fmt::format("{}{:g}", chart.logarithmic ? "1e" : "", tick), "end");
  }
  canvas.x_axis(x, kBottom, chart.x_label);
  canvas.upright_text(14, (Canvas::kTop + kBottom) / 2, chart.y_label);
  for (std::size_t index = 0; index < chart.lines.size(); ++index) {
    const Point* previous = nullptr;
    for (const Point& point : chart.lines[index].points) {
      if (!std::isfinite(height_of(point))) {
        continue;
      }
      if (previous != nullptr) {
        canvas.rule(x.pixel(previous->x), y.pixel(height_of(*previous)), x.pixel(point.x),
                    y.pixel(height_of(point)), series_colour(index), 1.6);
      }
      canvas.dot(x.pixel(point.x), y.pixel(height_of(point)), series_colour(index),
                 fmt::format("{}: {:.3g} at {:g}", labels[index], point.y, point.x));
      previous = &point;
    }
  }
  canvas.legend(labels, kBottom + kAxisHeight);
  return canvas.finish();
}

std::string draw_distributions(const RowChart& chart) {
  const RowLayout layout(chart);
  std::vector<double> all{0};
  for (const LabelledValues& row : chart.rows) {
    all.insert(all.end(), row.values.begin(), row.values.end());
  }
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
    for (std::size_t i = 0; i < values.size(); ++i) {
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

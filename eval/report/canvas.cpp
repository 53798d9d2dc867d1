#include "eval/report/canvas.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "eval/report/markup.hpp"

namespace qpcp {

Axis::Axis(const std::vector<double>& values, double from, double to, bool whole)
    : from_(from), to_(to) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const double value : values) {
    if (std::isfinite(value)) {
      low = std::min(low, value);
      high = std::max(high, value);
    }
  }
  if (!(high - low > 1e-6)) {
    low = std::isfinite(low) ? low - 1 : 0;
    high = low + 2;
  }
  const double rough = std::max((high - low) / 7, whole ? 1.0 : 0.0);
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  step_ = 10 * decade;
  for (const double multiple : {5, 2, 1}) {
    step_ = multiple * decade >= rough ? multiple * decade : step_;
  }
  first_ = std::floor(low / step_);
  last_ = std::ceil(high / step_);
}

double Axis::pixel(double value) const {
  return std::lerp(from_, to_, (value / step_ - first_) / (last_ - first_));
}

std::vector<double> Axis::ticks() const {
  std::vector<double> values;
  for (int i = 0; first_ + i <= last_; ++i) {
    values.push_back((first_ + i) * step_);
  }
  return values;
}

Canvas::Canvas(std::string_view title, double height)
    : svg_(fmt::format(
          R"(<svg class="qpcp" xmlns="http://www.w3.org/2000/svg" role="img" width="{0}" height="{1}" )"
          R"(viewBox="0 0 {0} {1}" font-family="sans-serif" font-size="12" fill="#222">)"
          R"(<title>{2}</title><rect width="100%" height="100%" fill="#fff"/>)"
          R"(<text x="{3}" y="19" text-anchor="middle" font-weight="bold" font-size="13">{2}</text>)"
          "\n",
          kWidth, height, escape_markup(title), kWidth / 2)) {}

void Canvas::text(double x, double y, std::string_view content, std::string_view anchor) {
  svg_ += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" dy="0.35em" text-anchor="{}">{}</text>)"
                      "\n",
                      x, y, anchor, escape_markup(content));
}

void Canvas::upright_text(double x, double y, std::string_view content) {
  svg_ += fmt::format(R"svg(<g transform="rotate(-90 {:.1f} {:.1f})">)svg", x, y);
  text(x, y, content);
  svg_ += "</g>";
}

void Canvas::rule(double x1, double y1, double x2, double y2, std::string_view colour,
                  double width) {
  svg_ += fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="{}" stroke-width="{}"/>)"
                      "\n",
                      x1, y1, x2, y2, colour, width);
}

void Canvas::box(double x, double y, double width, double height, std::string_view colour,
                 double opacity, std::string_view tooltip) {
  svg_ += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}" fill="{}" )"
                      R"(opacity="{}"><title>{}</title></rect>)"
                      "\n",
                      x, y, width, height, colour, opacity, escape_markup(tooltip));
}

void Canvas::dot(double x, double y, std::string_view colour, std::string_view tooltip) {
  svg_ += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.6" fill="{}" opacity="0.75">)"
                      "<title>{}</title></circle>\n",
                      x, y, colour, escape_markup(tooltip));
}

void Canvas::x_axis(const Axis& axis, double bottom, std::string_view label, bool logarithmic) {
  for (const double tick : axis.ticks()) {
    rule(axis.pixel(tick), kTop, axis.pixel(tick), bottom,
         tick == 0 && !logarithmic ? "#888" : kGridColour);
    text(axis.pixel(tick), bottom + 11,
         fmt::format("{:g}", logarithmic ? std::pow(10, tick) : tick));
  }
  text((axis.from() + axis.to()) / 2, bottom + 29, label);
}

void Canvas::legend(const std::vector<std::string>& labels, double top) {
  for (std::size_t i = 0; i < labels.size(); ++i) {
    const double x = i % 2 == 0 ? 40 : kWidth / 2 + 10;
    const double y = top + legend_height(i + 1) - kLineHeight / 2;
    box(x, y - 5, 10, 10, series_colour(i), 1, labels[i]);
    text(x + 16, y, labels[i], "start");
  }
}

double Canvas::legend_height(std::size_t entries) {
  return kLineHeight * std::ceil(static_cast<double>(entries) / 2);
}

bool is_drawn_here(std::string_view svg) {
  return svg.starts_with(R"(<svg class="qpcp")");
}

std::string_view series_colour(std::size_t index) {
  constexpr std::array<std::string_view, 12> kColours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                                      "#e69f00", "#56b4e9", "#555555", "#332288",
                                                      "#999933", "#882255", "#44aa99", "#aa4499"};
  return kColours[index % kColours.size()];
}

}  // namespace qpcp

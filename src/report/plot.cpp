#include "report/plot.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "render/scale.hpp"
#include "report/html.hpp"

namespace shardwave {

void ThinnedCurve::Run::join(const Run& other) {
  if (other.lowest.y < lowest.y) lowest = other.lowest;
  if (other.highest.y > highest.y) highest = other.highest;
}

void ThinnedCurve::add(const PlotPoint& point) {
  constexpr std::size_t most_runs = 600;
  if (count_ == 0) first_ = point;
  last_ = point;
  if (count_++ % run_length_ != 0) {
    runs_.back().join({point, point});
    return;
  }
  if (runs_.size() == most_runs) {
    for (std::size_t run = 0; run < most_runs / 2; ++run) {
      runs_[run] = runs_[2 * run];
      runs_[run].join(runs_[2 * run + 1]);
    }
    runs_.resize(most_runs / 2);
    run_length_ *= 2;
  }
  runs_.push_back({point, point});
}

std::vector<PlotPoint> ThinnedCurve::points() const {
  if (count_ == 0) return {};
  std::vector<PlotPoint> kept{first_};
  const auto keep = [&](const PlotPoint& point) {
    if (point.x != kept.back().x || point.y != kept.back().y) kept.push_back(point);
  };
  for (const Run& run : runs_) {
    const bool rising = run.lowest.x < run.highest.x;
    keep(rising ? run.lowest : run.highest);
    keep(rising ? run.highest : run.lowest);
  }
  keep(last_);
  return kept;
}

double PlotCurve::peak() const {
  double largest = 0;
  for (const PlotPoint& point : points) largest = std::max(largest, std::abs(point.y));
  return largest;
}

namespace {

/// The plotting area, in a drawing of 520 × 300. plots.js has the same figures.
constexpr double plot_left = 72;
constexpr double plot_right = 502;
constexpr double plot_top = 10;
constexpr double plot_bottom = 254;

struct PlotRange {
  double lower = std::numeric_limits<double>::infinity();
  double upper = -std::numeric_limits<double>::infinity();

  void hold(double value) {
    lower = std::min(lower, value);
    upper = std::max(upper, value);
  }
  double magnitude() const { return std::max(std::abs(lower), std::abs(upper)); }
  double place(double value) const { return (value - lower) / (upper - lower); }

  /// Widens the range by a share of its length at each end. A range whose length is only rounding
  /// is given a length first.
  void widen(double share) {
    double margin = share * (upper - lower);
    if (upper - lower <= 1e-12 * magnitude()) margin = magnitude() > 0 ? 0.05 * magnitude() : 1;
    lower -= margin;
    upper += margin;
  }

  /// A round value to count from, if the range is too narrow for its ticks' digits; otherwise 0.
  double origin() const {
    if (upper - lower > 1e-3 * magnitude()) return 0;
    const double last_digit = std::pow(10.0, std::floor(std::log10(magnitude())) - 9);
    const double step = std::max(std::pow(10.0, std::ceil(std::log10(upper - lower))), last_digit);
    return step * std::round(std::midpoint(lower, upper) / step);
  }
};

double plot_x(double place) { return std::lerp(plot_left, plot_right, place); }
double plot_y(double place) { return std::lerp(plot_bottom, plot_top, place); }

std::string svg_axes(const Plot& plot, const PlotRange& x, const PlotRange& y) {
  const DisplayUnit x_unit =
      plot.x.logarithmic ? DisplayUnit{} : display_unit(x.magnitude(), plot.x.unit);
  const double origin = plot.y.logarithmic ? 0 : y.origin();
  const PlotRange ticked{y.lower - origin, y.upper - origin};
  const DisplayUnit y_unit =
      plot.y.logarithmic ? DisplayUnit{} : display_unit(ticked.magnitude(), plot.y.unit);
  std::string y_label = y_unit.label(plot.y.quantity);
  if (origin != 0) y_label += " from " + display_quantity(origin, plot.y.unit, 10);
  std::string svg;
  for (const Tick& tick : plot.x.logarithmic ? decade_ticks(x.lower, x.upper, plot.x.unit)
                                             : round_ticks(x.lower, x.upper, x_unit, 8)) {
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2}"/><text x="{0:.1f}" y="{3}">{4}</text>)",
        plot_x(tick.place), plot_top, plot_bottom, plot_bottom + 17, tick.label);
  }
  for (const Tick& tick : plot.y.logarithmic ? decade_ticks(y.lower, y.upper, plot.y.unit)
                                             : round_ticks(ticked.lower, ticked.upper, y_unit, 8)) {
    svg += fmt::format(R"(<path class="grid" d="M{1} {0:.1f}H{2}"/>)"
                       R"(<text class="end" x="{3}" y="{0:.1f}" dy="4">{4}</text>)",
                       plot_y(tick.place), plot_left, plot_right, plot_left - 6, tick.label);
  }
  return svg + fmt::format(R"(<path class="axis" d="M{} {}V{}H{}"/><text x="{}" y="{}">{}</text>)"
                           R"svg(<text transform="translate(13 {}) rotate(-90)">{}</text>)svg",
                           plot_left, plot_top, plot_bottom, plot_right, plot_x(0.5),
                           plot_bottom + 38, escape_html(x_unit.label(plot.x.quantity)),
                           plot_y(0.5), escape_html(y_label));
}

/// Returns the curves that are drawn, in the plot's order.
std::vector<const PlotCurve*> curves_to_draw(const Plot& plot) {
  std::vector<std::pair<double, const PlotCurve*>> ranked;
  ranked.reserve(plot.curves.size());
  for (const PlotCurve& curve : plot.curves) ranked.emplace_back(-curve.peak(), &curve);
  std::ranges::sort(ranked);
  std::vector<const PlotCurve*> drawn(std::min(ranked.size(), curve_styles));
  for (std::size_t rank = 0; rank < drawn.size(); ++rank) drawn[rank] = ranked[rank].second;
  std::ranges::sort(drawn);
  return drawn;
}

double along(const PlotAxis& axis, double value) {
  return axis.logarithmic ? std::log10(value) : value;
}

std::string svg_curve(const Plot& plot, PlotMarks marks, const PlotCurve& curve, std::size_t style,
                      const PlotRange& x, const PlotRange& y) {
  const bool dots = marks == PlotMarks::dots;
  std::string svg = dots ? fmt::format(R"(<path class="dots curve{}" d=")", style)
                         : fmt::format(R"(<polyline class="{}curve{}" points=")",
                                       marks == PlotMarks::areas ? "area " : "", style);
  for (const PlotPoint& point : curve.points) {
    svg +=
        fmt::format("{}{:.1f},{:.1f}{}", dots ? "M" : "", plot_x(x.place(along(plot.x, point.x))),
                    plot_y(y.place(along(plot.y, point.y))), dots ? "h0" : " ");
  }
  return svg + "\"/>\n";
}

}  // namespace

std::string plot_html(const Plot& plot) {
  const std::vector<const PlotCurve*> curves = curves_to_draw(plot);
  PlotRange x;
  PlotRange y;
  for (const PlotCurve* curve : curves) {
    for (const PlotPoint& point : curve->points) {
      x.hold(along(plot.x, point.x));
      y.hold(along(plot.y, point.y));
    }
  }
  if (x.lower > x.upper) return {};
  if (plot.x.logarithmic) x = {std::floor(x.lower - 0.02), std::ceil(x.upper + 0.02)};
  if (plot.marks == PlotMarks::dots) y.hold(0);
  if (plot.y.logarithmic) y = {std::floor(y.lower - 0.02), std::ceil(y.upper + 0.02)};
  x.widen(plot.marks >= PlotMarks::dots && !plot.x.logarithmic ? 0.03 : 0);
  y.widen(plot.y.logarithmic ? 0 : 0.04);

  std::string svg = svg_axes(plot, x, y);
  std::string legend;
  for (std::size_t index = 0; index < curves.size(); ++index) {
    const PlotCurve& curve = *curves[index];
    const std::size_t style = curve.style.value_or(index) % curve_styles;
    svg += svg_curve(plot, plot.marks, curve, style, x, y);
    if (plot.marks == PlotMarks::joined_dots)
      svg += "<g>" + svg_curve(plot, PlotMarks::dots, curve, style, x, y) + "</g>";
    if (curve.label.empty()) continue;
    legend += fmt::format("<li class=\"curve{}\">{}</li>", style, escape_html(curve.label));
  }
  const std::string omitted =
      curves.size() < plot.curves.size()
          ? fmt::format(" <small>the {} largest of {}</small>", curves.size(), plot.curves.size())
          : "";
  // plots.js uses these attributes to read values off the plot.
  const std::string scales =
      fmt::format(R"(data-x="{} {}" data-y="{} {}" data-x-unit="{}" data-y-unit="{}"{}{})", x.lower,
                  x.upper, y.lower, y.upper, plot.x.unit, plot.y.unit,
                  plot.x.logarithmic ? " data-log" : "", plot.y.logarithmic ? " data-log-y" : "");
  return fmt::format(
      "<figure><h3>{0}{1}</h3><svg viewBox=\"0 0 520 300\" role=\"img\" aria-label=\"{0}\" {2}>"
      "{3}</svg><ul class=\"legend\">{4}</ul></figure>\n",
      escape_html(plot.title), omitted, scales, svg, legend);
}

}  // namespace shardwave

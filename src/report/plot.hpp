/// Line plots as inline SVG.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

namespace shardwave {

struct PlotPoint {
  double x = 0;
  double y = 0;
};

/// A curve of any length in bounded memory. It is cut into runs of points, which double in length
/// as it grows, and keeps its two ends and the lowest and highest point of each run.
class ThinnedCurve {
 public:
  /// Adds a point, whose x must not be less than that of the last.
  void add(const PlotPoint& point);
  std::vector<PlotPoint> points() const;

 private:
  struct Run {
    PlotPoint lowest;
    PlotPoint highest;
    void join(const Run& other);
  };

  std::vector<Run> runs_;
  std::int64_t run_length_ = 1;
  std::int64_t count_ = 0;
  PlotPoint first_;
  PlotPoint last_;
};

struct PlotAxis {
  std::string quantity;
  /// The SI unit of the values.
  std::string unit;
  /// Whether the axis is logarithmic, in which case its values must be positive.
  bool logarithmic = false;
};

struct PlotCurve {
  std::string label;
  std::vector<PlotPoint> points;
  /// The index of the curve's colour. If it is unset, the curve's position in the plot is used.
  std::optional<std::size_t> style{};

  /// Returns the largest magnitude of y.
  double peak() const;
};

enum class PlotMarks { lines, areas, dots, joined_dots };

struct Plot {
  std::string title;
  PlotAxis x;
  PlotAxis y;
  std::vector<PlotCurve> curves;
  PlotMarks marks = PlotMarks::lines;
};

/// The number of curve colours that report.css defines.
inline constexpr std::size_t curve_styles = 12;

/// A <figure> with axes and a legend; empty if the plot has no points. Of more curves than there
/// are styles, it draws those with the highest peaks, and says so.
std::string plot_html(const Plot& plot);

}  // namespace shardwave

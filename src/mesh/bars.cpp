#include "mesh/bars.hpp"

#include <algorithm>
#include <cmath>

namespace shardwave {
namespace {

/// Whether a point lies over the shell, to within `margin`.
bool lies_over(const std::array<Point, 4>& corners, int count, const Point& normal,
               const Point& point, double margin) {
  for (int c = 0; c < count; ++c) {
    const Point side = unit_vector(corners[(c + 1) % count] - corners[c]);
    if (dot(cross(normal, side), point - corners[c]) < -margin) return false;
  }
  return true;
}

/// The share of a shell that lies in the strip, from 64 samples.
double share_in_strip(const std::array<Point, 4>& at, const Bar& bar, const Point& across,
                      double width) {
  constexpr int samples = 8;
  const Point chord = bar.to - bar.from;
  double inside = 0;
  for (int row = 0; row < samples; ++row) {
    for (int column = 0; column < samples; ++column) {
      // Each row of samples is shifted slightly, so that an edge parallel to the mesh is resolved
      // to a 64th.
      const double s = (column + (row + 0.5) / samples) / samples;
      const double t = (row + (column + 0.5) / samples) / samples;
      const Point offset =
          (1 - t) * ((1 - s) * at[0] + s * at[1]) + t * ((1 - s) * at[3] + s * at[2]) - bar.from;
      const double along = dot(offset, chord) / dot(chord, chord);
      inside += along >= 0 && along <= 1 && abs(dot(offset, across)) < width / 2 ? 1 : 0;
    }
  }
  return inside / (samples * samples);
}

/// Returns the flags of BarSheet::ends_reached for one shell.
std::uint8_t ends_reached(const std::array<Point, 4>& corners, const Bar& bar) {
  // A bar that ends within this cover of an edge counts as reaching it. It is 3 inches, in metres.
  constexpr double cover = 0.076;
  // No bar is likely to be perpendicular to this vector, so it gives all parallel bars the same
  // sense.
  constexpr Point onward{1, std::numbers::e, std::numbers::pi};
  const Point axis =
      std::copysign(1.0, dot(bar.to - bar.from, onward)) * unit_vector(bar.to - bar.from);
  const auto along = [&](const Point& point) { return dot(point - bar.from, axis); };
  const auto reaches = [&](const Point& corner) {
    return abs(along(corner) - along(bar.to) / 2) <= abs(along(bar.to)) / 2 + cover;
  };
  const auto [first, last] = std::ranges::minmax(corners, {}, along);
  return (reaches(first) ? 1 : 0) | (reaches(last) ? 2 : 0);
}

}  // namespace

bool bars_overlap(const Bar& one, const Bar& other) {
  const Point axis = unit_vector(one.to - one.from);
  if (norm(cross(axis, unit_vector(other.to - other.from))) > 0.05) return false;
  const double reach = 0.99 * (one.diameter + other.diameter) / 2;
  const double start = dot(other.from - one.from, axis);
  const double end = dot(other.to - one.from, axis);
  const double low = max(min(start, end), 0);
  const double high = min(max(start, end), norm(one.to - one.from));
  const Point middle =
      other.from + ((low + high) / 2 - start) / (end - start) * (other.to - other.from);
  return high - low > reach && norm(cross(middle - one.from, axis)) < reach;
}

std::vector<Point> points_along(const Bar& bar, double spacing) {
  const auto count =
      static_cast<int>(std::clamp(std::round(norm(bar.to - bar.from) / spacing), 1.0, 1e5));
  std::vector<Point> points;
  for (int n = 0; n <= count; ++n)
    points.push_back(bar.from + (1.0 * n / count) * (bar.to - bar.from));
  return points;
}

std::optional<Point> smear_bar(const Bar& bar, const Material& material, const ThinMesh& shell,
                               std::vector<BarSheet>& sheets) {
  const Point axis = unit_vector(bar.to - bar.from);
  const double length = norm(bar.to - bar.from);
  std::vector<Point> outside = points_along(bar, length / 32);
  std::vector<std::pair<int, double>> shares;
  std::vector<int> near;
  double covered = 0;
  double height = 0;
  for (int e = 0; e < std::ssize(shell.elements); ++e) {
    const ThinElement& element = shell.elements[e];
    if (element.is_beam()) continue;
    const auto corners = shell.corners_of(element);
    const double area = norm(area_vector(corners));
    const Point normal = unit_vector(area_vector(corners));
    const Point across = cross(normal, axis);
    const Point offset = bar.from - shell.center_of(element);
    const double size = abs(dot(corners[2] - corners[0], across)) / 2 +
                        abs(dot(corners[3] - corners[1], across)) / 2;
    const double width = max(abs(dot(bar.step, across)), size);
    const double own_height = dot(offset - dot(offset, axis) * axis, normal);
    if (abs(dot(axis, normal)) > 0.1 || abs(own_height) > element.thickness / 2) continue;
    // Design codes allow the bars of a wall to lie up to three thicknesses apart.
    if (abs(dot(offset, across)) <= max(1.5 * element.thickness, width / 2) + size / 2)
      near.push_back(e);
    if (abs(dot(offset, across)) > width + size) continue;
    std::erase_if(outside, [&](const Point& point) {
      return lies_over(corners, element.corners, normal, point, 0.01 * size);
    });
    const double share = share_in_strip(corners, bar, across, width) / width;
    shares.emplace_back(e, share);
    covered += share * area;
    height += share * area * own_height;
  }
  if (!outside.empty() || covered == 0) return outside.empty() ? bar.from : outside.front();
  height /= covered;
  auto sheet = std::ranges::find_if(sheets, [&](const BarSheet& own) {
    return own.material.name == material.name && abs(dot(own.direction, axis)) > 0.9999 &&
           abs(own.height - height) < 0.1 * bar.diameter;
  });
  if (sheet == sheets.end())
    sheet =
        sheets.insert(sheet, {material, axis, height, std::vector<double>(shell.elements.size())});
  // The part of the strip that lies beyond an edge is shared among the shells that it does cover.
  const double section = std::numbers::pi / 4 * square(bar.diameter);
  for (const auto& [e, share] : shares) sheet->thicknesses[e] += section * share * length / covered;
  sheet->ends_reached.resize(shell.elements.size());
  for (const int e : near)
    sheet->ends_reached[e] |= ends_reached(shell.corners_of(shell.elements[e]), bar);
  return std::nullopt;
}

void BarMesher::add(const Bar& bar, const std::string& set) {
  ThinMesh& thin = mesh_.thin;
  const std::vector<Point> points = points_along(bar, spacing_);
  int last = -1;
  for (std::size_t n = 0; n < points.size(); ++n) {
    auto node = static_cast<int>(thin.nodes.size());
    if (n == 0 || n + 1 == points.size()) {
      const auto key =
          make_vec<3>([&](int k) { return std::round(1e3 * points[n][k] / spacing_); });
      node = ends_.try_emplace({key[0], key[1], key[2]}, node).first->second;
    }
    if (node == std::ssize(thin.nodes)) thin.nodes.push_back(points[n]);
    if (last >= 0 && last != node) {
      mesh_.sets[set].push_back(static_cast<int>(thin.elements.size()));
      thin.elements.push_back({{last, node, node, node},
                               2,
                               std::ssize(thin.elements) + 1,
                               0,
                               static_cast<int>(thin.sections.size()) - 1,
                               {},
                               true});
    }
    last = node;
  }
}

}  // namespace shardwave

/// The shells and beams of a body, in SI.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <numbers>
#include <span>
#include <string>
#include <vector>

#include "math/tensor.hpp"

namespace shardwave {

enum class SectionType { rectangle, circle, tube, i };

struct BeamSection {
  double area() const {
    if (type == SectionType::rectangle) return width * height;
    if (type == SectionType::i) return 2 * width * flange + (height - 2 * flange) * web;
    const double bore = type == SectionType::tube ? width - 2 * web : 0;
    return std::numbers::pi / 4 * (square(width) - square(bore));
  }
  bool is_sound() const {
    return width > 0 && height > 0 && (type != SectionType::tube || (web > 0 && 2 * web < width)) &&
           (type != SectionType::i ||
            (web > 0 && web <= width && flange > 0 && 2 * flange < height));
  }

  SectionType type = SectionType::rectangle;
  /// The height lies along a beam's `up`. Of a round section, both are the diameter.
  double width = 0;
  double height = 0;
  /// The thicknesses of an I section's web and flanges. `web` is also the wall of a tube.
  double web = 0;
  double flange = 0;
  /// The distance from the nodes to the centroid, along `up`.
  double offset = 0;
  /// A reinforcing bar hardly bends, so a few fibres are enough.
  bool is_rebar = false;
};

/// A beam has 2 corners. A shell has 3 or 4, which run anticlockwise around its normal.
struct ThinElement {
  bool is_beam() const { return corners == 2; }
  std::span<const int> own_nodes() const { return std::span(nodes).first(corners); }

  /// Unused entries repeat the last corner.
  std::array<int, 4> nodes{};
  int corners = 4;
  /// The element's number in its mesh file.
  std::int64_t id = 0;
  /// A shell's thickness, or 0 until it is known.
  double thickness = 0;
  /// A beam's index in ThinMesh::sections, or −1 until it is known. `up` is zero if not given.
  int section = -1;
  Point up{};
  /// Whether it is a doubler on a shell, or a beam along the edges of shells or inside a solid. The
  /// gas then does not see it.
  bool stiffens = false;
  /// A bit for each side of a shell that borders an opening. Side k starts at corner k.
  std::uint8_t open_sides = 0;
};

struct ThinMesh {
  std::array<Point, 4> corners_of(const ThinElement& element) const {
    const auto& [a, b, c, d] = element.nodes;
    return {nodes[a], nodes[b], nodes[c], nodes[d]};
  }
  Point center_of(const ThinElement& element) const {
    Point sum{};
    for (const int node : element.own_nodes()) sum += nodes[node];
    return (1.0 / element.corners) * sum;
  }

  std::vector<Point> nodes;
  std::vector<ThinElement> elements;
  std::vector<BeamSection> sections;
  /// The nodes of each named set, in ascending order. An element set is here with all its nodes.
  std::map<std::string, std::vector<int>> node_sets;
};

/// The area of a shell, as a vector along its normal.
SHARDWAVE_INLINE Point area_vector(const std::array<Point, 4>& corners) {
  return 0.5 * cross(corners[2] - corners[0], corners[3] - corners[1]);
}

SHARDWAVE_INLINE Point unit_vector(const Point& vector) {
  return (1 / max(norm(vector), 1e-300)) * vector;
}

/// The unit vector along the part of `wanted` that is normal to the unit vector `axis`. If there is
/// no such part, z is used in place of `wanted`, or failing that y.
SHARDWAVE_INLINE Point unit_across(const Point& axis, const Point& wanted = {}) {
  for (const Point& way : {unit_vector(wanted), Point{0, 0, 1}}) {
    const Point across = way - dot(way, axis) * axis;
    if (norm(across) > 1e-3) return unit_vector(across);
  }
  return unit_vector(Point{0, 1, 0} - axis[1] * axis);
}

}  // namespace shardwave

#include "mesh/openings.hpp"

#include <algorithm>

#include "math/disjoint_sets.hpp"

namespace shardwave {
namespace {

/// The convex hull of points as seen along a unit vector, by Andrew's monotone chain.
class Outline {
 public:
  Outline(std::vector<Point> points, const Point& facing)
      : first_(unit_across(facing)), second_(cross(facing, first_)) {
    for (Point& point : points) point = seen(point);
    std::ranges::sort(points, {}, [](const Point& one) { return std::pair(one[0], one[1]); });
    for (int pass = 0; pass < 2; ++pass) {
      const std::size_t start = corners_.size();
      for (const Point& point : points) {
        while (corners_.size() >= start + 2 &&
               cross(corners_.back() - corners_.end()[-2], point - corners_.back())[2] <= 0)
          corners_.pop_back();
        corners_.push_back(point);
      }
      corners_.pop_back();
      std::ranges::reverse(points);
    }
  }

  double depth_of(const Point& point) const {
    double least = HUGE_VAL;
    for (std::size_t n = 0; n < corners_.size(); ++n) {
      const Point side = corners_[(n + 1) % corners_.size()] - corners_[n];
      // A very short side is skipped, since rounding gives it an arbitrary direction.
      if (norm(side) > 1e-9)
        least = min(least, cross(unit_vector(side), seen(point) - corners_[n])[2]);
    }
    return least;
  }

 private:
  Point seen(const Point& point) const { return {dot(point, first_), dot(point, second_), 0}; }

  Point first_;
  Point second_;
  /// The corners of the hull, anticlockwise.
  std::vector<Point> corners_;
};

/// A side that belongs to only one shell.
struct RimSide {
  int element;
  int side;
  std::array<int, 2> ends;
  /// How far inside the outline the side lies, relative to the depth up to which it still counts as
  /// a part of the outline.
  double depth = 0;
  bool is_cut = false;
};

struct Rim {
  std::vector<RimSide> sides;
  /// Whether three shells share a side anywhere.
  bool has_ribs = false;
};

Rim find_rim(const ThinMesh& mesh) {
  std::map<std::pair<int, int>, std::vector<RimSide>> users;
  for (int e = 0; e < std::ssize(mesh.elements); ++e) {
    const ThinElement& element = mesh.elements[e];
    for (int side = 0; side < element.corners && !element.is_beam() && !element.stiffens; ++side) {
      const std::array ends{element.nodes[side], element.nodes[(side + 1) % element.corners]};
      users[std::minmax(ends[0], ends[1])].push_back({e, side, ends});
    }
  }
  Rim rim;
  for (const auto& [ends, sides] : users) {
    if (sides.size() == 1) rim.sides.push_back(sides[0]);
    rim.has_ribs |= sides.size() > 2;
  }
  return rim;
}

void measure_depths(const ThinMesh& mesh, std::span<const Shape> cuts, std::span<RimSide> rim) {
  // Together with the rim, this many nodes are enough to find the outline.
  constexpr std::size_t samples = 1000;
  std::vector<Point> points;
  for (const RimSide& side : rim) points.push_back(mesh.nodes[side.ends[0]]);
  for (std::size_t e = 0; e < mesh.elements.size(); e += 1 + mesh.elements.size() / samples) {
    if (!mesh.elements[e].is_beam()) points.push_back(mesh.nodes[mesh.elements[e].nodes[0]]);
  }
  double radius = 0;
  for (const Point& point : points) radius = max(radius, norm(point - points[0]) / 2);
  std::map<std::array<double, 3>, Outline> outlines;
  for (RimSide& side : rim) {
    const std::array<Point, 4> at = mesh.corners_of(mesh.elements[side.element]);
    const Point normal = unit_vector(area_vector(at));
    const auto key = make_vec<3>([&](int k) { return std::round(1e3 * normal[k]); });
    const Outline& outline =
        outlines.try_emplace({key[0], key[1], key[2]}, points, normal).first->second;
    const Point middle = 0.5 * (mesh.nodes[side.ends[0]] + mesh.nodes[side.ends[1]]);
    double size = 0;
    for (int c = 0; c < 4; ++c) size = max(size, norm(at[(c + 1) % 4] - at[c]));
    side.is_cut = std::ranges::any_of(
        cuts, [&](const Shape& cut) { return signed_distance(cut, middle, 3) < size; });
    // A slanting or round cut leaves steps that are one element deep.
    side.depth = outline.depth_of(middle) / (side.is_cut ? 1.2 * size : 0.05 * radius);
  }
}

/// Groups the sides that `keep` accepts into runs that share their ends.
template <class Keep>
std::vector<std::vector<RimSide>> find_runs(std::span<const RimSide> sides, const Keep& keep) {
  DisjointSets joined(sides.size());
  std::map<int, int> first_at;
  for (int n = 0; n < std::ssize(sides); ++n) {
    for (const int node : sides[n].ends) {
      if (keep(sides[n])) joined.join(n, first_at.try_emplace(node, n).first->second);
    }
  }
  std::vector<std::vector<RimSide>> runs(sides.size());
  for (int n = 0; n < std::ssize(sides); ++n) {
    if (keep(sides[n])) runs[joined.root(n)].push_back(sides[n]);
  }
  std::erase_if(runs, [](const auto& run) { return run.empty(); });
  return runs;
}

bool is_loop(std::span<const RimSide> run) {
  std::map<int, int> sides_at;
  for (const RimSide& side : run) {
    for (const int node : side.ends) ++sides_at[node];
  }
  return std::ranges::all_of(sides_at, [](const auto& entry) { return entry.second % 2 == 0; });
}

/// Splits the rim by sheet, which is a group of shells that are joined by their nodes.
std::map<int, std::vector<RimSide>> split_by_sheet(const ThinMesh& mesh,
                                                   std::span<const RimSide> rim) {
  DisjointSets joined(mesh.nodes.size());
  for (const ThinElement& element : mesh.elements) {
    for (const int node : element.nodes) joined.join(node, element.nodes[0]);
  }
  std::map<int, std::vector<RimSide>> sheets;
  for (const RimSide& side : rim) sheets[joined.root(side.ends[0])].push_back(side);
  return sheets;
}

}  // namespace

Openings mark_openings(ThinMesh& mesh, std::span<const Shape> cuts) {
  Rim rim = find_rim(mesh);
  Openings found{.is_unclear = rim.has_ribs && !rim.sides.empty()};
  if (rim.sides.empty()) return found;
  measure_depths(mesh, cuts, rim.sides);
  const std::map<int, std::vector<RimSide>> sheets = split_by_sheet(mesh, rim.sides);
  for (const auto& [node, sides] : sheets) {
    // An opening reaches out to the first side that is less than half an element inside.
    auto runs = find_runs(sides, [](const RimSide& side) { return side.depth > 0.3; });
    std::erase_if(runs, [](const auto& run) {
      return std::ranges::max(run, {}, &RimSide::depth).depth <= 1;
    });
    std::size_t inside = 0;
    for (const std::vector<RimSide>& run : runs) inside += run.size();
    // A sheet with no outline, such as most of a sphere, can only be held by its openings.
    if (inside == sides.size()) {
      found.is_unclear |= runs.size() > 1 || sheets.size() > 1;
      continue;
    }
    for (const std::vector<RimSide>& run : runs) {
      if (!is_loop(run) && std::ranges::none_of(run, &RimSide::is_cut)) {
        found.is_unclear = true;
        continue;
      }
      ++found.count;
      for (const RimSide& side : run) mesh.elements[side.element].open_sides |= 1U << side.side;
    }
  }
  return found;
}

}  // namespace shardwave

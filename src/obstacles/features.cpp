#include "obstacles/features.hpp"

#include <map>

#include "math/disjoint_sets.hpp"

namespace shardwave {
namespace {

/// The triangles of a surface, with corners that coincide merged into numbered vertices.
struct IndexedSurface {
  explicit IndexedSurface(std::span<const Triangle> surface) {
    std::map<std::array<double, 3>, int> numbers;
    for (const Triangle& triangle : surface) {
      std::array<int, 3>& own = corners.emplace_back();
      for (int n = 0; n < 3; ++n) {
        const Point& at = triangle[n];
        const auto [entry, is_new] =
            numbers.try_emplace({at[0], at[1], at[2]}, static_cast<int>(vertices.size()));
        if (is_new) vertices.push_back(at);
        own[n] = entry->second;
      }
    }
  }

  /// Returns the bounds of each set of vertices, keyed by the set's root.
  std::map<int, Box> bounds_of(DisjointSets& sets) const {
    std::map<int, Box> found;
    for (int n = 0; n < std::ssize(vertices); ++n) {
      const Box own{vertices[n], vertices[n]};
      Box& bounds = found.try_emplace(sets.root(n), own).first->second;
      bounds = hull_of(bounds, own);
    }
    return found;
  }

  std::vector<Point> vertices;
  std::vector<std::array<int, 3>> corners;
};

Point doubled_area(const Triangle& triangle) {
  return cross(triangle[1] - triangle[0], triangle[2] - triangle[0]);
}

class OpeningFinder {
 public:
  OpeningFinder(const AirSpace& air, double widest) : air_(air), widest_(widest) {}

  std::vector<ObstacleFeature> run() {
    for (obstacle_ = 0; obstacle_ < std::ssize(air_.obstacles.list()); ++obstacle_) {
      const Obstacle& obstacle = air_.obstacles.list()[obstacle_];
      add_gaps_around();
      if (obstacle.mesh) {
        add_facing_surfaces(obstacle.mesh->surface);
        for (const ObstacleFeature& hole : holes_in(obstacle.mesh->surface))
          add(hole.bounds, hole.width, hole.length);
        continue;
      }
      add_bore(obstacle.shape);
      for (const Shape& hole : obstacle.subtract) add_hole(hole);
    }
    return std::move(found_);
  }

 private:
  void add(const Box& bounds, double width, double length) {
    // A narrower gap is only the single-precision rounding of two surfaces that touch.
    const double rounding = 1e-6 * longest_side(air_.obstacles.bounds(obstacle_));
    if (width > rounding && width < widest_)
      found_.push_back({bounds, width, max(length, width), obstacle_});
  }

  /// Adds the narrowest place found on three lines through the middle of a box that may hold an
  /// opening.
  void measure(const Box& box) {
    constexpr int samples = 9;
    const Point size = box.max - box.min;
    if (!(std::ranges::min(size.entry) > 0)) return;
    const double longest = longest_side(box);
    ObstacleFeature narrowest{{}, HUGE_VAL};
    for (int n = 0; n < 3 * samples; ++n) {
      const int axis = n / samples;
      const double share = 0.998 * (n % samples) / (samples - 1) - 0.499;
      const Point place = center_of(box) + along_axis(axis, share * size[axis]);
      if (!air_.has_air_at(place)) continue;
      Point spans = make_vec<3>([&](int k) {
        const auto below = air_.first_hit(place, along_axis(k, -1), max(widest_, longest));
        const auto above = air_.first_hit(place, along_axis(k), max(widest_, longest));
        return below && above && max(below->obstacle, above->obstacle) >= 0
                   ? below->distance + above->distance
                   : HUGE_VAL;
      });
      std::ranges::sort(spans.entry);
      // A span narrower than the box belongs to some other feature inside it.
      if (spans[0] < narrowest.width && spans[0] > 0.99 * std::ranges::min(size.entry))
        narrowest = {{place, place}, spans[0], min(spans[1], longest)};
    }
    add(narrowest.bounds, narrowest.width, narrowest.length);
  }

  /// Measures the gaps between this obstacle's bounds and those of each earlier obstacle or wall.
  void add_gaps_around() {
    const Box& own = air_.obstacles.bounds(obstacle_);
    const auto measure_between = [&](const Box& other) {
      Box gap = overlap_of(own, other);
      const Point size = gap.max - gap.min;
      const auto axis = std::ranges::min_element(size.entry) - size.entry;
      if (size[axis] >= 0 || -size[axis] >= widest_) return;
      std::swap(gap.min[axis], gap.max[axis]);
      measure(gap);
    };
    for (int other = 0; other < obstacle_; ++other) measure_between(air_.obstacles.bounds(other));
    for (int k = 0; k < 3; ++k) {
      Box below = all_space;
      Box above = all_space;
      below.max[k] = air_.walls.min[k];
      above.min[k] = air_.walls.max[k];
      measure_between(below);
      measure_between(above);
    }
  }

  void add_bore(const Shape& shape) {
    const auto* tube = std::get_if<Cylinder>(&shape);
    const auto* ball = std::get_if<Sphere>(&shape);
    const double bore = 2 * (tube != nullptr   ? tube->inner_radius
                             : ball != nullptr ? ball->inner_radius
                                               : 0);
    add(bounding_box(shape, 3), bore, bore);
  }

  void add_hole(const Shape& hole) {
    const Box& whole = air_.obstacles.bounds(obstacle_);
    const Box bounds = bounding_box(hole, 3);
    if (!boxes_overlap(bounds, whole)) return;
    if (std::holds_alternative<Box>(hole)) return measure(overlap_of(bounds, whole));
    const auto* tube = std::get_if<Cylinder>(&hole);
    const double diameter = tube != nullptr ? 2 * tube->radius : longest_side(bounds);
    add(overlap_of(bounds, whole), diameter, diameter);
  }

  /// Adds the places where a triangle faces a parallel surface across air, as in a doorway.
  void add_facing_surfaces(std::span<const Triangle> surface) {
    // A finer mesh is sampled, since each of its openings has many triangles.
    constexpr std::size_t most_triangles = 20'000;
    // The cosine of 18°: faces that meet at a larger angle are a corner.
    constexpr double parallel = 0.95;
    for (std::size_t n = 0; n < surface.size(); n += 1 + surface.size() / most_triangles) {
      const Triangle& triangle = surface[n];
      const Point middle = (1.0 / 3) * (triangle[0] + triangle[1] + triangle[2]);
      const double length =
          longest_side(hull_of(hull_of(triangle[0], triangle[1]), Box{triangle[2], triangle[2]}));
      for (const double side : {-1, 1}) {
        const Point direction = side * unit_vector(doubled_area(triangle));
        const double lift = 1e-6 * length;
        if (direction == Point{} || !air_.has_air_at(middle + lift * direction)) continue;
        const auto hit = air_.first_hit(middle + lift * direction, direction, widest_);
        if (!hit || abs(dot(hit->normal, direction)) < parallel) continue;
        const Point place = middle + (lift + hit->distance / 2) * direction;
        if (hit->distance > 100 * lift && !lies_in_material(place))
          add({place, place}, lift + hit->distance, length);
      }
    }
  }

  /// Returns whether a place is inside an obstacle. Counting crossings would take the overlap of
  /// two closed pieces for air, so a place within the bounds of two pieces counts as material.
  bool lies_in_material(const Point& place) {
    if (air_.obstacles.encloses(place)) return true;
    if (!pieces_) pieces_ = obstacle_pieces(air_.obstacles);
    return std::ranges::count_if(*pieces_, [&](const ObstacleFeature& piece) {
             return signed_distance(piece.bounds, place, 3) < 0;
           }) > 1;
  }

  const AirSpace& air_;
  double widest_;
  int obstacle_ = 0;
  std::optional<std::vector<ObstacleFeature>> pieces_;
  std::vector<ObstacleFeature> found_;
};

}  // namespace

ObstacleFeature feature_of(const Shape& shape) {
  const Box bounds = bounding_box(shape, 3);
  Point size = bounds.max - bounds.min;
  if (const auto* rod = std::get_if<Cylinder>(&shape))
    size = {2 * rod->radius, 2 * rod->radius, norm(rod->to - rod->from)};
  std::ranges::sort(size.entry);
  return {bounds, size[1], size[2]};
}

std::vector<ObstacleFeature> pieces_of(std::span<const Triangle> surface, bool closed) {
  const IndexedSurface indexed(surface);
  DisjointSets sets(indexed.vertices.size());
  for (const auto& [a, b, c] : indexed.corners) {
    sets.join(a, b);
    sets.join(a, c);
  }
  std::map<int, double> areas;
  for (std::size_t n = 0; n < surface.size(); ++n)
    areas[sets.root(indexed.corners[n][0])] += norm(doubled_area(surface[n])) / (closed ? 4 : 2);
  std::vector<ObstacleFeature> pieces;
  for (const auto& [root, bounds] : indexed.bounds_of(sets)) {
    ObstacleFeature piece = feature_of(bounds);
    // A slanted strip is narrower than its bounds.
    if (piece.length > 0) piece.width = min(piece.width, areas[root] / piece.length);
    if (piece.width > 0) pieces.push_back(piece);
  }
  return pieces;
}

std::vector<ObstacleFeature> holes_in(const std::vector<Triangle>& sheet) {
  const IndexedSurface surface(sheet);
  std::map<std::pair<int, int>, int> uses;
  for (const auto& corners : surface.corners) {
    for (int n = 0; n < 3; ++n) ++uses[std::minmax(corners[n], corners[(n + 1) % 3])];
  }
  DisjointSets loops(surface.vertices.size());
  for (const auto& [edge, count] : uses) {
    if (count == 1) loops.join(edge.first, edge.second);
  }
  std::optional<TriangleTree> tree;
  std::vector<ObstacleFeature> holes;
  for (const auto& [root, bounds] : surface.bounds_of(loops)) {
    const ObstacleFeature rim = feature_of(bounds);
    if (rim.width == 0) continue;
    if (!tree) tree.emplace(sheet);
    // A loop with surface at its centre is the outer rim of a flat sheet, and not a hole.
    if (!tree->nearest(center_of(bounds), rim.width / 100)) holes.push_back(rim);
  }
  return holes;
}

std::vector<ObstacleFeature> obstacle_pieces(const Obstacles& obstacles) {
  std::vector<ObstacleFeature> all;
  for (int n = 0; n < std::ssize(obstacles.list()); ++n) {
    const Obstacle& obstacle = obstacles.list()[n];
    for (const ObstacleFeature& piece : obstacle.mesh ? pieces_of(obstacle.mesh->surface, true)
                                                      : std::vector{feature_of(obstacle.shape)})
      all.emplace_back(piece).obstacle = n;
  }
  return all;
}

std::vector<ObstacleFeature> find_openings(const AirSpace& air, double widest) {
  return OpeningFinder(air, widest).run();
}

std::optional<double> face_extent(const Obstacles& obstacles, const Point& point,
                                  const Point& normal, const Point& along, double least,
                                  double most) {
  // A curved face counts until it has turned away by about this slope.
  constexpr double slope = 0.25;
  const auto has_surface = [&](double offset) {
    const double depth = slope * max(abs(offset), least);
    return !obstacles.crossings(point + offset * along, normal, -depth, depth).empty();
  };
  if (!has_surface(0)) return std::nullopt;
  double extent = 0;
  for (const double side : {-1, 1}) {
    double reached = least / 2;
    while (reached < most && has_surface(side * 1.2 * reached)) reached *= 1.2;
    extent += reached;
  }
  return extent;
}

}  // namespace shardwave

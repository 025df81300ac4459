#include "obstacles/enclosures.hpp"

#include <deque>
#include <numbers>
#include <set>

namespace shardwave {
namespace {

/// Horizontal rays rise by this slope, so that a low, distant wall does not count as confinement.
constexpr double ray_rise = 1.0 / 8;

/// Returns the bounds of a box and all obstacles together.
Box scene_around(const AirSpace& air, Box box) {
  for (std::size_t n = 0; n < air.obstacles.list().size(); ++n)
    box = hull_of(box, air.obstacles.bounds(n));
  return box;
}

/// Returns points in the air very near a place, on every side of any surface through it. Points
/// outside a closed mesh are preferred. `size` is the size of the region of interest, in metres.
std::vector<Point> air_at(const AirSpace& air, const Point& place, double size) {
  const Point offset = 1e-5 * size * Point{1.3, 0.9, 0.7};
  std::vector<Point> points;
  for (int corner = 0; corner < 8; ++corner) {
    const Point point =
        place + make_vec<3>([&](int k) { return (corner >> k & 1) != 0 ? offset[k] : -offset[k]; });
    if (air.has_air_at(point)) points.push_back(point);
  }
  if (points.empty()) return points;
  if (!air.obstacles.touches({place - offset, place + offset}, norm(offset))) return {points[0]};
  const auto is_inside = [&](const Point& point) { return air.obstacles.encloses(point); };
  if (!std::ranges::all_of(points, is_inside)) std::erase_if(points, is_inside);
  return points;
}

/// Returns the point where a ray leaves the wall that it has hit, which is where vents end. For
/// rock or ground, with no far side nearby, it is the point that was hit.
Box outside_of_wall(const AirSpace& air, const Point& place, const Point& direction,
                    double distance) {
  const auto found = air.obstacles.crossings(place, direction, 0, 1.5 * distance);
  const Point point = place + (found.size() > 1 ? found[1].distance : distance) * direction;
  return {point, point};
}

/// The walls that rays from a place hit along the six axis directions.
struct VisibleWalls {
  VisibleWalls(const AirSpace& air, const Point& place, const Point& up, double reach)
      : seen{place, place} {
    for (int k = 0; k < 3; ++k) {
      double span = 0;
      for (const int side : {-1, 1}) {
        const Point direction = along_axis(k, side) + (up[k] == 0 ? ray_rise : 0) * up;
        const auto hit = air.first_hit(place, direction, reach);
        span += hit ? hit->distance : HUGE_VAL;
        if (!hit) continue;
        ++closed_sides;
        roofed = roofed || direction == up;
        if (hit->obstacle >= 0)
          seen = hull_of(seen, outside_of_wall(air, place, direction, hit->distance));
      }
      width = min(width, span);
    }
  }

  bool is_confined() const { return closed_sides >= 4; }

  int closed_sides = 0;
  bool roofed = false;
  /// The least distance between two opposite walls, in metres.
  double width = HUGE_VAL;
  /// The bounds of the place and of the points where its rays hit obstacles.
  Box seen;
};

/// A flood fill whose steps are a fraction of the width of the space that it is in.
class RoomSearch {
 public:
  RoomSearch(const AirSpace& air, const Box& box, const Point& up)
      : air_(air), box_(box), scene_(scene_around(air, box)), up_(up) {}

  std::optional<Box> run(std::span<const Point> seeds) {
    // A search of this many places takes seconds. Beyond that, the whole scene is returned.
    constexpr std::size_t most_places = 300'000;
    for (const Point& seed : seeds)
      std::ranges::copy(air_at(air_, seed, longest_side(box_)), std::back_inserter(waiting_));
    for (; !waiting_.empty(); waiting_.pop_front()) {
      if (visited_.size() > most_places) return scene_;
      visit(waiting_.front());
    }
    return walls_;
  }

 private:
  void visit(const Point& place) {
    // The base step is the box over `box_steps`. In a room, it is halved or doubled, within these
    // limits, until there are about `room_steps` across the room.
    constexpr double box_steps = 24;
    constexpr double room_steps = 3;
    constexpr double most_halvings = 6;
    constexpr double most_doublings = 20;
    const VisibleWalls visible(air_, place, up_, longest_side(scene_));
    const bool in_room = visible.is_confined() && visible.roofed;
    const bool in_box = contains(box_, place, 3);
    if (!in_room && !in_box) return;
    double level = 0;
    const double unit = longest_side(box_) / box_steps;
    if (in_room) {
      walls_ = hull_of(walls_.value_or(visible.seen), visible.seen);
      level = std::clamp(std::floor(std::log2(visible.width / room_steps / unit)), -most_halvings,
                         in_box ? 0.0 : most_doublings);
    }
    const double step = unit * std::exp2(level);
    for (int face = 0; face < 6; ++face) {
      const Point direction = along_axis(face / 2, face % 2 == 0 ? -1 : 1);
      const Point next = place + step * direction;
      const std::array key{level, std::floor(next[0] / step), std::floor(next[1] / step),
                           std::floor(next[2] / step), in_room ? 1.0 : 0.0};
      if (visited_.contains(key) || !contains(scene_, next, 3) ||
          air_.first_hit(place, direction, step))
        continue;
      visited_.insert(key);
      waiting_.push_back(next);
    }
  }

  const AirSpace& air_;
  Box box_;
  Box scene_;
  Point up_;
  std::deque<Point> waiting_;
  /// Each key holds the level of a step, the cell of that level that it reached, and whether it
  /// began in a room.
  std::set<std::array<double, 5>> visited_;
  std::optional<Box> walls_;
};

}  // namespace

std::optional<Box> room_bounds(const AirSpace& air, std::span<const Point> seeds, const Box& box,
                               const Point& up) {
  if (air.obstacles.empty()) return std::nullopt;
  return RoomSearch(air, box, up).run(seeds);
}

std::optional<Box> courtyard_bounds(const AirSpace& air, const Point& point, double reach,
                                    const Point& up) {
  constexpr int rays = 64;
  if (air.obstacles.empty()) return std::nullopt;
  const double whole_scene = 2 * longest_side(scene_around(air, {point, point}));
  const Point across = unit_across(up);
  std::optional<Box> walls;
  for (const Point& place : air_at(air, point, reach)) {
    const VisibleWalls visible(air, place, up, whole_scene);
    if (!visible.is_confined() || visible.roofed) continue;
    // The farthest wall along an axis limits the search for the others, with a factor of two for
    // corners.
    const double furthest = visible.closed_sides == 5 ? 2 * longest_side(visible.seen) : reach;
    for (int n = 0; n < rays; ++n) {
      const double angle = 2 * std::numbers::pi * n / rays;
      const Point direction =
          std::cos(angle) * across + std::sin(angle) * cross(up, across) + ray_rise * up;
      const auto hit = air.first_hit(place, direction, furthest);
      if (!hit || hit->obstacle < 0) continue;
      const Box wall = outside_of_wall(air, place, direction, hit->distance);
      walls = hull_of(walls.value_or(wall), wall);
    }
  }
  return walls;
}

}  // namespace shardwave

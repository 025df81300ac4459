#include "obstacles/obstacles.hpp"

#include <algorithm>

#include "obstacles/shape_crossings.hpp"

namespace shardwave {
namespace {

std::pair<Box, Box> halves_of(const Box& box) {
  const Point size = box.max - box.min;
  const int axis = largest_axis(size);
  std::pair halves{box, box};
  halves.first.max[axis] = halves.second.min[axis] = box.min[axis] + size[axis] / 2;
  return halves;
}

}  // namespace

Obstacles::Obstacles(std::vector<Obstacle> obstacles, int dimension)
    : obstacles_(std::move(obstacles)), dimension_(dimension) {
  for (const Obstacle& obstacle : obstacles_) {
    bounds_.push_back(bounding_box(obstacle.shape, dimension));
    trees_.emplace_back(obstacle.mesh ? obstacle.mesh->surface : std::vector<Triangle>{});
  }
}

double Obstacles::distance_from(std::size_t obstacle, const Point& point) const {
  double distance = signed_distance(obstacles_[obstacle].shape, point, dimension_);
  for (const Shape& hole : obstacles_[obstacle].subtract)
    distance = max(distance, -signed_distance(hole, point, dimension_));
  return distance;
}

auto Obstacles::clearance(std::size_t obstacle, const Point& point, double reach) const
    -> Clearance {
  Point away{};
  double distance = reach;
  if (obstacles_[obstacle].mesh) {
    if (const auto nearest = trees_[obstacle].nearest(point, reach)) {
      away = point - *nearest;
      distance = norm(away);
    }
  } else {
    distance = distance_from(obstacle, point);
    for (int k = 0; k < dimension_ && distance < reach; ++k) {
      Point step{};
      step[k] = 1e-4 * reach;
      away[k] = distance_from(obstacle, point + step) - distance_from(obstacle, point - step);
    }
  }
  return {distance, away == Point{} ? away : (1 / norm(away)) * away};
}

double Obstacles::distance_within(std::size_t obstacle, const Point& point, double reach) const {
  return obstacles_[obstacle].mesh ? clearance(obstacle, point, reach).distance
                                   : distance_from(obstacle, point);
}

std::vector<Crossing> Obstacles::crossings(const Point& origin, const Point& direction, double from,
                                           double to) const {
  std::vector<Crossing> found;
  std::vector<SurfacePoint> points;
  const Box span = hull_of(origin + from * direction, origin + to * direction);
  for (int index = 0; index < std::ssize(obstacles_); ++index) {
    if (!boxes_overlap(span, bounds_[index])) continue;
    const Obstacle& obstacle = obstacles_[index];
    points.clear();
    if (obstacle.mesh) {
      trees_[index].add_crossings(origin, direction, span, points);
    } else {
      add_shape_crossings(obstacle.shape, origin, direction, dimension_, points);
      for (const Shape& hole : obstacle.subtract)
        add_shape_crossings(hole, origin, direction, dimension_, points);
    }
    std::ranges::stable_sort(points, {}, &SurfacePoint::distance);
    // Crossings this close together count as one. They come from doubled facets, a shared edge, or
    // a hole that is flush with a face.
    const double same = 1e-10 * norm(bounds_[index].max - bounds_[index].min) / norm(direction);
    points.erase(
        std::unique(points.begin(), points.end(),
                    [&](const auto& a, const auto& b) { return b.distance - a.distance <= same; }),
        points.end());
    bool inside = false;
    for (std::size_t n = 0; n < points.size(); ++n) {
      const auto& [distance, normal] = points[n];
      const bool was_inside = inside;
      inside = obstacle.mesh
                   ? !inside
                   : n + 1 < points.size() &&
                         distance_from(index, origin + ((distance + points[n + 1].distance) / 2) *
                                                           direction) < 0;
      if (inside != was_inside && distance >= from && distance <= to)
        found.push_back({distance, normal, index});
    }
  }
  std::ranges::stable_sort(found, {}, &Crossing::distance);
  return found;
}

bool Obstacles::shape_touches(std::size_t obstacle, const Box& box, double grain) const {
  const double radius = norm(box.max - box.min) / 2;
  if (!boxes_overlap(box, bounds_[obstacle]) ||
      abs(distance_from(obstacle, 0.5 * (box.min + box.max))) > radius)
    return false;
  if (radius <= grain) return true;
  const auto [lower, upper] = halves_of(box);
  return shape_touches(obstacle, lower, grain) || shape_touches(obstacle, upper, grain);
}

bool Obstacles::touches(const Box& box, double grain) const {
  for (std::size_t index = 0; index < obstacles_.size(); ++index) {
    if (obstacles_[index].mesh ? trees_[index].touches(box) : shape_touches(index, box, grain))
      return true;
  }
  return false;
}

int Obstacles::solid_at(const Point& point) const {
  for (int index = 0; index < std::ssize(obstacles_); ++index) {
    if (!obstacles_[index].mesh && boxes_overlap({point, point}, bounds_[index]) &&
        distance_from(index, point) < 0)
      return index;
  }
  return -1;
}

bool Obstacles::encloses(const Point& point) const {
  if (solid_at(point) >= 0) return true;
  for (int index = 0; index < std::ssize(obstacles_); ++index) {
    if (!obstacles_[index].mesh || !boxes_overlap({point, point}, bounds_[index])) continue;
    // The point is inside if five of six rays say so, since a building may have no floor.
    int odd = 0;
    for (int ray = 0; ray < 6; ++ray) {
      Point direction{};
      direction[ray / 2] = ray % 2 == 0 ? 1 : -1;
      const auto found =
          crossings(point, direction, 0, norm(bounds_[index].max - bounds_[index].min));
      odd += static_cast<int>(std::ranges::count(found, index, &Crossing::obstacle) % 2);
    }
    if (odd >= 5) return true;
  }
  return false;
}

double Obstacles::solid_volume(const Box& box, double grain) const {
  // The volume is summed over lines along x, with at most this many across each other axis.
  constexpr double most_lines = 400;
  Box all{box.max, box.min};
  for (std::size_t index = 0; index < obstacles_.size(); ++index) {
    for (int k = 0; k < 3 && !obstacles_[index].mesh; ++k) {
      all.min[k] = max(min(all.min[k], bounds_[index].min[k]), box.min[k]);
      all.max[k] = min(max(all.max[k], bounds_[index].max[k]), box.max[k]);
    }
  }
  const Point size = all.max - all.min;
  if (!(size[0] > 0 && size[1] > 0 && (dimension_ == 2 || size[2] > 0))) return 0;
  const auto lines = make_vec<3>([&](int k) {
    return static_cast<int>(std::clamp(std::round(size[k] / grain), 1.0, most_lines));
  });
  double length = 0;
  for (int line = 0; line < lines[1] * lines[2]; ++line) {
    const int row = line / lines[1];
    const Point origin{0, all.min[1] + (line % lines[1] + 0.5) * size[1] / lines[1],
                       all.min[2] + (row + 0.5) * size[2] / lines[2]};
    std::vector<Crossing> ends = crossings(origin, {1, 0, 0}, all.min[0], all.max[0]);
    ends.push_back({all.max[0], {}, 0});
    double start = all.min[0];
    for (const Crossing& end : ends) {
      if (solid_at({(start + end.distance) / 2, origin[1], origin[2]}) >= 0)
        length += end.distance - start;
      start = end.distance;
    }
  }
  return length * size[1] / lines[1] * (dimension_ == 3 ? size[2] / lines[2] : 1);
}

}  // namespace shardwave

#include "assessment/flight.hpp"

#include "exec/loops.hpp"
#include "model/body_form.hpp"
#include "model/walls.hpp"

namespace shardwave {

/// The ground is a wall that faces up, or else lies under a surface burst, or else at the origin or
/// the foot of the lowest body. A plane of symmetry through a pane is no ground: the pane goes on
/// below it.
Flight::Flight(const Case& spec) : gravity_(spec.solid.gravity), up_(upward(spec)) {
  if (gravity_ == Point{}) gravity_ = -9.80665 * up_;
  const auto faces_up = [&](const RigidWall& wall) { return dot(wall.normal, up_) > 0.999; };
  std::vector<RigidWall> floors = walls_of(spec);
  for (const Body& body : spec.bodies) {
    const Box box = bounding_box(body.shape, spec.dimension);
    ground_ = min(ground_, lowest_along(box, up_));
    for (const RigidWall& mirror :
         has_glass(body) ? mirrors_of(spec, body) : std::vector<RigidWall>{}) {
      if (!faces_up(mirror)) continue;
      ground_ = min(ground_, 2 * dot(up_, mirror.point) + lowest_along(box, -up_));
      std::erase_if(floors, [&](const RigidWall& wall) { return wall.mirror && faces_up(wall); });
    }
  }
  for (const Charge& charge : charges_of(spec)) {
    if (charge.burst == Burst::surface) ground_ = dot(up_, charge.center);
  }
  double highest = -HUGE_VAL;
  for (const RigidWall& wall : floors) {
    if (faces_up(wall)) ground_ = highest = max(highest, dot(up_, wall.point));
  }
}

template <class Beyond>
Point Flight::fly(const Fragment& piece, const Beyond& beyond) const {
  // Air at sea level, and the drag coefficient of a blunt piece that tumbles.
  constexpr double air_density = 1.225;
  constexpr double drag_coefficient = 1;
  constexpr int most_steps = 100'000;
  const double drag = air_density * drag_coefficient * piece.shadow / (2 * piece.mass);
  const auto acceleration = [&](const Point& velocity) {
    return gravity_ - drag * norm(velocity) * velocity;
  };
  const auto overshoot = [&](const Point& point) { return max(-height(point), beyond(point)); };
  Point place = piece.center;
  Point velocity = piece.velocity;
  const double fall = sqrt(2 * max(height(place), 0) / norm(gravity_));
  for (int step = 0; step < most_steps && overshoot(place) < 0; ++step) {
    // The midpoint rule, in steps short against the fall and against the drag.
    const double time = fall + norm(velocity) / norm(gravity_);
    const double dt = 1 / (200 / time + 20 * (drag * norm(velocity) + sqrt(drag * norm(gravity_))));
    const Point middle = velocity + (dt / 2) * acceleration(velocity);
    const Point next = place + dt * middle;
    if (overshoot(next) >= 0) {
      double low = 0;
      double high = 1;
      const auto at = [&](double share) {
        return place + share * dt * (velocity + share * (middle - velocity));
      };
      for (int halving = 0; halving < 40; ++halving)
        (overshoot(at((low + high) / 2)) < 0 ? low : high) = (low + high) / 2;
      return at(high);
    }
    place = next;
    velocity += dt * acceleration(middle);
  }
  return place;
}

Point Flight::landing(const Fragment& piece) const {
  if (piece.held || !(piece.mass > 0)) return piece.center;
  const Point place = fly(piece, [](const Point&) { return -HUGE_VAL; });
  return place - height(place) * up_;
}

int Flight::glazing_hazard(const Fragment& piece, const Point& pane, const Point& inward) const {
  constexpr double witness_panel = 3;
  constexpr double low_on_it = 0.6;
  const auto depth = [&](const Point& point) { return dot(point - pane, inward); };
  const Point end = fly(piece, [&](const Point& point) { return depth(point) - witness_panel; });
  if (depth(end) >= witness_panel) return height(end) > low_on_it ? 5 : 4;
  return depth(end) > 1 ? 3 : 2;
}

std::vector<Fragment> with_landings(const Case& spec, std::vector<Fragment> pieces) {
  if (spec.solid.gravity == Point{}) return pieces;
  const Flight flight(spec);
  parallel_for_each(std::ssize(pieces),
                    [&](int n) { pieces[n].landing = flight.landing(pieces[n]); });
  return pieces;
}

}  // namespace shardwave

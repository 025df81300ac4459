#include "solid/settling.hpp"

#include <set>
#include <utility>

#include "solid/relaxation_masses.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

/// A body that is more than this many spacings from everything else is unsupported.
constexpr double least_gap = 0.05;

/// The masses and the damping are updated, and convergence is checked, at this interval.
constexpr int steps_between_checks = 20;

template <int D>
class Settling {
 public:
  /// `fallen` lists the bodies that are known to fall, and gains those that are found to.
  Settling(SolidSolver<D>& solid, std::span<const Body> bodies, const SolidSpec& spec,
           std::span<const RigidWall> walls, std::set<std::size_t>& fallen)
      : solid_(solid),
        nodes_(solid.nodes()),
        masses_(solid, bodies),
        load_(D, nodes_.slots),
        fallen_(fallen) {
    for (const NodeRange& body : nodes_.bodies) bounds_.push_back(body_bounds(nodes_, body));
    std::vector<std::uint8_t> on_springs(nodes_.slots);
    for (const ConnectedNode& own : solid.connections().connected_nodes(nodes_))
      on_springs[own.node] |= own.is_stiff ? 0 : own.axes;
    for (std::size_t b = 0; b < bodies.size(); ++b) {
      if (bodies[b].fixed) continue;
      const std::vector<int> members = nodes_.nodes_in(nodes_.bodies[b]);
      const bool held = on_any_rank(std::ranges::any_of(members, [&](int i) {
        const int axes = solid.connections().rigid_hold(i).freedoms | on_springs[i];
        bool holds = true;
        for (int k = 0; k < D; ++k) holds &= spec.gravity[k] == 0 || (axes >> k & 1) != 0;
        return holds;
      }));
      if (fallen.contains(b) || (!held && !solid.connections().supports(b) &&
                                 !touches_anything(b, members, spec, walls))) {
        all_rest_ = false;
        continue;
      }
      if (!held) leaning_.push_back(b);
      for (const int i : members) load_.at(i).set(0, nodes_.mass[i] * resized<D>(spec.gravity));
    }
  }

  /// Returns whether the bodies came to rest. If one is found to fall, the solid must be rebuilt.
  bool run() {
    const NodeArray velocity =
        std::exchange(nodes_.velocity, NodeArray(nodes_.freedoms, nodes_.all_slots));
    const NodeArray first_force =
        std::exchange(nodes_.force, NodeArray(nodes_.freedoms, nodes_.all_slots));
    for (int i = 0; i < nodes_.slots; ++i)
      nodes_.force.at(nodes_.primary[i]).add(0, load_.vec<D>(i));
    const double dt = masses_.step_share * solid_.vibration_step();
    const bool settled = !std::isfinite(dt) || come_to_rest(dt);
    masses_.restore();
    nodes_.velocity = velocity;
    for (int k = 0; k < nodes_.freedoms; ++k) {
      for (int i = 0; i < nodes_.slots; ++i)
        nodes_.force[k][nodes_.primary[i]] += first_force[k][i] - (k < D ? load_[k][i] : 0);
    }
    solid_.start_here(all_rest_ && settled);
    return settled;
  }

 private:
  struct State {
    NodeArray displacement;
    NodeArray force;
  };

  /// Sums over the components, with the fictitious masses.
  struct Progress {
    /// Δu·M Δu and −Δu·Δf for the motion since the last check. Their ratio is Rayleigh's quotient.
    double inertia;
    double stiffness;
    double kinetic_energy;
    /// The work of gravity since the start.
    double work;
  };

  bool come_to_rest(double dt) {
    // The tolerance on kinetic energy over gravity's work, which goes as the remaining sag squared.
    constexpr double at_rest = 1e-8;
    // Each radian of the slowest mode divides the remaining sag by e. The first radians are spent
    // on faster modes, so 12 leave from 0.01% to a few percent of the sag.
    constexpr double enough_radians = 12;
    constexpr double most_radians = 100;
    // Bodies in contact may creep or chatter for ever, at the speed that a few steps of free fall
    // give. Pure creep has no frequency, and is known by how long it has lasted.
    constexpr double creep_in_steps = 10;
    constexpr int long_creep = 10'000;
    constexpr int most_steps = 1'000'000;
    double frequency = 0;
    double radians = 0;
    int quiet_checks = 0;
    int creeping = 0;
    masses_.apply();
    const double creep_energy = square(creep_in_steps * dt) * energy_of_free_fall();
    for (int steps = steps_between_checks; steps < most_steps && radians < most_radians;
         steps += steps_between_checks) {
      const State before{nodes_.displacement, nodes_.force};
      radians += frequency * move(dt, frequency);
      if (find_falling_bodies()) return false;
      const Progress now = progress_since(before);
      if (!std::isfinite(now.kinetic_energy)) return false;
      frequency = now.inertia > 0 ? sqrt(max(now.stiffness, 0) / now.inertia) : 0;
      // The motion may only be at a turning point, so one quiet check is not enough.
      quiet_checks = now.kinetic_energy <= at_rest * abs(now.work) ? quiet_checks + 1 : 0;
      if (quiet_checks == 2) return true;
      creeping = !leaning_.empty() && now.kinetic_energy <= creep_energy
                     ? creeping + steps_between_checks
                     : 0;
      if (creeping > 0 &&
          (radians >= enough_radians || (creeping >= long_creep && 2 * creeping >= steps)))
        return true;
    }
    return false;
  }

  /// Takes the steps up to the next check, critically damped at `frequency`. Returns their
  /// duration.
  double move(double dt, double frequency) {
    // Damping that leaves the share s of the velocity in a step shortens the stable step by
    // √((1 + s) / 2). That matters on stiff springs, where even the slowest mode is fast.
    const double damped = sqrt((1 + std::exp(-2 * frequency * dt)) / 2);
    double duration = 0;
    for (int n = 0; n < steps_between_checks; ++n) {
      const double length = damped * min(dt, masses_.step_share * solid_.step_limit());
      slow(std::exp(-2 * frequency * length));
      solid_.relax(length, load_);
      duration += length;
    }
    masses_.apply();
    return duration;
  }

  /// The kinetic energy that the present forces would give, over the square of the time they act.
  double energy_of_free_fall() const {
    double energy = 0;
    for (int k = 0; k < D; ++k) {
      for (int i = 0; i < nodes_.slots; ++i)
        energy += nodes_.inverse_mass[k][i] * square(nodes_.force[k][i]) / 2;
    }
    return sum_over_ranks(energy);
  }

  bool touches_anything(std::size_t body, const std::vector<int>& members, const SolidSpec& spec,
                        std::span<const RigidWall> walls) const {
    double margin = 0;
    for (const int i : members) margin = max(margin, least_gap * nodes_.spacing[i]);
    const auto around = filled<Point>(max_over_ranks(margin));
    const Box own{bounds_[body].min - around, bounds_[body].max + around};
    const auto is_near = [&](const Box& other) { return boxes_overlap(own, other); };
    return std::ranges::count_if(bounds_, is_near) > 1 ||
           std::ranges::any_of(spec.obstacles,
                               [&](const Obstacle& obstacle) {
                                 return is_near(bounding_box(obstacle.shape, D));
                               }) ||
           std::ranges::any_of(walls, [&](const RigidWall& wall) {
             const auto corner =
                 make_vec<3>([&](int k) { return wall.normal[k] > 0 ? own.min[k] : own.max[k]; });
             return dot(wall.normal, spec.gravity) < 0 && dot(corner - wall.point, wall.normal) < 0;
           });
  }

  void slow(double share) {
    for (int k = 0; k < nodes_.freedoms; ++k) {
      for (double& velocity : std::span(nodes_.velocity[k], nodes_.slots)) velocity *= share;
    }
  }

  Progress progress_since(const State& then) const {
    const auto sums =
        sum_over_ranks(ordered_sum<Vec<double, 4>>(nodes_.slots, 1024, [&](int begin, int end) {
          Vec<double, 4> own{};
          for (int k = 0; k < D; ++k) {
            for (int i = begin; i < end; ++i) {
              own[3] += load_[k][i] * nodes_.displacement[k][i];
              if (nodes_.inverse_mass[k][i] == 0) continue;
              const double mass = 1 / nodes_.inverse_mass[k][i];
              const double moved = nodes_.displacement[k][i] - then.displacement[k][i];
              own += {mass * square(moved), moved * (then.force[k][i] - nodes_.force[k][i]),
                      mass * square(nodes_.velocity[k][i]) / 2, 0};
            }
          }
          return own;
        }));
    return {sums[0], sums[1], sums[2], sums[3]};
  }

  /// A body falls or slides if all of it has moved, and topples if some of it has moved far.
  bool find_falling_bodies() {
    constexpr double of_size = 0.02;
    const auto falls = [&](std::size_t body) {
      const std::vector<int> members = nodes_.nodes_in(nodes_.bodies[body]);
      double least = HUGE_VAL;
      double most = 0;
      for (const int i : members) {
        const double way = norm(nodes_.displacement.template vec<D>(i));
        least = min(least, way / nodes_.spacing[i]);
        most = max(most, way);
      }
      least = min_over_ranks(least);
      most = max_over_ranks(most);
      return least >= 2 * least_gap ||
             most >= of_size * norm(bounds_[body].max - bounds_[body].min);
    };
    const std::size_t known = fallen_.size();
    std::ranges::copy_if(leaning_, std::inserter(fallen_, fallen_.end()), falls);
    return fallen_.size() > known;
  }

  SolidSolver<D>& solid_;
  Nodes<D>& nodes_;
  RelaxationMasses<D> masses_;
  NodeArray load_;
  std::set<std::size_t>& fallen_;
  std::vector<Box> bounds_;
  /// The bodies that contact, or slanted or yielding edges, may hold up.
  std::vector<std::size_t> leaning_;
  bool all_rest_ = true;
};

}  // namespace

template <int D>
bool settle_under_gravity(SolidSolver<D>& solid, const std::function<SolidSolver<D>()>& make_anew,
                          std::span<const Body> bodies, const SolidSpec& spec,
                          std::span<const RigidWall> walls) {
  std::set<std::size_t> fallen;
  while (true) {
    const std::size_t known = fallen.size();
    const bool settled = Settling<D>(solid, bodies, spec, walls, fallen).run();
    if (fallen.size() == known) return settled;
    // The solid is rebuilt, because its elements would keep the stress of the fall.
    solid = make_anew();
  }
}

template bool settle_under_gravity(SolidSolver<2>&, const std::function<SolidSolver<2>()>&,
                                   std::span<const Body>, const SolidSpec&,
                                   std::span<const RigidWall>);
template bool settle_under_gravity(SolidSolver<3>&, const std::function<SolidSolver<3>()>&,
                                   std::span<const Body>, const SolidSpec&,
                                   std::span<const RigidWall>);

}  // namespace shardwave

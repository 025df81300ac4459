#include "solid/joints/joint_motion.hpp"

#include <fmt/format.h>

#include <utility>

#include "exec/loops.hpp"
#include "solid/selection.hpp"

namespace shardwave {
namespace {

/// Half a step's worth.
SHARDWAVE_INLINE void speed_up(Joint& joint, double dt) {
  for (int k = 0; k < joint.freedoms(); ++k)
    joint.spin[k] += dt / 2 * joint.inverse_mass[k] * joint.moment[k];
}

}  // namespace

/// The energy of a prescribed spin is left out, as is the work that makes it.
template <class Change>
void JointMotion::measure(const Change& change) {
  energies_ =
      ordered_sum<Vec<double, 2>>(std::ssize(joints_->primaries), 512, [&](int begin, int end) {
        Vec<double, 2> sums{};
        for (const int i : std::span(joints_->primaries).subspan(begin, end - begin)) {
          Joint& joint = joints_->states[i];
          change(joint);
          for (int k = 0; k < joint.freedoms(); ++k)
            sums[0] +=
                joint.inverse_mass[k] > 0 ? square(joint.spin[k]) / joint.inverse_mass[k] : 0;
          if (joint.slip_stiffness > 0)
            sums[1] += joint.slip_stiffness * dot(joint.slip, joint.slip);
        }
        return 0.5 * sums;
      });
}

JointMotion::JointMotion(Nodes<3>& nodes, std::shared_ptr<Joints> joints,
                         std::span<const Body> bodies, std::vector<SkewSupport> skew)
    : joints_(std::move(joints)), skew_(std::move(skew)) {
  read_drives(nodes, bodies);
  joints_->join(nodes);
  slips_ = std::ranges::any_of(joints_->shares, [](auto& own) { return own.slip_stiffness > 0; });
  fold_forces(nodes, nodes.force, 0);
  hold_skew_velocities(nodes);
  lead_followers(nodes);
  prescribe(nodes, 0);
  measure([](Joint& /*joint*/) {});
  for (Drive& load : moments_)
    joints_->states[nodes.primary[load.node]].moment[load.axis] += load.moment = load.at(0);
}

void JointMotion::read_drives(const Nodes<3>& nodes, std::span<const Body> bodies) {
  std::map<std::pair<int, int>, Drive> spins;
  for (std::size_t b = 0; b < bodies.size(); ++b) {
    if (!bodies[b].is_thin() || bodies[b].fixed) continue;
    int index = 0;
    for (const Constraint& held : bodies[b].constraints) {
      for (const int i :
           chosen_nodes(nodes, bodies, b, held, fmt::format("constraint.{}", index++))) {
        for (int k = 0; k < 3; ++k) {
          const auto& spin = held.angular_velocity[k];
          if (!spin) continue;
          joints_->shares[i].held |= 1U << (3 + k);
          spins.insert_or_assign({i, k}, Drive{i, k, *spin, held.ramp});
        }
      }
    }
    for (const Load& load : bodies[b].loads) {
      const auto inside = chosen_nodes(nodes, bodies, b, load, fmt::format("load.{}", load.index));
      double volume = 0;
      for (const int i : inside) volume += nodes.volume[i];
      for (const int i : inside) {
        for (int k = 0; k < 3; ++k) {
          if (load.moment[k] != 0)
            moments_.push_back({i, k, load.moment[k] * nodes.volume[i] / volume, load.ramp});
        }
      }
    }
  }
  for (const auto& [place, spin] : spins) {
    if (spin.value != 0) spins_.push_back(spin);
  }
  drives_ = on_any_rank(spins_.size() + moments_.size() > 0);
}

void JointMotion::prescribe(Nodes<3>& /*nodes*/, double time) const {
  for (const Drive& spin : spins_) joints_->states[spin.node].spin[spin.axis] = spin.at(time);
}

template <class Weight>
void JointMotion::hold_skew(Nodes<3>& nodes, NodeArray& vectors, const Weight& weight) const {
  for (const auto& [node, normal] : skew_) {
    if (nodes.primary[node] != node) continue;
    const Point change = -dot(vectors.vec<3>(node), normal) * normal;
    vectors.at(node).add(0, change);
    nodes.support_impulse.at(node).add(0, weight(node) * change);
  }
}

void JointMotion::hold_skew_velocities(Nodes<3>& nodes) const {
  hold_skew(nodes, nodes.velocity, [&](int node) {
    const double inverse_mass = std::ranges::max(nodes.inverse_mass.vec<3>(node).entry);
    return inverse_mass > 0 ? 1 / inverse_mass : 0;
  });
}

void JointMotion::lead_followers(Nodes<3>& nodes) const {
  parallel_ranges(std::ssize(joints_->secondaries), 2048, [&](int begin, int end) {
    for (const int i : std::span(joints_->secondaries).subspan(begin, end - begin))
      nodes.velocity.at(i).set(0, nodes.velocity.vec<3>(nodes.primary[i]));
  });
}

void JointMotion::fold_forces(Nodes<3>& nodes, NodeArray& force, double dt) const {
  for (int k = 0; k < 3; ++k) {
    double* along = force[k];
    for (const int i : joints_->secondaries) along[nodes.primary[i]] += std::exchange(along[i], 0);
  }
  hold_skew(nodes, force, [dt](int) { return dt; });
}

/// The inertia of slip is chosen to suit the step, so its ringing means nothing. Cracking plies set
/// it off, and it would then go on at the very limit of the step. The damping acts as a viscosity
/// of the interlayer with a time constant of a few microseconds, which a pane's own vibration does
/// not feel.
void JointMotion::damp_slip(double dt) {
  // Of critical. It leaves a tenth of the amplitude after four cycles.
  constexpr double ratio = 0.1;
  damped_energy_ +=
      ordered_sum<double>(std::ssize(joints_->primaries), 512, [&](int begin, int end) {
        double lost = 0;
        for (const int i : std::span(joints_->primaries).subspan(begin, end - begin)) {
          Joint& joint = joints_->states[i];
          // Its components share one inverse mass, unless they are held.
          const double inverse_mass =
              max(joint.inverse_mass[3], max(joint.inverse_mass[4], joint.inverse_mass[5]));
          if (inverse_mass == 0) continue;
          const double share = 1 / (1 + 2 * ratio * sqrt(joint.slip_stiffness * inverse_mass) * dt);
          for (int k = 3; k < 6; ++k) {
            lost += (1 - square(share)) * square(joint.spin[k]) / (2 * inverse_mass);
            joint.spin[k] *= share;
          }
        }
        return lost;
      });
}

void JointMotion::add_impulses(Nodes<3>& nodes, double dt) {
  if (slips_) damp_slip(dt);
  hold_skew_velocities(nodes);
  lead_followers(nodes);
  parallel_for_each(std::ssize(joints_->primaries), [&](int n) {
    const int i = joints_->primaries[n];
    Joint& joint = joints_->states[i];
    JointStep& step = joints_->steps[i];
    speed_up(joint, dt);
    joint.moment = {};
    step.move = dt * nodes.velocity.vec<3>(i);
    step.position = nodes.reference.vec<3>(i) + (nodes.displacement.vec<3>(i) + step.move);
    step.turn = dt * resized<3>(joint.spin);
    if (joint.slip_stiffness == 0) return;
    step.slide = dt * Point{joint.spin[3], joint.spin[4], joint.spin[5]};
    // The slip turns with its joint by the implicit midpoint rule. An explicit rule would feed the
    // interlayer's vibration in proportion to the turn, which is large once the plies have cracked.
    const Point half = 0.5 * step.turn;
    const Point early = joint.slip + cross(half, joint.slip) + step.slide;
    joint.slip =
        (1 / (1 + dot(half, half))) * (early + cross(half, early) + dot(half, early) * half);
  });
}

void JointMotion::add_loads(double time, double /*share*/, NodeArray& /*force*/) const {
  load_time_ = time;
}

void JointMotion::add_internal_forces(Nodes<3>& nodes, const NodeArray& /*displacement*/, double dt,
                                      bool /*commit*/, NodeArray& force) {
  fold_forces(nodes, force, dt);
  if (const std::optional<double> time = std::exchange(load_time_, std::nullopt)) {
    for (const Drive& load : moments_)
      joints_->states[nodes.primary[load.node]].moment[load.axis] += load.at(*time);
  }
  measure([&](Joint& joint) {
    for (int k = 0; k < 3 && joint.slip_stiffness > 0; ++k)
      joint.moment[3 + k] -= joint.slip_stiffness * joint.slip[k];
    speed_up(joint, dt);
  });
}

void JointMotion::account_for_work(Nodes<3>& nodes, double time) {
  lead_followers(nodes);
  const auto add_work = [&](Drive& drive, double moment) {
    const double turn = joints_->steps[nodes.primary[drive.node]].turn[drive.axis];
    nodes.applied_work += (std::exchange(drive.moment, moment) + moment) / 2 * turn;
  };
  for (Drive& load : moments_) add_work(load, load.at(time));
  for (Drive& spin : spins_) {
    const bool leads = nodes.primary[spin.node] == spin.node;
    add_work(spin, leads ? -joints_->states[spin.node].moment[spin.axis] : 0);
  }
}

void JointMotion::slow(double share) {
  measure([share](Joint& joint) { joint.spin = share * joint.spin; });
}

void JointMotion::serialize(const Archive& solid_archive, Nodes<3>& nodes, double time) {
  struct Row {
    double primary;
    Turning spin;
    Turning moment;
    Point slip;
  };
  const Archive archive = solid_archive.part("joints", 2);
  if (archive.version() > 1) archive.sum("damped_energy", damped_energy_);
  nodes.serialize_each(
      archive, "joints", {{"leader"}, {"spin", 6}, {"moment", 6}, {"slip", 3}},
      [&](int i) {
        const Joint& joint = joints_->states[nodes.primary[i]];
        return Row{1.0 * nodes.id[nodes.primary[i]], joint.spin, joint.moment, joint.slip};
      },
      [&](int i, const Row& row) {
        const double primary = i + (row.primary - 1.0 * nodes.id[i]);
        archive.require(nodes.thin[i] != 0 && primary >= joints_->patches->homes[i] && primary <= i,
                        "joints");
        nodes.primary[i] = static_cast<int>(primary);
        joints_->states[i] = {row.spin, row.moment, {}, row.slip};
        joints_->steps[i].position = nodes.position(i);
      },
      [&](int i) { return nodes.thin[i] != 0; });
  if (!archive.reading()) return;
  joints_->regroup(nodes);
  measure([](Joint& /*joint*/) {});
  for (Drive& load : moments_) load.moment = load.at(time);
  for (Drive& spin : spins_)
    spin.moment =
        nodes.primary[spin.node] == spin.node ? -joints_->states[spin.node].moment[spin.axis] : 0;
}

}  // namespace shardwave

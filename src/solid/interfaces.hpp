/// The parts of the solid's equation of motion, the paper's (12):
///
///     m a = forces of elements + forces of connections + loads + impulses of contact
///
/// Connections have one class, in connections/. All members here are collective.
#pragma once

#include <functional>

#include "solid/node_material.hpp"
#include "solid/nodes/solid_part.hpp"

namespace shardwave {

/// An upper estimate of the fastest vibration, in rad/s, and the body that has it.
struct Vibration {
  double frequency = 0;
  int body = 0;
};

/// Where material has shrunk most, on one rank.
struct Compression {
  double stretch = std::numeric_limits<double>::infinity();
  Point place{};
};

/// A step of the elements to `displacement`, which is reached in `dt` from the last one that was
/// committed. Generalized-α tries several before it commits one.
struct ElementStep {
  const NodeArray& displacement;
  double dt;
  bool commit = true;
};

/// A family of elements, which joins nodes into bodies.
template <int D>
class Elements : public SolidPart<D> {
 public:
  /// Kicks the mid-step velocities, where the elements need that to stay in shape.
  virtual void add_impulses(Nodes<D>& /*nodes*/, double /*dt*/) {}
  /// Adds the internal forces to the primary nodes. It may first part nodes, where it tears.
  virtual void add_forces(Nodes<D>& nodes, const ElementStep& step, NodeArray& force) = 0;

  /// These two send nothing: the same on all ranks, as of the last step.
  virtual Vibration fastest_vibration() const = 0;
  /// The bonds that have broken, or the elements that have torn.
  virtual std::int64_t broken() const = 0;

  /// Lowers each node's label to the lowest of all that it is joined to, however indirectly.
  virtual void spread_labels(const Nodes<D>& nodes, std::span<std::int64_t> labels) const = 0;
  /// What it returns holds until the next step.
  virtual MaterialLookup materials(const Nodes<D>& nodes) const = 0;
  /// Whether any of its laws fills NodeMaterial::cracks. It sends nothing.
  virtual bool reports_cracks() const = 0;
  /// In one of this rank's shells whose law smears cracks: the transverse shear for each length, as
  /// a vector in the shell's plane at time 0. Zero for any other patch. It sends nothing.
  virtual Point transverse_shear(int /*patch*/) const { return {}; }
  /// On this rank. It sends nothing.
  virtual Compression most_compressed(const Nodes<D>& nodes) const = 0;
};

/// Keeps nodes out of each other, or out of something fixed.
template <int D>
class Contact : public SolidPart<D> {
 public:
  /// Kicks the mid-step velocities that would lead to an overlap after `dt`.
  virtual void add_impulses(Nodes<D>& nodes, double dt) = 0;
};

/// A force that the case gives as a function of time.
template <int D>
class AppliedLoad : public SolidPart<D> {
 public:
  /// Adds `share` of the forces at `time` to this rank's primary nodes.
  virtual void add_forces(const Nodes<D>& nodes, double time, double share,
                          NodeArray& force) const = 0;
  /// Kicks the mid-step velocities with what the forces at the ends of a step from `time` miss.
  virtual void add_impulses(Nodes<D>& /*nodes*/, double /*time*/, double /*dt*/) const {}
  /// Brings Nodes::applied_work up to the end of a step.
  virtual void account_for_work(Nodes<D>& nodes, double time) = 0;
  /// Whether it would move a body that is at rest.
  virtual bool drives() const = 0;
};

}  // namespace shardwave

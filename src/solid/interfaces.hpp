/// The parts of the solid's equation of motion, the paper's (12):
///
///     m a = forces of elements + forces of connections + loads + impulses of contact
///
/// Connections have one class, in connections/. Members here are collective unless they say
/// otherwise.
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

/// The smallest stretch of the material on one rank, and where it is.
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
  /// Applies impulses to the mid-step velocities, where the elements need that to limit distortion.
  virtual void add_impulses(Nodes<D>& /*nodes*/, double /*dt*/) {}
  /// Adds the internal forces to the primary nodes. It may first separate nodes where elements
  /// tear.
  virtual void add_forces(Nodes<D>& nodes, const ElementStep& step, NodeArray& force) = 0;

  /// This and `broken` are not collective. They give the last step's value, the same on all ranks.
  virtual Vibration fastest_vibration() const = 0;
  /// The number of bonds that have broken, or of elements that have torn.
  virtual std::int64_t broken() const = 0;

  /// Lowers each node's label to the lowest of all that it is joined to, however indirectly.
  virtual void spread_labels(const Nodes<D>& nodes, std::span<std::int64_t> labels) const = 0;
  /// Returns a look-up of the material at each node, which is valid until the next step.
  virtual MaterialLookup materials(const Nodes<D>& nodes) const = 0;
  /// Whether any of its laws fills NodeMaterial::cracks. It is not collective.
  virtual bool reports_cracks() const = 0;
  /// The transverse shear force per unit length in one of this rank's shells, as a vector in the
  /// shell's plane at time 0. It is zero unless the law smears cracks. It is not collective.
  virtual Point transverse_shear(int /*patch*/) const { return {}; }
  /// It covers this rank only, and is not collective.
  virtual Compression most_compressed(const Nodes<D>& nodes) const = 0;
};

/// Keeps nodes out of each other, or out of something fixed.
template <int D>
class Contact : public SolidPart<D> {
 public:
  /// Applies impulses to the mid-step velocities that would lead to an overlap after `dt`.
  virtual void add_impulses(Nodes<D>& nodes, double dt) = 0;
};

/// A force that the case gives as a function of time.
template <int D>
class AppliedLoad : public SolidPart<D> {
 public:
  /// Adds `share` of the forces at `time` to this rank's primary nodes.
  virtual void add_forces(const Nodes<D>& nodes, double time, double share,
                          NodeArray& force) const = 0;
  /// Adds the impulse that the trapezoidal rule misses in the step that starts at `time`.
  virtual void add_impulses(Nodes<D>& /*nodes*/, double /*time*/, double /*dt*/) const {}
  /// Brings Nodes::applied_work up to the end of a step.
  virtual void account_for_work(Nodes<D>& nodes, double time) = 0;
  /// Whether it would move a body that is at rest.
  virtual bool drives() const = 0;
};

}  // namespace shardwave

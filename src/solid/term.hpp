/// The terms of the solid's equation of motion, the paper's (12):
///
///     m a = internal forces + loads + impulses
///
/// A term overrides the hooks that it needs. They are listed in the order of a step, and all of
/// them are collective unless they say otherwise.
#pragma once

#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/results.hpp"
#include "parallel/extent.hpp"
#include "solid/nodes.hpp"

namespace shardwave {

template <int D>
class SolidTerm {
 public:
  virtual ~SolidTerm() = default;

  /// Sets prescribed velocities: those of the middle of a step, and later those of its end.
  virtual void prescribe(Nodes<D>& /*nodes*/, double /*time*/) const {}

  /// Kicks the mid-step velocities with what the loads at the ends of a step from `time` miss.
  virtual void add_missed_impulses(Nodes<D>& /*nodes*/, double /*time*/, double /*dt*/) const {}

  /// Kicks them in contact.
  virtual void add_impulses(Nodes<D>& /*nodes*/, double /*dt*/) {}

  /// Adds the force at `displacement`, which is reached in `dt` from the last one that was
  /// committed. An implicit integrator tries several before it commits one.
  virtual void add_internal_forces(Nodes<D>& /*nodes*/, const NodeArray& /*displacement*/,
                                   double /*dt*/, bool /*commit*/, NodeArray& /*force*/) {}

  /// Adds `share` of the forces that come from outside.
  virtual void add_loads(double /*time*/, double /*share*/, NodeArray& /*force*/) const {}

  /// Brings the nodes' applied work up to the end of a step.
  virtual void account_for_work(Nodes<D>& /*nodes*/, double /*time*/) {}

  /// The same for the impulses that the gas gave each node around that time.
  virtual void record_impulses(Nodes<D>& /*nodes*/, std::span<const Vec<double, D>> /*impulses*/,
                               double /*time*/) const {}

  /// Whether it would move a body that is at rest.
  virtual bool drives() const { return false; }

  /// Beyond the nodes' applied work. It is this rank's part, and sends nothing.
  virtual double external_work() const { return 0; }

  /// Stored and dissipated.
  virtual double internal_energy() const { return 0; }

  /// Of this rank's nodes as they turn, and the part of the internal energy that holds hourglass
  /// modes. These send nothing.
  virtual double spin_energy() const { return 0; }
  virtual double hourglass_energy() const { return 0; }

  /// Sets a node's bit for each axis along which it now holds that node, other than by its
  /// inverse mass.
  virtual void add_holds(std::span<std::uint8_t> /*holds*/) const {}

  /// Leaves `share` of whatever motion it keeps of its own.
  virtual void slow(double /*share*/) {}

  /// What it may add to the square of the elements' highest frequency.
  virtual double added_stiffness() const { return 0; }

  virtual void add_fallbacks(Fallbacks& /*fallbacks*/) const {}
  virtual void add_fallback_places(FallbackPlaces& /*places*/) const {}
  virtual void add_warnings(std::vector<std::string>& /*warnings*/) const {}

  /// After the nodes. It opens its own part of the solid's archive.
  virtual void serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) = 0;
};

/// An upper estimate of the fastest vibration, in rad/s, and the body that has it.
struct Vibration {
  double frequency = 0;
  int body = 0;
};

/// The worst of the concrete around a node.
struct NodeConcrete {
  void take_worst(const NodeConcrete& other) {
    for (int k = 0; k < 2; ++k) crack_width[k] = max(crack_width[k], other.crack_width[k]);
    crushing = max(crushing, other.crushing);
    bar_strain = max(bar_strain, other.bar_strain);
    shear = max(shear, other.shear);
    has_unbridged_crack |= other.has_unbridged_crack;
  }

  /// On the back of a shell, and on its front.
  std::array<double, 2> crack_width{};
  double crushing = 0;
  double bar_strain = 0;
  /// The peak shear for each length, in a shell beside a support or a fold.
  double shear = 0;
  /// Of a shell with bars: whether it has a crack that none of them crosses.
  bool has_unbridged_crack = false;
};

/// The material around a node, for output.
struct NodeMaterial {
  /// Cauchy stress: xx, yy, zz, xy, yz, xz.
  Vec<double, 6> stress{};
  double von_mises = 0;
  double plastic_strain = 0;
  NodeConcrete concrete{};
};

/// Where material has shrunk most, on one rank.
struct Compression {
  double stretch = std::numeric_limits<double>::infinity();
  Point place{};
};

/// A term that joins nodes into bodies. Only `count_links` and `spread_labels` send.
template <int D>
class ElementTerm : public SolidTerm<D> {
 public:
  virtual Vibration fastest_vibration() const { return {}; }

  /// How many links between nodes there are, and how many have broken.
  virtual std::int64_t count_links() const { return 0; }
  virtual std::int64_t broken() const { return 0; }

  virtual bool has_concrete() const { return false; }

  /// The longest link, in spacings.
  virtual double reach() const { return 0; }

  /// Whether it surrounds the node on all sides, at the start.
  virtual bool surrounds(int /*node*/) const { return false; }

  /// Whether an unbroken link joins one of this rank's nodes to the node with that id.
  virtual bool joins(const Nodes<D>& /*nodes*/, int /*node*/, std::int64_t /*other*/) const {
    return false;
  }

  /// The deformation gradient around a node, from time 0.
  virtual Mat<double, D> deformation(int /*node*/) const { return plus_identity(Mat<double, D>{}); }

  /// Whether an unbroken link joins a node to the one that starts nearest to `start`.
  virtual bool holds_on_to(const Nodes<D>& /*nodes*/, int /*node*/, const Point& /*start*/) const {
    return false;
  }

  /// Lowers each node's label to the lowest of all that it is joined to, however indirectly.
  virtual void spread_labels(std::span<std::int64_t> /*labels*/) const {}

  /// Unset for a node that is none of its own.
  virtual std::optional<NodeMaterial> material_at(int /*node*/) const { return std::nullopt; }

  /// Puts each concrete shell's transverse shear for each length at its first corner, as a vector
  /// in its plane at the start. That node is its own, since concrete can tear.
  virtual void put_shears(NodeArray& /*shears*/) const {}

  virtual Compression most_compressed(const Nodes<D>& /*nodes*/) const { return {}; }
};

}  // namespace shardwave

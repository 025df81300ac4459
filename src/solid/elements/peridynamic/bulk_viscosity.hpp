/// An artificial viscosity η = b ρ c h, as dashpots along the shortest bonds.
///
/// Each bond that breaks sets the lattice ringing, which would break more. The viscosity damps
/// that, and vanishes as the spacing does. A viscous pressure from the nodal gradients would not
/// work: it misses the shortest waves, and those that run along a crack.
#pragma once

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

template <int D>
class BulkViscosity {
 public:
  /// The viscosity acts only in parts whose material can break. `coefficient` is b.
  BulkViscosity(const Nodes<D>& nodes, const Bonds<D>& bonds, std::span<const Body> bodies,
                double coefficient);

  /// Collective. Call it after each change of the bond table.
  void list_dashpots(const Bonds<D>& bonds);

  /// Adds to the forces of a chunk's nodes, and returns the work. It runs after the other sweeps.
  double add_forces(Bonds<D>& bonds, const Chunk& chunk, double dt, bool commit);

  /// The undamped frequency whose stable time step equals that of `frequency` with a part's
  /// damping.
  double as_undamped(std::size_t part, double frequency) const {
    return std::hypot(frequency, decay_rates_[part] / 2) + decay_rates_[part] / 2;
  }

  void serialize(const Archive& archive, const Nodes<D>& nodes) {
    nodes.serialize_array(archive, "viscous_force", force_);
  }

 private:
  struct Dashpot {
    int other;
    std::uint32_t pair;
    double strength;
    /// The part whose law its pair takes.
    int part;
  };

  /// For each part: b ρ c, ρ, and a bound on how fast the dashpots damp any motion.
  std::vector<double> impedances_;
  std::vector<double> densities_;
  std::vector<double> decay_rates_;
  /// Smeared cracks do not lower `intact`, so their width is read instead. For each part, this has
  /// the row of the crack width, or −1, and the width at which a crack carries no stress.
  std::vector<std::pair<int, double>> cracks_;
  /// The index of each node's first dashpot.
  std::vector<std::size_t> first_;
  std::vector<Dashpot> dashpots_;
  /// The viscous force of the last step.
  NodeArray force_;
};

}  // namespace shardwave

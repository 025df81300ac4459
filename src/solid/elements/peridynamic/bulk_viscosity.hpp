/// An artificial viscosity η = b ρ c h, as dashpots along the shortest bonds.
///
/// Each bond that breaks sets the lattice ringing, which would break more. This takes that out, and
/// vanishes with the spacing. A pressure from the nodes' gradients would not do: it is blind to the
/// shortest waves, and to those that run along a crack.
#pragma once

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

template <int D>
class BulkViscosity {
 public:
  /// It acts between parts whose material can break.
  BulkViscosity(const Nodes<D>& nodes, const Bonds<D>& bonds, std::span<const Body> bodies,
                double coefficient);

  /// Collective, after each change of the bonds' table.
  void list_dashpots(const Bonds<D>& bonds);

  /// After the other sweeps: adds to the forces of a chunk's nodes, and returns the work.
  double add_forces(Bonds<D>& bonds, const Chunk& chunk, double dt, bool commit);

  /// The frequency of the undamped vibration that has the same stable step as this one of a part.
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
  /// A point with smeared cracks stays intact. For each part: the row of its crack's width, or −1,
  /// and the width at which that carries nothing.
  std::vector<std::pair<int, double>> cracks_;
  /// For each node.
  std::vector<std::size_t> first_;
  std::vector<Dashpot> dashpots_;
  /// In the last step.
  NodeArray force_;
};

}  // namespace shardwave

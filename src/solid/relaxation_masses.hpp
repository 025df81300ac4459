/// The fictitious masses of dynamic relaxation, with which bodies settle under gravity.
///
/// A shell or a beam is far softer in bending than in stretch, so with its real mass it takes many
/// thousands of steps to sag. With a mass along each axis in proportion to its stiffness along that
/// axis, it takes fewer steps, by about its spacing over its thickness. The equilibrium does not
/// depend on the masses.
#pragma once

#include <numbers>

#include "solid/solid_solver.hpp"

namespace shardwave {

/// All members are collective.
template <int D>
class RelaxationMasses {
 public:
  /// The share of the solid's own step that is stable with these masses. A diagonal matrix bounds
  /// the stiffness of a slanted plane only within a factor of 2.
  static constexpr double step_share = 1 / std::numbers::sqrt2;

  RelaxationMasses(SolidSolver<D>& solid, std::span<const Body> bodies)
      : nodes_(solid.nodes()),
        patches_(solid.surface().patches()),
        isotropic_(solid.connections().held_axes(solid.nodes())) {
    for (const ConnectedNode& own : solid.connections().connected_nodes(nodes_))
      isotropic_[own.node] = 0b111;
    for (const auto& elements : solid.elements())
      frequency_squared_ = max(frequency_squared_, square(elements->fastest_vibration().frequency));
    for (std::size_t b = 0; b < bodies.size(); ++b) {
      const bool by_axis = bodies[b].is_thin() && bodies[b].host < 0;
      for (const int i : nodes_.nodes_in(nodes_.bodies[b]))
        isotropic_[i] = !by_axis || isotropic_[i] == 0b111 ? 1 : 0;
    }
  }

  /// Gives the nodes the inverse masses that suit the present slopes of their elements.
  void apply() {
    // This share of the in-plane stiffness keeps an element stable while it rotates by up to 2°.
    constexpr double margin = 1e-3;
    NodeArray masses(D, nodes_.all_slots);
    for (const Patch& patch : patches_.known()) {
      const auto at = corners_of(patch, [&](int i) { return resized<3>(nodes_.position(i)); });
      const Point way = unit_vector(patch.is_beam() ? at[1] - at[0] : area_vector(at));
      const auto stiffness = make_vec<D>([&](int k) {
        // A slanted line needs a factor of 3 where a plane needs 2.
        const double along = patch.is_beam() ? 1.5 * square(way[k]) : 1 - square(way[k]);
        return (along + margin) * patch.stiffness_along + patch.stiffness_across;
      });
      for (const int i : patch.own_nodes())
        masses.at(nodes_.primary[i]).add(0, (1 / (patch.corners * frequency_squared_)) * stiffness);
    }
    const std::vector<double> real = real_masses();
    std::vector<std::uint8_t> alike(nodes_.slots);
    for (int i = 0; i < nodes_.slots; ++i) alike[nodes_.primary[i]] |= isotropic_[i];
    set_masses([&](int i, int k) {
      if (alike[i] == 0) return masses[k][i];
      return max(std::ranges::max(masses.vec<D>(i).entry), square(step_share) * real[i]);
    });
  }

  void restore() {
    const std::vector<double> real = real_masses();
    set_masses([&](int i, int /*axis*/) { return real[i]; });
  }

 private:
  /// The real mass of each primary node with its secondary nodes.
  std::vector<double> real_masses() const {
    std::vector<double> masses(nodes_.slots);
    for (int i = 0; i < nodes_.slots; ++i) masses[nodes_.primary[i]] += nodes_.mass[i];
    return masses;
  }

  template <class Mass>
  void set_masses(const Mass& mass) {
    for (int k = 0; k < D; ++k) {
      for (int i = 0; i < nodes_.slots; ++i) {
        if (nodes_.inverse_mass[k][i] > 0) nodes_.inverse_mass[k][i] = 1 / mass(i, k);
      }
    }
  }

  Nodes<D>& nodes_;
  const Patches& patches_;
  /// It is 1 for nodes that need the same mass along all axes, in proportion to their real mass.
  /// Those are the nodes of solids, bars and skew supports, and of compliant links, whose stability
  /// depends on the real mass.
  std::vector<std::uint8_t> isotropic_;
  double frequency_squared_ = 0;
};

}  // namespace shardwave

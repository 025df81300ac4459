/// The beams as a term of the solid: co-rotational Timoshenko elements with two nodes and one
/// section. Fibres take stretch and bending; shear and torsion stay elastic.
#pragma once

#include "solid/elements/beam/fibre_section.hpp"
#include "solid/joints/tears.hpp"

namespace shardwave {

class BeamForces final : public ElementTerm<3> {
 public:
  /// `tears` must outlive it.
  BeamForces(const Nodes<3>& nodes, std::span<const Body> bodies, std::shared_ptr<Joints> joints,
             Tears& tears);

  void add_internal_forces(Nodes<3>& nodes, const NodeArray& displacement, double dt, bool commit,
                           NodeArray& force) override;
  double internal_energy() const override { return sum_over_ranks(work_); }
  Vibration fastest_vibration() const override { return fastest_; }
  std::optional<NodeMaterial> material_at(int node) const override;
  void serialize(const Archive& solid_archive, Nodes<3>& nodes, double time) override;

 private:
  struct State {
    Point up{};
    /// The shear forces along y and z, and the torque.
    Point elastic{};
    /// Of its section's sides, over that at the start.
    double scale = 1;
    double strain_when_torn = 0;
  };

  struct Beam {
    int patch;
    int section;
    /// In `fibres_`, where each has its stress, 1 − damage, and its law's variables.
    std::size_t first_value;
    State state{};
    /// Of the last step: on its first node, of which the second takes the opposite; and on each.
    Point force{};
    std::array<Point, 2> moments{};
    double work = 0;
    double highest = 0;
  };

  /// Calls visit(fibre, its values) on each.
  template <class Self, class Visit>
  static void for_fibres(Self& self, const Beam& beam, const Visit& visit);
  void refresh(const Nodes<3>& nodes, Beam& beam);
  void advance(Beam& beam, double dt);
  void look_for_failure(Nodes<3>& nodes, Beam& beam);
  NodeMaterial material_of(const Beam& beam) const;

  std::shared_ptr<Joints> joints_;
  const std::vector<Patch>& patches_;
  Tears& tears_;
  std::vector<FibreSection> sections_;
  std::vector<Beam> beams_;
  std::vector<double> fibres_;
  Vibration fastest_;
  double work_ = 0;
};

}  // namespace shardwave

/// This rank's beams: their forces, their failure and their state.
#pragma once

#include "solid/elements/beam/beam_element.hpp"
#include "solid/elements/thin/corner_forces.hpp"
#include "solid/elements/thin/tears.hpp"
#include "solid/interfaces.hpp"

namespace shardwave {

class BeamForces {
 public:
  /// `patches` and `tears` must outlive it.
  BeamForces(const Nodes<3>& nodes, std::span<const Body> bodies, const Patches& patches,
             const Tears& tears);

  /// Adds the beams' forces, and returns the highest frequency on this rank.
  Vibration add_forces(const Nodes<3>& nodes, double dt, NodeArray& force);

  std::vector<Failure> find_failures(Nodes<3>& nodes) const;
  /// Resets the material of the failed beams to undamaged, after they have torn free.
  void renew(const Nodes<3>& nodes, std::span<const Failure> failures);

  /// The material state of one of this rank's patches. It is unset in a fixed body.
  std::optional<NodeMaterial> material_of(const Nodes<3>& nodes, int patch) const;
  double work() const { return work_; }

  /// Collective.
  void serialize(const Archive& archive);

 private:
  struct Beam {
    int patch;
    int section;
    /// Where the state of its fibres starts in `fibres_`.
    std::size_t first_value;
    BeamState state{};
  };

  static constexpr int grain = 32;

  /// The index in `beams_`, or −1 if the patch is not among them.
  int index_of(int patch) const;
  /// Calls visit(fibre, its values) for each fibre of a beam.
  template <class Self, class Visit>
  static void for_fibres(Self& self, const Beam& beam, const Visit& visit);
  void refresh(const Nodes<3>& nodes, Beam& beam);
  /// It also writes the beam's damage to its nodes.
  bool has_failed(Nodes<3>& nodes, const Beam& beam) const;
  NodeMaterial material_of(const Nodes<3>& nodes, const Beam& beam) const;

  const Patches& patches_;
  const Tears& tears_;
  std::vector<FibreSection> sections_;
  std::vector<Beam> beams_;
  std::vector<double> fibres_;
  /// The force and the moment at each end of each beam.
  std::vector<double> forces_;
  CornerForces corners_;
  double work_ = 0;
};

}  // namespace shardwave

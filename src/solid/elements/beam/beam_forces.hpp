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

  /// Returns the fastest vibration on this rank.
  Vibration add_forces(const Nodes<3>& nodes, double dt, NodeArray& force);

  std::vector<Failure> find_failures(Nodes<3>& nodes) const;
  /// Gives those sound material, after they have torn.
  void renew(const Nodes<3>& nodes, std::span<const Failure> failures);

  /// Of one of this rank's patches. Unset in a fixed body.
  std::optional<NodeMaterial> material_of(const Nodes<3>& nodes, int patch) const;
  double work() const { return work_; }

  /// Collective.
  void serialize(const Archive& archive);

 private:
  struct Beam {
    int patch;
    int section;
    /// Of its fibres, in `fibres_`.
    std::size_t first_value;
    BeamState state{};
  };

  static constexpr int grain = 32;

  /// −1 for a patch that is none of its beams.
  int index_of(int patch) const;
  /// Calls visit(fibre, its values) on each.
  template <class Self, class Visit>
  static void for_fibres(Self& self, const Beam& beam, const Visit& visit);
  void refresh(const Nodes<3>& nodes, Beam& beam);
  /// It also shows the beam's damage.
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

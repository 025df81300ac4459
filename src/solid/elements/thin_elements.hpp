/// The shells and beams of all bodies, as one family of elements. They tear together.
#pragma once

#include "solid/elements/beam/beam_forces.hpp"
#include "solid/elements/shell/shell_forces.hpp"

namespace shardwave {

class ThinElements final : public Elements<3> {
 public:
  /// `connections` must outlive it. `notes` are the diagnostics from laying out the mesh.
  ThinElements(const Nodes<3>& nodes, std::shared_ptr<const Patches> patches,
               std::span<const Body> bodies, const Connections<3>& connections, Diagnostics notes);

  void add_impulses(Nodes<3>& nodes, double dt) override { shells_.add_impulses(nodes, dt); }
  void add_forces(Nodes<3>& nodes, const ElementStep& step, NodeArray& force) override;

  Vibration fastest_vibration() const override { return fastest_; }
  std::int64_t broken() const override { return tears_.count(); }
  void spread_labels(const Nodes<3>& nodes, std::span<std::int64_t> labels) const override {
    tears_.spread_labels(nodes, labels);
  }
  MaterialLookup materials(const Nodes<3>& nodes) const override;
  bool reports_cracks() const override { return shells_.reports_cracks(); }
  Compression most_compressed(const Nodes<3>& nodes) const override;
  Point transverse_shear(int patch) const override { return shells_.transverse_shear(patch); }

  SolidEnergies energies() const override;
  void diagnose(Diagnostics& diagnostics) const override;
  void serialize(const Archive& solid_archive, Nodes<3>& nodes, double time) override;

 private:
  /// The material state of one of this rank's patches. It is unset in a fixed body.
  std::optional<NodeMaterial> material_of(const Nodes<3>& nodes, int patch) const;

  std::shared_ptr<const Patches> patches_;
  Tears tears_;
  ShellForces shells_;
  BeamForces beams_;
  Diagnostics notes_;
  bool can_tear_;
  /// The highest frequencies of the shells and of the beams on all ranks, and the higher of the
  /// two.
  std::array<Vibration, 2> vibrations_;
  Vibration fastest_;
};

}  // namespace shardwave

/// This rank's shells of one body that have one layup, and their state.
#pragma once

#include "exec/aligned.hpp"
#include "solid/elements/shell/shell_geometry.hpp"
#include "solid/elements/shell/shell_kernel.hpp"
#include "solid/elements/thin/tears.hpp"
#include "solid/node_material.hpp"

namespace shardwave {

/// The layup of a body's shells that have material number `material`.
Layup layup_of(const Body& body, int material);

/// The geometry of a shell at time 0.
ShellGeometry<double> first_geometry(const std::array<Point, 4>& corners);

class ShellGroup {
 public:
  /// `members` are indices of patches, in ascending order. `patches` must outlive the group.
  ShellGroup(const Nodes<3>& nodes, const Patches& patches, Layup layup, std::vector<int> members);

  int count() const { return static_cast<int>(members_.size()); }
  int blocks() const { return (count() + block_size - 1) / block_size; }
  const Patch& patch(int element) const { return patches_[members_[element]]; }
  int patch_index(int element) const { return members_[element]; }
  const Layup& layup() const { return layup_; }

  /// Returns the kernel's view of some blocks. `forces` points to the forces of the group's block
  /// 0.
  ShellRun run(int first_block, int block_count, const NodeStep* steps, double* forces);
  void follow_primaries(const Nodes<3>& nodes);

  /// The result of look_for_failure, which cracks an element's failed plies and writes its damage
  /// to its nodes. Threads may check different elements at once.
  struct Findings {
    /// A bit for each ply with a crack band that has just cracked. Plies from 63 on share a bit.
    std::uint64_t cracked_plies = 0;
    /// The direction in which the crack opens. It is set once no ply holds the element together.
    std::optional<Point> opening{};
  };
  Findings look_for_failure(Nodes<3>& nodes, const Tears& tears, int element);
  /// Lowers the strength of an element's `plies`, after the same plies have cracked in a neighbour.
  void weaken_beside_crack(int element, std::uint64_t plies);
  /// Resets a torn element's material to undamaged, and keeps its frequency below `frequency`.
  void renew(const Nodes<3>& nodes, const Tears& tears, int element, double frequency);

  /// The stress and the plastic strain are each the largest among the element's points.
  NodeMaterial material_of(const Nodes<3>& nodes, int element) const;
  /// See Elements::transverse_shear.
  Point transverse_shear(int element) const;

  /// Collective.
  void serialize(const Archive& archive, const std::string& name);

 private:
  std::size_t place_of(int element, int row) const {
    return (static_cast<std::size_t>(element / block_size) * layup_.rows + row) * block_size +
           element % block_size;
  }
  double& at(int element, int row) { return state_[place_of(element, row)]; }
  double at(int element, int row) const { return state_[place_of(element, row)]; }
  Point stress_at(int element, const PlyPoint& point) const {
    return make_vec<3>([&](int k) { return at(element, point.row + k); });
  }

  /// Resets an element's material to undamaged and free of stress.
  void refresh(const Nodes<3>& nodes, int element, const Patch& patch);
  /// Returns whether the ply has cracked through.
  bool crack_ply(int element, const Ply& ply);
  Mat<double, 3> axes_of(int element, const std::array<Point, 4>& corners) const;
  Point opening_of(int element, const Nodes<3>& nodes) const;
  double plastic_strain_of(int element) const;

  /// The width over which a crack is smeared, in m.
  double band_width(int element) const;

  /// Adds the ply's cracks to `damage`. Returns whether it has cracked through, and either has no
  /// bars or has lost all those in some direction.
  bool has_parted(int element, const Ply& ply, double& damage) const;
  /// Whether a face of a ply has a crack that no bar crosses, in the element or beside it.
  bool has_unbridged_crack(int element, const Ply& ply) const;
  NodeCracks cracks_of(int element) const;

  /// The axes of each shell at time 0. It is empty unless the law smears cracks.
  std::vector<Mat<double, 3>> first_axes_;
  const Patches& patches_;
  Layup layup_;
  std::vector<int> members_;
  std::vector<std::array<int, 4>> primaries_;
  AlignedVector<double> state_;
};

}  // namespace shardwave

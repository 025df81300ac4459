/// The shells of one body that have one layup, and their state.
#pragma once

#include "exec/aligned.hpp"
#include "solid/elements/shell/shell_geometry.hpp"
#include "solid/elements/shell/shell_kernel.hpp"
#include "solid/joints/tears.hpp"

namespace shardwave {

/// That of a body's shells with its material number `material`.
Layup layup_of(const Body& body, int material);

/// Of a shell as it starts.
ShellGeometry<double> first_geometry(const std::array<Point, 4>& corners);

class ShellGroup {
 public:
  /// `members` are patches, in ascending order. The rest must outlive it.
  ShellGroup(const Nodes<3>& nodes, const Patches& patches, Layup layup, std::vector<int> members);

  int count() const { return static_cast<int>(members_.size()); }
  int blocks() const { return (count() + block_size - 1) / block_size; }
  const Patch& patch(int element) const { return patches_.list[members_[element]]; }
  const Layup& layup() const { return layup_; }

  /// Some of its blocks. `forces` is that of its first.
  ShellRun run(int first_block, int block_count, const JointStep* steps, double* forces);
  void follow_primaries(const Nodes<3>& nodes);

  /// Finds where concrete rests on supports, once those are set.
  void find_supports(const Nodes<3>& nodes, const Joints& joints);

  /// Cracks the plies that have failed, and tears the elements that have no other. Those then stay
  /// under `frequency`.
  void look_for_failure(Nodes<3>& nodes, Tears& tears, double frequency);

  /// Unset unless the patch is one of its own. The stress is that of the point with the most, and
  /// so is the plastic strain.
  std::optional<NodeMaterial> material_of(int patch, const Joints& joints) const;

  /// As ElementTerm::put_shears.
  void put_shears(NodeArray& shears) const;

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
  /// −1 if it is none of its own.
  int element_of(int patch) const;

  /// Gives it sound material, free of stress.
  void refresh(const Nodes<3>& nodes, int element, const Patch& patch);
  /// Returns whether the ply has cracked through.
  bool crack_ply(int element, const Ply& ply, const Tears& tears);
  Mat<double, 3> axes_of(int element, const std::array<Point, 4>& corners) const;
  Point opening_of(int element, const Nodes<3>& nodes) const;
  double plastic_strain_of(int element) const;

  /// An element with a side on a support or a fold: the normal to that side, in its own axes.
  struct Support {
    Vec<double, 2> normal{};
  };

  /// Over which a crack spreads.
  double band_width(int element) const;
  void follow_support_shear(double frequency);
  /// Shows its cracks as damage. Returns whether the ply has cracked through, with no bars to hold
  /// it.
  bool has_parted(int element, const Ply& ply, double& damage) const;
  /// Whether a face of a concrete ply has a crack that no bar crosses, in the element or beside it.
  bool has_unbridged_crack(int element, const Ply& ply) const;
  NodeConcrete concrete_of(int element) const;

  std::map<int, Support> supports_;
  /// Of each concrete shell at the start, once its supports have been found.
  std::vector<Mat<double, 3>> first_axes_;
  const Patches& patches_;
  Layup layup_;
  std::vector<int> members_;
  std::vector<std::array<int, 4>> primaries_;
  AlignedVector<double> state_;
};

}  // namespace shardwave

/// This rank's shells: their forces, their failure and their state.
#pragma once

#include "solid/elements/shell/distortion_stops.hpp"
#include "solid/elements/shell/interlayers.hpp"
#include "solid/elements/shell/shell_group.hpp"
#include "solid/elements/thin/corner_forces.hpp"
#include "solid/interfaces.hpp"

namespace shardwave {

class ShellForces {
 public:
  /// `patches` and `tears` must outlive it.
  ShellForces(const Nodes<3>& nodes, std::span<const Body> bodies, const Patches& patches,
              const Tears& tears);

  /// Collective. Stops excessive distortion, and damps the slip of laminates.
  void add_impulses(Nodes<3>& nodes, double dt);
  /// Adds the shells' forces, and returns the highest frequency on this rank.
  Vibration add_forces(Nodes<3>& nodes, double dt, NodeArray& force);

  /// Collective. Cracks the plies that have failed, and returns the shells with no ply left.
  std::vector<Failure> find_failures(Nodes<3>& nodes);
  /// Resets the material of the failed shells after they have torn, and from then on keeps their
  /// frequency below `frequency`.
  void renew(const Nodes<3>& nodes, std::span<const Failure> failures, double frequency);

  /// `patch` must be one of this rank's own patches, here and in `transverse_shear`.
  std::optional<NodeMaterial> material_of(const Nodes<3>& nodes, int patch) const;
  Point transverse_shear(int patch) const;
  bool reports_cracks() const {
    return std::ranges::any_of(groups_, [](auto& group) { return group.layup().smears_cracks; });
  }

  SolidEnergies energies() const {
    return {work_ + hourglass_work_ + interlayers_.energy(), hourglass_work_, constraint_work_};
  }
  /// This and `serialize` are collective.
  void diagnose(Diagnostics& diagnostics) const;
  void serialize(const Archive& archive);
  Interlayers& interlayers() { return interlayers_; }

 private:
  /// A run of element blocks, which is one thread's unit of work.
  struct Piece {
    int group;
    int first_block;
    int blocks;
    /// The tally of the last step. Before the first step, any element may be folded.
    ShellTally tally{.squared_tilt = HUGE_VAL};
    bool has_torn = false;
  };

  /// Where a patch's element is. The group is −1 for a beam, and in a fixed body.
  struct Place {
    int group = -1;
    int element = 0;
  };

  static constexpr int piece_blocks = 8;

  /// Calls visit(element) for each element of a piece.
  template <class Visit>
  void for_elements(const Piece& piece, const Visit& visit) const;
  void note_torn_pieces();

  const Patches& patches_;
  const Tears& tears_;
  ShellKernel kernel_;
  /// Every rank has all the groups, each with its own elements.
  std::vector<ShellGroup> groups_;
  /// The place of each patch, ghosts included.
  std::vector<Place> places_;
  std::vector<Piece> pieces_;
  /// The forces on the corners of all elements, and the offset at which each group's begin.
  AlignedVector<double> forces_;
  std::vector<std::size_t> starts_;
  CornerForces corners_;
  Interlayers interlayers_;
  bool slips_ = false;
  double work_ = 0;
  double hourglass_work_ = 0;
  /// The work of constraints against the impulses that stop distortion.
  double constraint_work_ = 0;
  StoppedFolds folds_;
};

}  // namespace shardwave

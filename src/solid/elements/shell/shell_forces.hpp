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

  /// Collective.
  void add_impulses(Nodes<3>& nodes, double dt);
  /// Returns the fastest vibration on this rank.
  Vibration add_forces(Nodes<3>& nodes, double dt, NodeArray& force);

  /// Collective. Cracks the plies that have failed, and returns the shells that have no other.
  std::vector<Failure> find_failures(Nodes<3>& nodes);
  /// After those have torn. They then stay under `frequency`.
  void renew(const Nodes<3>& nodes, std::span<const Failure> failures, double frequency);

  /// These two take one of this rank's patches.
  std::optional<NodeMaterial> material_of(const Nodes<3>& nodes, int patch) const;
  Point transverse_shear(int patch) const;
  bool reports_cracks() const {
    return std::ranges::any_of(groups_, [](auto& group) { return group.layup().smears_cracks; });
  }

  SolidEnergies energies() const {
    return {work_ + hourglass_work_ + interlayers_.energy(), hourglass_work_, constraint_work_};
  }
  /// These two are collective.
  void diagnose(Diagnostics& diagnostics) const;
  void serialize(const Archive& archive);
  Interlayers& interlayers() { return interlayers_; }

 private:
  /// What a thread takes at a time.
  struct Piece {
    int group;
    int first_block;
    int blocks;
    /// Of the last step. Before the first, any element may be folded.
    ShellTally tally{.squared_tilt = HUGE_VAL};
    bool has_torn = false;
  };

  /// Where a patch's element is. The group is −1 for a beam, and in a fixed body.
  struct Place {
    int group = -1;
    int element = 0;
  };

  static constexpr int piece_blocks = 8;

  /// Calls visit(element) for those of a piece.
  template <class Visit>
  void for_elements(const Piece& piece, const Visit& visit) const;
  void note_torn_pieces();

  const Patches& patches_;
  const Tears& tears_;
  ShellKernel kernel_;
  /// Every rank has all the groups, each with its own elements.
  std::vector<ShellGroup> groups_;
  /// For each patch, ghosts included.
  std::vector<Place> places_;
  std::vector<Piece> pieces_;
  /// On the corners of all elements, and where each group's start.
  AlignedVector<double> forces_;
  std::vector<std::size_t> starts_;
  CornerForces corners_;
  Interlayers interlayers_;
  bool slips_ = false;
  double work_ = 0;
  double hourglass_work_ = 0;
  /// Done by constraints, against the stops of distortion.
  double constraint_work_ = 0;
  StoppedFolds folds_;
};

}  // namespace shardwave

/// Where shells and beams have torn.
///
/// An element that has failed separates from all its neighbours but one, and continues as a flap of
/// undamaged material. So a crack takes the energy of a band one element wide, and removes no area
/// or mass. A flap that fails again flies off alone.
#pragma once

#include "solid/connections/connections.hpp"
#include "solid/nodes/patches.hpp"

namespace shardwave {

/// The damage of a torn element's nodes. At 1 they would count as dust.
inline constexpr double torn_damage = 0.9;

/// Whether any material of a body of shells and beams can fail.
bool can_tear(const Body& body);

/// One of this rank's elements that has failed right through.
struct Failure {
  int patch;
  /// The direction in which its crack opens.
  Point opening{};
};

class Tears {
 public:
  /// The number of steps between checks for failure. It lets a crack run at up to a quarter of the
  /// speed of sound, as it does in glass.
  static constexpr int interval = 4;

  /// `patches` and `connections` must outlive it.
  Tears(const Patches& patches, const Connections<3>& connections)
      : patches_(patches), connections_(connections), anchors_(patches.known().size(), sound) {}

  /// Counts a step, and returns whether failure is to be checked in it.
  bool is_due() { return ++steps_ % interval == 0; }
  std::int64_t checks_made() const { return steps_ / interval; }

  /// `is_torn` and `is_adrift` also accept ghost patches.
  bool is_torn(int patch) const { return anchors_[patch] != sound; }
  /// An element that is adrift has torn free of all its neighbours, and breaks no further.
  bool is_adrift(int patch) const { return anchors_[patch] == adrift; }
  /// The number of torn elements on all ranks.
  std::int64_t count() const { return count_; }

  /// Raises the damage of one of this rank's elements, from a `share` of its material that has
  /// failed. Threads may do so for different elements at once.
  void show_damage(Nodes<3>& nodes, int patch, double share) const;

  /// Collective. Tears the elements in the order of their numbers, across all ranks, and separates
  /// their nodes.
  void tear(Nodes<3>& nodes, std::vector<Failure> failures);

  /// This and `serialize` are collective. See Elements::spread_labels.
  void spread_labels(const Nodes<3>& nodes, std::span<std::int64_t> labels) const;
  void serialize(const Archive& solid_archive, Nodes<3>& nodes);

 private:
  /// Special values of an anchor, which is otherwise a side of a shell or an end of a beam.
  static constexpr int sound = -1;
  static constexpr int adrift = 4;

  /// Collective: gives the ghosts their owners' anchors, damage and entries of `waiting`.
  void refresh_ghosts(Nodes<3>& nodes, std::span<std::uint8_t> waiting);
  int choose_anchor(const Nodes<3>& nodes, const Failure& failure) const;
  /// Whether a shell is still attached along its side between two vertices.
  bool holds(const Nodes<3>& nodes, int patch, int from, int to) const;
  void part_vertex(Nodes<3>& nodes, int vertex) const;

  const Patches& patches_;
  const Connections<3>& connections_;
  /// The anchor of each patch: the side or end by which it stays attached after tearing.
  std::vector<double> anchors_;
  std::int64_t steps_ = 0;
  std::int64_t count_ = 0;
};

}  // namespace shardwave

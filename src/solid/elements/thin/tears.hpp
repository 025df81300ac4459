/// Where shells and beams have torn.
///
/// An element that has failed lets go of all its neighbours but one, and goes on as a flap of sound
/// material. So a crack takes the energy of a band one element wide, and takes no area or mass. A
/// flap that fails again flies off alone.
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
  /// The steps between looks for failure. A crack then runs at up to a quarter of the speed of
  /// sound, as it does in glass.
  static constexpr int interval = 4;

  /// Both must outlive it.
  Tears(const Patches& patches, const Connections<3>& connections)
      : patches_(patches), connections_(connections), anchors_(patches.known().size(), sound) {}

  /// Counts a step, and returns whether it is one in which to look for failure.
  bool is_due() { return ++steps_ % interval == 0; }
  std::int64_t looks() const { return steps_ / interval; }

  /// These two take ghosts too.
  bool is_torn(int patch) const { return anchors_[patch] != sound; }
  /// Such an element is a piece by itself, and breaks no further.
  bool is_adrift(int patch) const { return anchors_[patch] == adrift; }
  /// On all ranks.
  std::int64_t count() const { return count_; }

  /// Raises the damage of one of this rank's elements, from a `share` of its material that has
  /// failed. Threads may do so for different elements at once.
  void show_damage(Nodes<3>& nodes, int patch, double share) const;

  /// Collective. It tears the elements in the order of their numbers, whatever ranks have them,
  /// and parts their nodes.
  void tear(Nodes<3>& nodes, std::vector<Failure> failures);

  /// Collective, like `serialize`. See Elements::spread_labels.
  void spread_labels(const Nodes<3>& nodes, std::span<std::int64_t> labels) const;
  void serialize(const Archive& solid_archive, Nodes<3>& nodes);

 private:
  /// Beside those of a side of a shell, or an end of a beam.
  static constexpr int sound = -1;
  static constexpr int adrift = 4;

  /// Collective: gives the ghosts their owners' anchors, damage and entries of `waiting`.
  void refresh_ghosts(Nodes<3>& nodes, std::span<std::uint8_t> waiting);
  int choose_anchor(const Nodes<3>& nodes, const Failure& failure) const;
  /// Whether a shell still holds on along its side between two vertices.
  bool holds(const Nodes<3>& nodes, int patch, int from, int to) const;
  void part_vertex(Nodes<3>& nodes, int vertex) const;

  const Patches& patches_;
  const Connections<3>& connections_;
  /// For each patch: where it still holds on.
  std::vector<double> anchors_;
  std::int64_t steps_ = 0;
  std::int64_t count_ = 0;
};

}  // namespace shardwave

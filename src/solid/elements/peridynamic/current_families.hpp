/// Semi-Lagrangian families: after each step the present shape becomes the reference.
///
/// The table holds the pairs within the horizon and a skin beyond it. Those in the skin have no
/// weight, but follow the deformation, and so enter the horizon with a stress of their own.
#pragma once

#include <set>
#include <utility>
#include <vector>

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

template <int D>
class CurrentFamilies {
 public:
  /// The influence function with the skin added, which is how far the table reaches.
  static Influence with_skin(const Influence& influence) {
    return {influence.horizon + skin, influence.support};
  }

  CurrentFamilies(const Bonds<D>& bonds, std::vector<double> scales);

  /// Collective. Moves the reference by the step that `bonds` has just committed. Returns whether
  /// the table is new.
  bool follow(Bonds<D>& bonds);

  /// Saves or restores the reference configuration, and the table of the last search. The pairs'
  /// states are restored afterwards.
  void serialize(const Archive& archive, const Nodes<D>& nodes, Bonds<D>& bonds);

  /// The deformation gradient relative to time 0.
  const Mat<double, D>& deformation(int node) const { return deformation_[node]; }

 private:
  /// The width of the skin, in spacings.
  static constexpr double skin = 0.45;

  void search_again(Bonds<D>& bonds);
  void note_search(const Bonds<D>& bonds);

  std::vector<double> scales_;
  /// ∇u of each node since the last search.
  std::vector<Mat<double, D>> drift_;
  std::vector<Mat<double, D>> deformation_;
  NodeArray searched_at_;
  /// Broken pairs that have left the table: one of this rank's nodes, and the other's key.
  std::set<std::pair<int, std::int64_t>> parted_;
};

}  // namespace shardwave

/// The state of the material around a node, for output.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "math/tensor.hpp"

namespace shardwave {

/// The worst around a node of what a law with smeared cracks reports, and of the bars across them.
struct NodeCracks {
  void take_worst(const NodeCracks& other) {
    for (int k = 0; k < 2; ++k) width[k] = max(width[k], other.width[k]);
    crushing = max(crushing, other.crushing);
    bar_strain = max(bar_strain, other.bar_strain);
    is_unbridged |= other.is_unbridged;
  }

  /// On the back of a shell, and on its front.
  std::array<double, 2> width{};
  double crushing = 0;
  double bar_strain = 0;
  /// Of a shell with bars: whether it has a crack that none of them crosses.
  bool is_unbridged = false;
};

struct NodeMaterial {
  /// Cauchy stress: xx, yy, zz, xy, yz, xz.
  Vec<double, 6> stress{};
  double von_mises = 0;
  double plastic_strain = 0;
  NodeCracks cracks{};
};

/// Gives the material at one of this rank's nodes, from any thread. Unset if the elements that made
/// it have none there.
using MaterialLookup = std::function<std::optional<NodeMaterial>(int node)>;

}  // namespace shardwave

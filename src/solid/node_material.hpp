/// The state of the material around a node, for output.
#pragma once

#include <array>
#include <functional>
#include <optional>

#include "math/tensor.hpp"

namespace shardwave {

/// The worst values around a node from a law with smeared cracks, and from the bars across them.
struct NodeCracks {
  void take_worst(const NodeCracks& other) {
    for (int k = 0; k < 2; ++k) width[k] = max(width[k], other.width[k]);
    crushing = max(crushing, other.crushing);
    bar_strain = max(bar_strain, other.bar_strain);
    is_unbridged |= other.is_unbridged;
  }

  /// The crack width on the back of a shell and on its front, in m.
  std::array<double, 2> width{};
  double crushing = 0;
  double bar_strain = 0;
  /// Whether a shell with bars has a crack that no bar crosses.
  bool is_unbridged = false;
};

struct NodeMaterial {
  /// Cauchy stress: xx, yy, zz, xy, yz, xz.
  Vec<double, 6> stress{};
  double von_mises = 0;
  double plastic_strain = 0;
  NodeCracks cracks{};
};

/// Returns the material at one of this rank's nodes, and may be called from any thread. The result
/// is unset if the node is not in this family of elements.
using MaterialLookup = std::function<std::optional<NodeMaterial>(int node)>;

}  // namespace shardwave

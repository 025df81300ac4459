/// Finds what a tie joins. It works on the first rank's copies of the nodes.
#pragma once

#include "solid/patches.hpp"

namespace shardwave {

struct TiedNode {
  Point start{};
  /// 0 in a fixed body.
  double inverse_mass = 0;
  double spacing = 0;
  double radius = 0;
  int body = 0;
  /// Its slot if it is a joint, or else −1.
  int joint = -1;
};

/// A spring from a node to a point among others, or with none of those to where it started.
struct TieLink {
  bool to_ground() const { return weights == Vec<double, 5>{1}; }
  bool from_bar() const { return axis != Point{}; }

  /// The first is the node, with a weight of 1. The others' weights add up to −1, or all are 0.
  std::array<int, 5> nodes{};
  Vec<double, 5> weights{1};
  /// From that point to the node. It turns with the node if that is a joint, and else with the
  /// point.
  Point arm{};
  /// How far the two have turned apart.
  Point twist{};
  /// The area that it stands for, times its strength; and the depth of that area.
  double strength = HUGE_VAL;
  double depth = HUGE_VAL;
  /// Of its node's stiffness, against the other links of that.
  double share = 1;
  double stiffness = 0;
  double twist_stiffness = 0;
  /// 1 until it lets go.
  double holds = 1;
  /// The largest stretch so far, over that at which it yields.
  double peak_stretch = 0;
  /// Of a link from a bar, whose `depth` is its diameter: the bar's direction, and how far it has
  /// slid.
  Point axis{};
  Point slip{};
  double most_slip = 0;
};

std::vector<TieLink> find_links(const Tie& tie, std::span<const TiedNode> nodes,
                                const Patches& patches);

}  // namespace shardwave

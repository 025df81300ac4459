/// The nodes and patches of a body of shells and beams, with their masses.
#pragma once

#include "solid/nodes/patches.hpp"
#include "solid/nodes/solid_part.hpp"

namespace shardwave {

struct ThinLayout {
  /// The body's vertices come first. A body that can tear then has a node for each further corner.
  std::vector<PlacedNode> nodes;
  int vertices = 0;
  /// The patches' node indices count from the body's first node.
  std::vector<Patch> patches;
  double frequency = 0;
  double mass = 0;
  /// Mass scaling: the mass added to the elements that would have set the time step, in kg, their
  /// count, and the index of the element with the highest frequency.
  double added_mass = 0;
  std::int64_t scaled_elements = 0;
  int smallest = 0;
  /// The factor by which that element still shortens the time step after mass scaling.
  double slowdown = 1;
};

/// `index` is the body's index in the case.
ThinLayout lay_out_thin_body(const Body& body, int index, std::span<const RigidWall> walls);

/// Returns this rank's equal share of the nodes, before they are partitioned in space.
PlacedPart place_thin_nodes(const Body& body, const ThinLayout& layout);

/// Reports mass scaling, and warns of small elements that still shorten the time step.
void describe_mass_scaling(const Body& body, const ThinLayout& layout, Diagnostics& diagnostics);

}  // namespace shardwave

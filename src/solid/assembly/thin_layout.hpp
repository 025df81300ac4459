/// The nodes and patches of a body of shells and beams, with their masses.
#pragma once

#include "solid/nodes/patches.hpp"
#include "solid/nodes/solid_part.hpp"

namespace shardwave {

struct ThinLayout {
  /// The body's vertices, and then the further corners of one that can tear.
  std::vector<PlacedNode> nodes;
  int vertices = 0;
  /// Their nodes count from the body's first.
  std::vector<Patch> patches;
  double frequency = 0;
  double mass = 0;
  /// To the elements that would have set the step, and the smallest of those.
  double added_mass = 0;
  std::int64_t scaled_elements = 0;
  int smallest = 0;
  /// By how much the smallest still shortens the step.
  double slowdown = 1;
};

/// `index` is the body's in the case.
ThinLayout lay_out_thin_body(const Body& body, int index, std::span<const RigidWall> walls);

/// This rank's even share of the nodes, before they are divided.
PlacedPart place_thin_nodes(const Body& body, const ThinLayout& layout);

/// Says what was done about small elements.
void describe_mass_scaling(const Body& body, const ThinLayout& layout, Diagnostics& diagnostics);

}  // namespace shardwave

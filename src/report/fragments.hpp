/// The pieces that the bodies end in: their masses and speeds.
#pragma once

#include <cstdint>
#include <vector>

#include "report/html.hpp"
#include "report/plot.hpp"
#include "report/saved_run.hpp"

namespace shardwave {

struct BodyPieces {
  std::int64_t count = 0;
  double mass = 0;
  double heaviest = 0;

  /// The share of the body's mass that is not in its heaviest piece.
  double share_come_away() const { return mass > 0 ? 1 - heaviest / mass : 0; }
};

struct FragmentDigest {
  /// An entry for each body, in the case's order; empty if the run left no fragments.csv.
  std::vector<BodyPieces> bodies;
  /// The number of fragments, which are the pieces of the bodies that have come apart.
  std::int64_t count = 0;
  std::int64_t lone_nodes = 0;
  /// The speed of the fastest fragment that has more than one node, in m/s.
  double top_speed = 0;
  TableRows heaviest{{"Piece", "Body", "Nodes", "Mass", "Speed", "Kinetic energy"}};
  /// The distributions of mass and of speed, speed against mass, and the landing places.
  std::vector<Plot> plots;
};

FragmentDigest digest_fragments(const SavedRun& run);

}  // namespace shardwave

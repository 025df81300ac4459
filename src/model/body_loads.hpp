/// The loads that the blast has put on the bodies over a whole run, in SI.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "math/thinned_history.hpp"

namespace shardwave {

/// What a history is of: the pressure on a face, or one component of the force on a beam.
struct LoadChannel {
  /// The corners at time 0, anticlockwise as seen from outside. Unused entries repeat the last.
  std::array<Point, 4> corners{};
  /// The force on the body for each unit of the history's value. For a pressure, it is the face's
  /// area along its inward normal.
  Point direction{};
  /// Gives the channels the same order on any number of ranks.
  std::int64_t index = 0;
  std::int64_t body = 0;
  /// It is 1 for a component of a beam's force, and 0 for a pressure.
  std::int64_t is_beam = 0;
  /// How many of BodyLoads::samples are its own.
  std::int64_t samples = 0;
};

struct BodyLoads {
  /// The channels of all shells and beams, and of the solids' facets that took any load.
  std::vector<LoadChannel> channels;
  /// The samples of each channel in turn.
  std::vector<LoadSample> samples;
  /// With the Kingery-Bulmash curves, the time at which the last wave reaches a face; otherwise 0.
  double last_arrival = 0;
};

}  // namespace shardwave

/// How the shear at each support depends on where the load lies. A load near a support does little
/// work on the member's mechanism, and so has more shear for its resistance than a uniform one.
#pragma once

#include <map>

#include "assessment/support_lines.hpp"

namespace shardwave {

/// The shear at a line of supports over that of a uniform pressure with the same resistance.
struct ShearGain {
  double at_face = 1;
  double inside = 1;
};

struct PatternSetting {
  /// The distance from the support to the section inside the span, in m.
  double inner_distance;
  /// The spacing of the member's nodes, in m.
  double spacing;
  /// Whether the case gives all the loads, so that none comes from a blast or through a tie.
  bool loads_are_given;
  /// The resistance of the member's most loaded part over that of the whole, and at least 1.
  double local_gain;
  /// Before the member peaks, the elements' shear is mostly the spike at the front of a shock.
  bool has_peaked;
};

/// Returns the gain for each line in `overloads`, which holds the line's share of the reactions
/// over its share of the area. If the case gives all the loads, their own pattern counts. A blast
/// counts as uniform, as in UFC 3-340-02, at the resistance of the most loaded part. The pattern
/// that the elements have carried counts wherever it gives more shear.
std::map<int, ShearGain> find_shear_gains(std::span<const LoadedPoint> points,
                                          const SupportLines& lines,
                                          const std::map<int, double>& overloads,
                                          const PatternSetting& setting);

}  // namespace shardwave

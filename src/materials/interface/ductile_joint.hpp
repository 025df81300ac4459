/// A weld, a bolt or an edge that is elastic up to its strength, yields, and then fails.
#pragma once

#include <algorithm>

#include "materials/interface/interface_state.hpp"
#include "model/records.hpp"

namespace shardwave {

struct DuctileJoint {
  SHARDWAVE_INLINE InterfaceResponse respond(const Point& gap, const InterfaceStiffness& stiffness,
                                             InterfaceState& state) const {
    // The stress at the edge of a rectangle in bending is 6 M / (A d).
    const double lever = 6 / depth;
    const double pull = stiffness.force * norm(gap);
    const double bending = lever * stiffness.moment * norm(state.twist);
    const double stretch = (pull + bending) / strength;
    state.peak_stretch = max(state.peak_stretch, stretch);
    if (stretch > ConnectionRecord::ductility) state.holds = 0;

    // Beyond its strength, the joint carries the force and moment that are nearest in energy to the
    // elastic ones, so that they derive from a potential. If both were scaled equally, a link that
    // was pulled and twisted in turn would create energy.
    double pull_share = 1;
    double moment_share = 1;
    if (stretch > 1) {
      const double relief = (pull + bending - strength) * stiffness.force /
                            (stiffness.force + square(lever) * stiffness.moment);
      const double carried = min(max(pull - relief, 0.0), strength);
      if (pull > 0) pull_share = carried / pull;
      if (bending > 0) moment_share = (strength - carried) / bending;
    }
    const Point force = (pull_share * stiffness.force) * gap;
    const Point moment = (moment_share * stiffness.moment) * state.twist;
    return {
        force, moment,
        (1 - pull_share / 2) * dot(force, gap) + (1 - moment_share / 2) * dot(moment, state.twist)};
  }

  /// The force at which the link yields, in N, and the depth of its area in bending, in m.
  double strength = HUGE_VAL;
  double depth = HUGE_VAL;
};

}  // namespace shardwave

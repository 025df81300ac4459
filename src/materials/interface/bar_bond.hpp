/// The bond between a bar and the concrete around it. The state's axis is that of the bar.
#pragma once

#include "materials/interface/interface_state.hpp"

namespace shardwave {

struct BarBond {
  /// The fib Model Code 2010's pull-out law, as a share of the peak bond stress. Adhesion carries a
  /// fifth of that before any slip.
  SHARDWAVE_INLINE double share_at(double slip) const {
    constexpr double rising = 1e-3;
    constexpr double level = 2e-3;
    constexpr double friction = 0.4;
    const double rib_spacing = max(0.7 * diameter, 2 * level);
    if (slip < rising) return slip < 0.018 * rising ? 0.2 : std::pow(slip / rising, 0.4);
    return min(max(1 - (1 - friction) * (slip - level) / (rib_spacing - level), friction), 1.0);
  }

  /// The link slides along its bar, and crushes the concrete beside it, until its spring is within
  /// their strengths.
  SHARDWAVE_INLINE InterfaceResponse respond(Point gap, const InterfaceStiffness& stiffness,
                                             InterfaceState& state) const {
    // The bearing strength over the bond strength. Concrete bears about three times its strength
    // under a bar, and the bond is about 0.4 of that strength, on π times the area.
    constexpr double bearing = 2.4;
    gap -= state.slip;
    const double along = dot(gap, state.axis);
    const Point across = gap - along * state.axis;
    const double grip = strength * share_at(state.most_slip);
    const double slid = max(abs(along) - grip / stiffness.force, 0);
    const double crushed = max(norm(across) - bearing * strength / stiffness.force, 0);
    double dissipated = 0;
    if (slid + crushed > 0) {
      const Point moved =
          std::copysign(slid, along) * state.axis + (crushed / max(norm(across), 1e-300)) * across;
      state.slip += moved;
      gap -= moved;
      state.most_slip = max(state.most_slip, abs(dot(state.slip, state.axis)));
      if (state.most_slip > 5 * diameter || norm(cross(state.slip, state.axis)) > diameter / 2)
        state.holds = 0;
      dissipated = grip * slid + bearing * strength * crushed;
    }
    return {stiffness.force * gap, {}, stiffness.force * dot(gap, gap) / 2, dissipated};
  }

  /// The largest force that the link carries along the bar, in N. It is infinite for a perfect
  /// bond.
  double strength = HUGE_VAL;
  double diameter = 0;
};

}  // namespace shardwave

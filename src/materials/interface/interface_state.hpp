/// The interface of interface laws. Such a law gives the force across one link of a connection,
/// from how far its two sides have moved apart. It knows no node. A compliant law has
///
///   respond       the force and the moment at a separation
///   strength      the force at which the link yields, which may be infinite
///   stiffness     if it has one. An element's stiffness is both the default and the limit
#pragma once

#include "math/tensor.hpp"

namespace shardwave {

/// The state of one link. Its vectors rotate with the link.
struct InterfaceState {
  /// The relative rotation of the two sides, in radians.
  Point twist{};
  /// The direction along which it can slide, if there is one, and how far it has slid.
  Point axis{};
  Point slip{};
  /// It is 1 until the link fails, and then 0.
  double holds = 1;
  double most_slip = 0;
  /// The largest stretch so far, over the stretch at yield.
  double peak_stretch = 0;
};

/// The translational stiffness, in N/m, and the rotational stiffness, in N m/rad.
struct InterfaceStiffness {
  double force = 0;
  double moment = 0;
};

struct InterfaceResponse {
  /// These act against the separation and the twist.
  Point force{};
  Point moment{};
  /// The energy that the link holds now, and that which it has dissipated in this step.
  double stored = 0;
  double dissipated = 0;
};

}  // namespace shardwave

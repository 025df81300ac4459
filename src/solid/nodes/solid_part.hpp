/// What every part of the solid has in common: elements, connections, contact and loads all report
/// on themselves, and save their state.
#pragma once

#include "model/results.hpp"
#include "parallel/extent.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// One rank's share of the solid's energies, in joules.
struct SolidEnergies {
  void operator+=(const SolidEnergies& other) {
    internal += other.internal;
    hourglass += other.hourglass;
    external_work += other.external_work;
  }

  /// The energy that is stored or has been dissipated.
  double internal = 0;
  /// The part of `internal` that is the work of hourglass control.
  double hourglass = 0;
  /// The external work that Nodes::applied_work does not include.
  double external_work = 0;
};

struct Diagnostics {
  /// How often each numerical fallback was taken, on all ranks together, and where.
  Fallbacks fallbacks;
  FallbackPlaces places;
  std::vector<std::string> warnings;
};

template <int D>
class SolidPart {
 public:
  virtual ~SolidPart() = default;

  /// This rank's share of the part's energies. It is not collective.
  virtual SolidEnergies energies() const { return {}; }
  /// Collective.
  virtual void diagnose(Diagnostics& /*diagnostics*/) const {}
  /// Collective, and called after the nodes. It opens its own part of the solid's archive.
  virtual void serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) = 0;
};

}  // namespace shardwave

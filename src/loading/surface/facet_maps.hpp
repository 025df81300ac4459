/// The pressure, peak, impulse and arrival time on each facet of the bodies, for surface maps.
#pragma once

#include "solid/surface.hpp"

namespace shardwave {

template <int D>
class FacetMaps {
 public:
  FacetMaps(const Surface<D>& surface, double ambient_pressure)
      : surface_(surface), ambient_(ambient_pressure), records_(surface.facets().size()) {}

  /// Records a step that ends at `time`. Threads may record different facets at once.
  void record(const Facet& facet, double overpressure, double time, double dt);

  /// This and `serialize` are collective.
  void add_to(SurfaceFrame& frame, const Nodes<D>& nodes) const;
  void serialize(const Archive& archive, const Nodes<D>& nodes);

 private:
  struct Exposure {
    double overpressure = 0;
    double peak = 0;
    double impulse = 0;
    /// The mean time of the first rise in pressure, and the peak of that rise.
    double arrival = 0;
    double first_peak = 0;
  };

  const Surface<D>& surface_;
  double ambient_;
  std::vector<Exposure> records_;
};

}  // namespace shardwave

/// What each outer facet of the bodies has been through.
#pragma once

#include "solid/surface.hpp"

namespace shardwave {

template <int D>
class FacetMaps {
 public:
  FacetMaps(const Surface<D>& surface, double ambient_pressure)
      : surface_(surface), ambient_(ambient_pressure), records_(surface.outer_facets().size()) {
    for (const Patch& patch : surface.patches().list)
      records_.resize(records_.size() + (patch.is_beam() ? 0 : 2));
  }

  /// Of a step that ends at `time`. The back and the front of each shell follow the outer facets.
  void record(std::size_t facet, double overpressure, double time, double dt);

  /// Collective, like `serialize`.
  void add_to(SurfaceFrame& frame, const Nodes<D>& nodes) const;
  void serialize(const Archive& archive, const Nodes<D>& nodes);

 private:
  struct Exposure {
    double overpressure = 0;
    double peak = 0;
    double impulse = 0;
    /// The mean time of the first rise, and how high that went.
    double arrival = 0;
    double first_peak = 0;
  };

  const Surface<D>& surface_;
  double ambient_;
  std::vector<Exposure> records_;
};

}  // namespace shardwave

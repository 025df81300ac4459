/// What can be read off the solid: totals, outlines and fields. All are collective.
#pragma once

#include <vector>

#include "model/results.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

struct BodyTotals {
  double mass = 0;
  /// The mass of the nodes whose damage is 0.99 or more, as in the paper's (24).
  double lost_mass = 0;
  double kinetic_energy = 0;
  /// The sums Σ m u and Σ m v over the nodes.
  Point moment{};
  Point momentum{};

  BodyTotals& operator+=(const BodyTotals& other);
};

template <int D>
BodyTotals body_totals(const SolidSolver<D>& solid, NodeRange body);

/// The box around the nodes' cells.
template <int D>
Box body_bounds(const Nodes<D>& nodes, NodeRange body);

/// The node that starts nearest to `point`, or −1 on the ranks that do not own it.
template <int D>
int nearest_node(const Nodes<D>& nodes, const Point& point);

/// The position of the most compressed material, or its initial position if that is not finite.
template <int D>
Point most_compressed_place(const SolidSolver<D>& solid);

/// Each rank gets its `even_share` of the nodes.
template <int D>
SolidFrame solid_frame(const SolidSolver<D>& solid);

/// The material around this rank's nodes, until the next step.
class NodeMaterials {
 public:
  template <int D>
  explicit NodeMaterials(const SolidSolver<D>& solid) {
    for (const auto& elements : solid.elements())
      lookups_.push_back(elements->materials(solid.nodes()));
  }

  /// It is not collective, and any thread may call it.
  NodeMaterial at(int node) const {
    for (const MaterialLookup& lookup : lookups_) {
      if (const std::optional<NodeMaterial> found = lookup(node)) return *found;
    }
    return {};
  }

 private:
  std::vector<MaterialLookup> lookups_;
};

}  // namespace shardwave

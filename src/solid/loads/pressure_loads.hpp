/// Given pressures on the facets of the surface. They follow the facets as these rotate and
/// stretch.
#pragma once

#include "solid/interfaces.hpp"
#include "solid/surface.hpp"

namespace shardwave {

template <int D>
class PressureLoads final : public AppliedLoad<D> {
 public:
  /// Collective. Throws InputError for a load that has no facet.
  PressureLoads(const Nodes<D>& nodes, std::span<const Body> bodies,
                std::shared_ptr<const Surface<D>> surface);

  void add_forces(const Nodes<D>& nodes, double time, double share,
                  NodeArray& force) const override;
  void add_impulses(Nodes<D>& nodes, double time, double dt) const override;
  void account_for_work(Nodes<D>& nodes, double time) override;
  bool drives() const override { return true; }
  void serialize(const Archive& solid_archive, Nodes<D>& nodes, double time) override;

 private:
  using Vector = Vec<double, D>;

  /// One of this rank's nodes, with its share of the loaded facets' outward area.
  struct LoadedNode {
    int node;
    Vector area{};
    /// The displacement and force when the work was last added up.
    Vector displacement{};
    Vector force{};
  };

  /// A node's share of a facet. `facet` is an index into Pressure::facets.
  struct FacetShare {
    int facet;
    double weight;
  };

  struct Pressure {
    double ramp_at(double time) const { return time < load.ramp ? time / load.ramp : 1; }
    double at(double time) const { return load.history.at(time) * ramp_at(time); }

    PressureLoad load;
    std::vector<FacetOutline> facets{};
    /// The present area of each facet.
    std::vector<Vector> areas{};
    /// The nodes, grouped by vertex. Node n has the shares from first_share[n] to first_share[n +
    /// 1].
    std::vector<LoadedNode> nodes{};
    std::vector<int> first_share{};
    std::vector<FacetShare> shares{};
  };

  Pressure find_facets(const Nodes<D>& nodes, const PressureLoad& load, const Body& body,
                       int index) const;
  /// Updates the areas and displacements. Returns the work since the last call, for a pressure that
  /// is now `value`.
  double follow(const Nodes<D>& nodes, Pressure& pressure, double value) const;

  std::shared_ptr<const Surface<D>> surface_;
  std::vector<Pressure> pressures_;
};

}  // namespace shardwave

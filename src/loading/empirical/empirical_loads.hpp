/// Loads bodies by the Kingery-Bulmash curves, with no gas.
#pragma once

#include "loading/empirical/exposed_faces.hpp"
#include "loading/empirical/suction_watch.hpp"
#include "loading/loading.hpp"
#include "loading/surface/facet_maps.hpp"
#include "loading/surface/load_recorder.hpp"
#include "solid/solid_solver.hpp"

namespace shardwave {

class EmpiricalLoads final : public Loading {
 public:
  /// Collective. `solid` may be null. It and `spec` must outlive this object. Throws InputError.
  EmpiricalLoads(const Case& spec, SolidSolver<3>* solid);

  double first_arrival() const override { return first_arrival_; }
  /// The margin allows for rounding in a step that was chosen to end at the first arrival.
  bool acts(double time, double dt) const override {
    return time + dt > (1 + 1e-12) * first_arrival_;
  }
  /// Gives each face the exact impulse of the step, however long that is.
  void push_solid(double time, double dt) override;

  const Point& force_on(std::size_t body) const override { return forces_[body]; }
  void add_to(SurfaceFrame& frame) const override;
  std::optional<BodyLoads> body_loads() const override;
  void serialize(const Archive& parent) override;

  const BlastExposure& exposure() const { return exposure_; }

 private:
  /// Passes the faces' impulses to their nodes.
  void push_nodes(std::span<const Point> pushes, double dt);
  void record_maps(std::span<const double> impulses, double time, double dt);

  const Case& spec_;
  SolidSolver<3>* solid_;
  BlastExposure exposure_;
  std::optional<FacetMaps<3>> maps_;
  std::optional<LoadRecorder<3>> recorder_;
  std::optional<SuctionWatch> suction_;
  /// This rank's loaded nodes, grouped by vertex; and each node's corners, as 4 × face + corner.
  std::vector<int> loaded_;
  IndexLists corners_;
  double first_arrival_ = HUGE_VAL;
  double last_end_ = 0;
  std::vector<Point> forces_;
  /// Each face's impulse up to `cached_time_`, which saves the next step half of its exponentials.
  std::vector<double> cached_impulses_;
  double cached_time_ = -1;
};

}  // namespace shardwave

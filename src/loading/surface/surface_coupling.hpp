/// Couples the finite volumes to bodies through their surfaces; docs/method.md has the method.
///
/// The gas takes a step against walls that move as the bodies did in the last one. The bodies then
/// step under its pressure, less the acoustic relief from their own change of velocity. That term
/// is implicit, so a wall of any mass is stable.
#pragma once

#include "gas/finite_volume/finite_volume_scheme.hpp"
#include "loading/loading.hpp"
#include "loading/surface/face_probes.hpp"
#include "loading/surface/facet_maps.hpp"
#include "loading/surface/load_recorder.hpp"
#include "loading/surface/loose_pieces.hpp"
#include "loading/surface/wetted_nodes.hpp"
#include "model/case.hpp"

namespace shardwave {

template <int D>
class SurfaceCoupling final : public Loading {
 public:
  /// Collective. All three arguments must outlive it.
  SurfaceCoupling(const Case& spec, FiniteVolumeScheme& gas, SolidSolver<D>& solid);

  void begin_step(double dt) override;
  void read_gas(double dt) override;
  bool acts(double time, double dt) const override;
  void push_solid(double time, double dt) override;
  void finish_exchange(double dt) override;

  /// Nothing slips, so there is no dissipation: what a wall or a piece stirs up stays in the gas.
  LoadingEnergy energy() const override { return {.work_on_bodies = sum_over_ranks(work_)}; }
  const Point& force_on(std::size_t body) const override { return forces_[body]; }

  void attach_probes(std::span<const Point> points, std::span<const Point> normals) override;
  void carry_probes(std::span<Point> points) const override { probes_.carry(poses_, points); }
  void add_to(SurfaceFrame& frame) const override { maps_.add_to(frame, nodes_); }
  std::optional<BodyLoads> body_loads() const override { return recorder_.record(); }

  void serialize(const Archive& parent) override;

 private:
  using Vector = Vec<double, D>;

  bool has_moved_on() const;
  /// Updates `poses_`, and returns the earlier poses.
  std::vector<CellPose<D>> take_poses();
  /// Passes the cells at `poses_` to the gas, with their travel since the poses `earlier`.
  void show_cells(MovingWalls& walls, std::span<const CellPose<D>> earlier);
  /// The mean velocity of each cell in `seen_` over the last step.
  std::vector<Point> cell_velocities() const;
  void hand_over();
  void record_maps(double dt);
  /// `earlier` has the cells' velocities over the step before.
  void record_loads(std::span<const Point> earlier, double dt);

  std::span<const Body> bodies_;
  FiniteVolumeScheme& gas_;
  SolidSolver<D>& solid_;
  Nodes<D>& nodes_;
  double width_;
  LoosePieces<D> pieces_;
  FaceProbes<D> probes_;
  FacetMaps<D> maps_;
  LoadRecorder<D> recorder_;
  MovingWalls* walls_ = nullptr;

  /// Each node's pose as the gas last saw it, and 1 for each node that was loose.
  std::vector<CellPose<D>> poses_;
  NodeArray loose_;
  std::int64_t broken_at_poses_ = 0;
  /// How far a wall may go in a step of the base grid.
  double travel_ = 0;
  /// The surface's numbers of the cells that the gas has. The other lists of cells are in this
  /// order.
  std::vector<int> seen_;
  /// For each node: its displacement before this step, and its mean velocity over the last.
  std::vector<Vector> before_;
  NodeArray velocity_;
  std::vector<CellLoad> loads_;
  WettedNodes<D> wetted_;
  /// In this substep of the gas: whether the solid has stepped, what each cell has done, and the
  /// impulse on each node.
  bool pushed_ = false;
  std::vector<CellMotion> motions_;
  std::vector<Vector> impulses_;
  /// The work of the gas on this rank's nodes since time 0, in J.
  double work_ = 0;

  /// The length of the base grid's step, how much of it has passed, and the mean forces so far.
  double base_step_ = 0;
  double elapsed_ = 0;
  std::vector<Point> forces_;
};

}  // namespace shardwave

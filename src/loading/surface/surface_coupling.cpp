#include "loading/surface/surface_coupling.hpp"

#include <utility>

#include "math/disjoint_sets.hpp"

namespace shardwave {
namespace {

/// A gas grid that is finer than a lattice resolves its stair steps. With the true normal on those,
/// the volume that a moving step sweeps would differ from the volume that the gas is given.
void show_steps(SolidCell& cell, double width) {
  const double share = min(cell.spacing / width - 1, 1);
  for (CellFace& face : cell.faces) {
    if (share <= 0 || face.area == Point{}) continue;
    const Point normal = (1 - share) * face.normal + (share / norm(face.area)) * face.area;
    face.normal = (1 / norm(normal)) * normal;
  }
}

/// A body is free if neither it nor any body that it is tied to has a support.
template <int D>
std::vector<WallBody> wall_bodies(const Case& spec, const Connections<D>& connections) {
  DisjointSets structures(spec.bodies.size());
  for (const Tie& tie : spec.solid.ties) structures.join(tie.bodies[0], tie.bodies[1]);
  std::vector<WallBody> bodies(spec.bodies.size());
  for (int b = 0; b < std::ssize(bodies); ++b) {
    bodies[b].structure = structures.root(b);
    if (spec.bodies[b].fixed || connections.supports(b))
      bodies[bodies[b].structure].is_free = false;
  }
  for (WallBody& body : bodies) body.is_free = bodies[body.structure].is_free;
  return bodies;
}

template <class OfNode>
Point mean_over(const CellNodes& cell, const OfNode& of_node) {
  Point mean{};
  for (int c = 0; c < cell.count; ++c) mean += cell.weights[c] * resized<3>(of_node(cell.nodes[c]));
  return mean;
}

}  // namespace

template <int D>
SurfaceCoupling<D>::SurfaceCoupling(const Case& spec, FiniteVolumeScheme& gas,
                                    SolidSolver<D>& solid)
    : bodies_(spec.bodies),
      gas_(gas),
      solid_(solid),
      nodes_(solid.nodes()),
      width_(
          std::ranges::min(resized<D>(gas.grid().lattice.widths(gas.grid().lattice.levels)).entry)),
      maps_(solid.surface(), gas.grid().sample_of(gas.grid().ambient).pressure),
      recorder_(solid.surface(), nodes_),
      loose_(1, nodes_.all_slots),
      velocity_(D, nodes_.all_slots),
      wetted_(nodes_, solid.surface()),
      forces_(spec.bodies.size()) {
  for (int i = 0; i < nodes_.slots; ++i) velocity_.at(i).set(0, nodes_.velocity.template vec<D>(i));
  nodes_.template copy_to_ghosts<D>(velocity_);
  take_poses();
  walls_ = &gas.admit_bodies(wall_bodies(spec, solid.connections()));
  show_cells(*walls_, poses_);
  gas.place_bodies();
  walls_->set_velocities(cell_velocities());
}

template <int D>
std::vector<CellPose<D>> SurfaceCoupling<D>::take_poses() {
  std::vector<CellPose<D>> earlier =
      std::exchange(poses_, std::vector<CellPose<D>>(nodes_.all_slots));
  parallel_for_each(nodes_.all_slots, [&](int i) {
    if (nodes_.id[i] >= 0) poses_[i] = solid_.surface().pose(nodes_, i);
  });
  const std::vector<bool> loose = pieces_.find(solid_, bodies_, gas_.grid().lattice, poses_);
  std::ranges::copy(loose, loose_[0]);
  nodes_.template copy_to_ghosts<1>(loose_);
  broken_at_poses_ = solid_.broken_links();
  return earlier;
}

template <int D>
void SurfaceCoupling<D>::show_cells(MovingWalls& walls, std::span<const CellPose<D>> earlier) {
  const Surface<D>& surface = solid_.surface();
  const auto is_loose = [&](int cell) { return loose_[0][surface.nodes_of(cell).nodes[0]] != 0; };
  std::vector<std::uint8_t> is_seen(surface.cells());
  parallel_for_each(surface.cells(), [&](int cell) {
    is_seen[cell] =
        surface.is_cell(cell) && (surface.has_open_faces(cell, poses_) || is_loose(cell) ||
                                  walls.notices(surface.bounds(nodes_, cell, poses_)));
  });
  std::vector<int> seen;
  for (int cell = 0; cell < surface.cells(); ++cell) {
    if (is_seen[cell] != 0) seen.push_back(cell);
  }
  if (seen != seen_) wetted_.forget_cells();
  seen_ = std::move(seen);
  std::vector<SolidCell> cells(seen_.size());
  parallel_for_each(std::ssize(seen_), [&](int n) {
    SolidCell& cell = cells[n] = surface.cell(nodes_, seen_[n], poses_);
    if (!bodies_[cell.body].fixed) show_steps(cell, width_);
    // A beam that is thinner than a cell of the gas feels drag, however long it is.
    cell.loose =
        is_loose(seen_[n]) || surface.rod_width(seen_[n]).value_or(HUGE_VAL) < 0.9 * width_;
    cell.travel = mean_over(surface.nodes_of(seen_[n]), [&](int i) {
      return poses_[i].displacement - earlier[i].displacement;
    });
  });
  walls.expect(std::move(cells), travel_);
}

template <int D>
std::vector<Point> SurfaceCoupling<D>::cell_velocities() const {
  std::vector<Point> velocities(seen_.size());
  parallel_for_each(std::ssize(seen_), [&](int n) {
    velocities[n] =
        mean_over(solid_.surface().nodes_of(seen_[n]), [&](int i) { return velocity_.vec<D>(i); });
  });
  return velocities;
}

template <int D>
void SurfaceCoupling<D>::begin_step(double dt) {
  base_step_ = dt;
  elapsed_ = 0;
}

template <int D>
void SurfaceCoupling<D>::read_gas(double /*dt*/) {
  loads_ = walls_->loads();
  before_.resize(nodes_.all_slots);
  parallel_for_each(nodes_.all_slots,
                    [&](int i) { before_[i] = nodes_.displacement.template vec<D>(i); });
  pushed_ = false;
  motions_.assign(seen_.size(), {});
  impulses_.assign(nodes_.slots, {});
  wetted_.take_loads(seen_, loads_, velocity_);
}

template <int D>
bool SurfaceCoupling<D>::acts(double /*time*/, double /*dt*/) const {
  const Hierarchy& grid = gas_.grid();
  // Rounding errors in still gas stay below this share of its pressure.
  return wetted_.any_exceeds((grid.single ? 1e-5 : 1e-11) * grid.sample_of(grid.ambient).pressure);
}

template <int D>
void SurfaceCoupling<D>::hand_over() {
  work_ += wetted_.hand_over(motions_, impulses_);
}

template <int D>
void SurfaceCoupling<D>::push_solid(double /*time*/, double dt) {
  if (wetted_.is_outdated()) {
    hand_over();
    wetted_.take_loads(seen_, loads_, velocity_);
  }
  pushed_ = true;
  wetted_.push(dt);
}

template <int D>
void SurfaceCoupling<D>::record_maps(double dt) {
  parallel_for_each(std::ssize(seen_), [&](int n) {
    for (const Facet& facet : solid_.surface().facets_of(seen_[n]))
      maps_.record(facet, loads_[n].overpressures[facet.face], gas_.time() + elapsed_, dt);
  });
}

/// A sample is the mean over a step of the base grid, as `force_on` is.
template <int D>
void SurfaceCoupling<D>::record_loads(std::span<const Point> earlier, double dt) {
  parallel_for_each(std::ssize(seen_), [&](int n) {
    const std::span<const Facet> facets = solid_.surface().facets_of(seen_[n]);
    if (facets.empty()) return;
    if (facets[0].count == 1)
      return recorder_.push_cell(facets, dt * loads_[n].overpressures, motions_[n].impulse);
    // A shared node's impulse goes to just one of its cells, so each cell's own is recomputed here.
    const Point relief = product(loads_[n].impedance, motions_[n].velocity - earlier[n]);
    recorder_.push(facets[0], dt * (loads_[n].force - relief));
  });
  if (elapsed_ > (1 - 1e-6) * base_step_) recorder_.end_step(gas_.time(), elapsed_);
}

template <int D>
void SurfaceCoupling<D>::finish_exchange(double dt) {
  const std::vector<Point> earlier = cell_velocities();
  parallel_for_each(nodes_.all_slots, [&](int i) {
    for (int k = 0; k < D; ++k) velocity_[k][i] = (nodes_.displacement[k][i] - before_[i][k]) / dt;
  });
  const std::vector<Point> velocities = cell_velocities();
  const auto body_of = [&](std::size_t n) {
    return nodes_.body[solid_.surface().nodes_of(seen_[n]).nodes[0]];
  };
  parallel_for_each(std::ssize(seen_), [&](int n) {
    motions_[n].velocity = velocities[n];
    if (!pushed_ || bodies_[body_of(n)].fixed) motions_[n].impulse = dt * loads_[n].force;
  });
  if (pushed_) {
    hand_over();
    solid_.record_impulses(impulses_, dt);
  }
  std::vector<Point> on_bodies(bodies_.size());
  for (std::size_t n = 0; n < seen_.size(); ++n) on_bodies[body_of(n)] += motions_[n].impulse;
  on_bodies = sum_each_over_ranks(std::move(on_bodies));
  for (std::size_t b = 0; b < bodies_.size(); ++b)
    forces_[b] = (1 / (elapsed_ + dt)) * (elapsed_ * forces_[b] + on_bodies[b]);
  elapsed_ += dt;
  if (gas_.grid().records_exposure) record_maps(dt);
  record_loads(earlier, dt);

  walls_->respond(motions_, dt);
  if (!has_moved_on()) return;
  travel_ = walls_->rate() * width_ * base_step_;
  show_cells(*walls_, take_poses());
  walls_->move();
  walls_->set_velocities(cell_velocities());
}

template <int D>
bool SurfaceCoupling<D>::has_moved_on() const {
  // How far the gas's walls may lag behind the bodies, in cells. It is less after new cracks.
  const double lag = solid_.broken_links() == broken_at_poses_ ? 0.1 : 0.03;
  double most = 0;
  parallel_ranges(std::ssize(seen_), 1024, [&](int begin, int end) {
    double furthest = 0;
    for (int n = begin; n < end; ++n) {
      const CellNodes cell = solid_.surface().nodes_of(seen_[n]);
      for (const int i : cell.own_nodes()) {
        const Vector way = nodes_.displacement.template vec<D>(i) - poses_[i].displacement;
        // A loose piece may lag by half a cell, since it needs only to know which cell it is in.
        furthest = max(furthest, dot(way, way) / (loose_[0][i] != 0 ? square(0.5 / lag) : 1));
      }
    }
    raise_atomically(most, furthest);
  });
  return max_over_ranks(most) > square(lag * width_);
}

template <int D>
void SurfaceCoupling<D>::attach_probes(std::span<const Point> points,
                                       std::span<const Point> normals) {
  probes_.attach(nodes_, solid_.surface(), points, normals, width_);
}

template <int D>
void SurfaceCoupling<D>::serialize(const Archive& parent) {
  const Archive archive = parent.part("surface_coupling", 3);
  if (archive.version() > 2) archive.sum("work", work_);
  archive.value("broken", broken_at_poses_);
  archive.value("travel", travel_);
  archive.list("forces", {{"force", 3}}, forces_);
  archive.require(forces_.size() == bodies_.size(), "forces");
  nodes_.serialize_each(
      archive, "poses", {{"displacement", D}, {"deformation", D * D}, {"torn_faces"}},
      [&](int i) { return poses_[i]; },
      [&](int i, const CellPose<D>& pose) {
        archive.require(pose.torn_faces >= 0 && pose.torn_faces < 1 << 2 * D, "poses");
        poses_[i] = pose;
      });
  nodes_.template serialize_array<1>(archive, "loose", loose_);
  nodes_.serialize_array(archive, "mean_velocity", velocity_);
  maps_.serialize(archive, nodes_);
  recorder_.serialize(archive, archive.version() > 1);
  if (!archive.reading()) return;
  nodes_.ghosts.refresh([&](int i) { return poses_[i]; },
                        [&](int i, const CellPose<D>& pose) { poses_[i] = pose; });
  nodes_.template copy_to_ghosts<1>(loose_);
  nodes_.template copy_to_ghosts<D>(velocity_);
  show_cells(*walls_, poses_);
  walls_->restore();
  walls_->set_velocities(cell_velocities());
}

template class SurfaceCoupling<2>;
template class SurfaceCoupling<3>;

}  // namespace shardwave

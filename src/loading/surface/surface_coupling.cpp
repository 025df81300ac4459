#include "loading/surface/surface_coupling.hpp"

#include <utility>

#include "math/disjoint_sets.hpp"

namespace shardwave {
namespace {

/// A gas that is finer than a lattice sees its steps. With the true normal on those, the room that
/// a moving step sweeps would not be that which the gas is given.
void show_steps(SolidCell& cell, double width) {
  const double share = min(cell.spacing / width - 1, 1);
  for (CellFace& face : cell.faces) {
    if (share <= 0 || face.area == Point{}) continue;
    const Point normal = (1 - share) * face.normal + (share / norm(face.area)) * face.area;
    face.normal = (1 / norm(normal)) * normal;
  }
}

/// A body is free if neither it nor any body that it is tied to has a support.
std::vector<WallBody> wall_bodies(const Case& spec) {
  DisjointSets structures(spec.bodies.size());
  for (const Tie& tie : spec.solid.ties) structures.join(tie.bodies[0], tie.bodies[1]);
  std::vector<WallBody> bodies(spec.bodies.size());
  for (int b = 0; b < std::ssize(bodies); ++b) {
    const Body& body = spec.bodies[b];
    bodies[b].structure = structures.root(b);
    if (body.fixed || !body.constraints.empty() || body.edges != EdgeSupport::free)
      bodies[bodies[b].structure].is_free = false;
  }
  for (WallBody& body : bodies) body.is_free = bodies[body.structure].is_free;
  return bodies;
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
      loose_(1, nodes_.slots),
      velocity_(nodes_.velocity),
      forces_(spec.bodies.size()) {
  for (const Patch& patch : solid.surface().patches().list) {
    if (!patch.stiffens) patches_.push_back(&patch);
  }
  take_poses();
  walls_ = &gas.admit_bodies(wall_bodies(spec));
  show_cells(*walls_, poses_);
  gas.place_bodies();
  walls_->set_velocities(cell_velocities());
}

template <int D>
std::vector<CellPose<D>> SurfaceCoupling<D>::take_poses() {
  std::vector<CellPose<D>> earlier = std::exchange(poses_, std::vector<CellPose<D>>(nodes_.slots));
  parallel_for_each(nodes_.slots, [&](int i) {
    if (nodes_.id[i] >= 0) poses_[i] = solid_.surface().pose(nodes_, i);
  });
  const std::vector<bool> loose = pieces_.find(solid_, bodies_, gas_.grid().lattice, poses_);
  std::ranges::copy(loose, loose_[0]);
  broken_at_poses_ = solid_.broken_links();
  return earlier;
}

template <int D>
void SurfaceCoupling<D>::show_cells(MovingWalls& walls, std::span<const CellPose<D>> earlier) {
  const Surface<D>& surface = solid_.surface();
  std::vector<std::uint8_t> is_seen(nodes_.slots);
  parallel_for_each(nodes_.slots, [&](int i) {
    if (nodes_.id[i] < 0 || nodes_.thin[i] != 0) return;
    const Point center = resized<3>(nodes_.reference.template vec<D>(i) + poses_[i].displacement);
    is_seen[i] =
        surface.has_facets(i, poses_[i]) || loose_[0][i] != 0 ||
        walls.notices(bounds_of(surface.corners(nodes_, i, poses_[i].deformation), center, D));
  });
  seen_.clear();
  for (int i = 0; i < nodes_.slots; ++i) {
    if (is_seen[i] != 0) seen_.push_back(i);
  }
  std::vector<SolidCell> cells(seen_.size());
  parallel_for_each(std::ssize(seen_), [&](int n) {
    const int i = seen_[n];
    cells[n] = surface.cell(nodes_, i, poses_[i]);
    if (!bodies_[cells[n].body].fixed) show_steps(cells[n], width_);
    cells[n].loose = loose_[0][i] != 0;
    cells[n].travel = resized<3>(poses_[i].displacement - earlier[i].displacement);
  });
  cells.resize(seen_.size() + patches_.size());
  parallel_for_each(std::ssize(patches_), [&](int n) {
    const Patch& patch = *patches_[n];
    SolidCell& cell = cells[seen_.size() + n] = surface.cell(nodes_, patch, poses_);
    cell.loose = loose_[0][patch.nodes[0]] != 0 || is_slender(patch, width_);
    for (int c = 0; c < patch.corners; ++c) {
      const int i = patch.nodes[c];
      cell.travel +=
          resized<3>(patch.shares[c] * (poses_[i].displacement - earlier[i].displacement));
    }
  });
  walls.expect(std::move(cells), travel_);
}

template <int D>
std::vector<Point> SurfaceCoupling<D>::cell_velocities() const {
  std::vector<Point> velocities;
  velocities.reserve(seen_.size() + patches_.size());
  for (const int i : seen_) velocities.push_back(resized<3>(velocity_.vec<D>(i)));
  for (const Patch* patch : patches_) {
    Point& mean = velocities.emplace_back();
    for (int c = 0; c < patch->corners; ++c)
      mean += patch->shares[c] * resized<3>(velocity_.vec<D>(patch->nodes[c]));
  }
  return velocities;
}

/// Each corner takes its share of its patch's load. Its impulse goes down to the cell that
/// resists it most.
template <int D>
void SurfaceCoupling<D>::wet_patches() {
  broken_at_wetting_ = solid_.broken_links();
  std::ranges::copy(std::exchange(joints_, {}), std::back_inserter(earlier_joints_));
  std::vector<int> places(patches_.empty() ? 0 : nodes_.slots, -1);
  for (std::size_t n = 0; n < patches_.size(); ++n) {
    const Patch& patch = *patches_[n];
    const auto cell = static_cast<int>(seen_.size() + n);
    const CellLoad& load = loads_[cell];
    if (bodies_[patch.body].fixed || load.is_none()) continue;
    for (int c = 0; c < patch.corners; ++c) {
      const int i = patch.nodes[c];
      const double share = patch.shares[c];
      const auto impedance =
          make_vec<D>([&](int k) { return share * resized<D>(load.impedance[k]); });
      int& place = places[nodes_.primary[i]];
      if (place < 0) {
        place = static_cast<int>(joints_.size());
        joints_.push_back({nodes_.primary[i], cell, {}, {}});
      }
      Wetted& own = joints_[place];
      own.push += share * resized<D>(load.force) + product(impedance, velocity_.vec<D>(i));
      own.impedance += impedance;
      if (load.total_impedance() > loads_[own.cell].total_impedance()) own.cell = cell;
    }
  }
}

template <int D>
void SurfaceCoupling<D>::begin_step(double dt) {
  base_step_ = dt;
  elapsed_ = 0;
}

template <int D>
void SurfaceCoupling<D>::read_gas(double /*dt*/) {
  loads_ = walls_->loads();
  before_ = nodes_.displacement;
  wetted_.clear();
  response_step_ = 0;
  for (int n = 0; n < std::ssize(seen_); ++n) {
    const CellLoad& load = loads_[n];
    const int i = seen_[n];
    if (bodies_[solid_.surface().body_of(i)].fixed || load.is_none()) continue;
    const auto impedance = make_vec<D>([&](int k) { return resized<D>(load.impedance[k]); });
    wetted_.push_back(
        {i, n, resized<D>(load.force) + product(impedance, velocity_.vec<D>(i)), impedance});
  }
  wet_patches();
  earlier_joints_.clear();
}

template <int D>
bool SurfaceCoupling<D>::acts(double /*time*/, double /*dt*/) const {
  const Hierarchy& grid = gas_.grid();
  // Still gas rounds to under this share of its pressure.
  const double noise = (grid.single ? 1e-5 : 1e-11) * grid.sample_of(grid.ambient).pressure;
  const auto is_pushed = [&](const Wetted& own) {
    const double spacing = nodes_.spacing[own.node];
    return norm(own.push) >
           noise *
               (nodes_.thin[own.node] != 0 ? square(spacing) : nodes_.volume[own.node] / spacing);
  };
  return on_any_rank(std::ranges::any_of(wetted_, is_pushed) ||
                     std::ranges::any_of(joints_, is_pushed));
}

template <int D>
void SurfaceCoupling<D>::push_solid(double /*time*/, double dt) {
  const bool anew = dt != std::exchange(response_step_, dt);
  const bool torn = !patches_.empty() && solid_.broken_links() != broken_at_wetting_;
  if (torn) wet_patches();
  push_wetted<D>(wetted_, nodes_, dt, anew);
  push_wetted<D>(joints_, nodes_, dt, anew || torn);
}

template <int D>
void SurfaceCoupling<D>::record_maps(double dt) {
  const std::vector<Facet>& facets = solid_.surface().outer_facets();
  std::size_t cell = 0;
  for (std::size_t n = 0; n < facets.size(); ++n) {
    while (seen_[cell] < facets[n].node) ++cell;
    maps_.record(n, loads_[cell].overpressures[facets[n].face], gas_.time() + elapsed_, dt);
  }
  std::size_t face = facets.size();
  for (std::size_t n = 0; n < patches_.size(); ++n) {
    for (int side = 0; side < 2 && !patches_[n]->is_beam(); ++side)
      maps_.record(face++, loads_[seen_.size() + n].overpressures[back_face + side],
                   gas_.time() + elapsed_, dt);
  }
}

/// A sample is the mean over a step of the base grid, as `force_on` is.
template <int D>
void SurfaceCoupling<D>::record_loads(std::span<const CellMotion> motions,
                                      std::span<const Point> earlier, double dt) {
  const std::vector<Facet>& facets = solid_.surface().outer_facets();
  std::size_t cell = 0;
  for (std::size_t first = 0, last = 0; first < facets.size(); first = last) {
    while (last < facets.size() && facets[last].node == facets[first].node) ++last;
    while (seen_[cell] < facets[first].node) ++cell;
    recorder_.push_cell(first, last, dt * loads_[cell].overpressures, motions[cell].impulse);
  }
  // A joint's impulse goes down to just one of its patches, so each patch's own is found anew.
  for (std::size_t n = 0; n < patches_.size(); ++n) {
    cell = seen_.size() + n;
    const Point relief = product(loads_[cell].impedance, motions[cell].velocity - earlier[cell]);
    recorder_.push_patch(*patches_[n], dt * (loads_[cell].force - relief));
  }
  if (elapsed_ > (1 - 1e-6) * base_step_) recorder_.end_step(gas_.time(), elapsed_);
}

template <int D>
void SurfaceCoupling<D>::finish_exchange(double dt) {
  const std::vector<Point> earlier = cell_velocities();
  for (int k = 0; k < D; ++k) {
    for (int i = 0; i < nodes_.slots; ++i)
      velocity_[k][i] = (nodes_.displacement[k][i] - before_[k][i]) / dt;
  }
  const std::vector<Point> velocities = cell_velocities();
  const auto body_of = [&](std::size_t cell) {
    return cell < seen_.size() ? solid_.surface().body_of(seen_[cell])
                               : patches_[cell - seen_.size()]->body;
  };
  std::vector<CellMotion> motions(velocities.size());
  for (std::size_t n = 0; n < motions.size(); ++n) {
    const bool pushed = response_step_ > 0 && !bodies_[body_of(n)].fixed;
    motions[n] = {velocities[n], pushed ? Point{} : dt * loads_[n].force};
  }
  if (response_step_ > 0) {
    std::vector<Vector> impulses(nodes_.slots);
    for (const auto* list : {&wetted_, &earlier_joints_, &joints_}) {
      for (const Wetted& own : *list) {
        impulses[own.node] += own.impulse;
        motions[own.cell].impulse += resized<3>(own.impulse);
        motions[own.cell].work += own.work;
        work_ += own.work;
      }
    }
    solid_.record_impulses(impulses, dt);
  }
  std::vector<Point> on_bodies(bodies_.size());
  for (std::size_t n = 0; n < motions.size(); ++n) on_bodies[body_of(n)] += motions[n].impulse;
  on_bodies = sum_each_over_ranks(std::move(on_bodies));
  for (std::size_t b = 0; b < bodies_.size(); ++b)
    forces_[b] = (1 / (elapsed_ + dt)) * (elapsed_ * forces_[b] + on_bodies[b]);
  elapsed_ += dt;
  if (gas_.grid().records_exposure) record_maps(dt);
  record_loads(motions, earlier, dt);

  walls_->respond(motions, dt);
  if (!has_moved_on()) return;
  travel_ = walls_->rate() * width_ * base_step_;
  show_cells(*walls_, take_poses());
  walls_->move();
  walls_->set_velocities(cell_velocities());
}

template <int D>
bool SurfaceCoupling<D>::has_moved_on() const {
  // In cells: how far the walls may lag behind the bodies, and behind new cracks.
  const double lag = solid_.broken_links() == broken_at_poses_ ? 0.1 : 0.03;
  double most = 0;
  const auto look_at = [&](int i) {
    const Vector way = nodes_.displacement.template vec<D>(i) - poses_[i].displacement;
    // A loose piece needs only to know its cell.
    most = max(most, dot(way, way) / (loose_[0][i] != 0 ? square(0.5 / lag) : 1));
  };
  std::ranges::for_each(seen_, look_at);
  for (const Patch* patch : patches_) std::ranges::for_each(patch->own_nodes(), look_at);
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
  show_cells(*walls_, poses_);
  walls_->restore();
  walls_->set_velocities(cell_velocities());
}

template class SurfaceCoupling<2>;
template class SurfaceCoupling<3>;

}  // namespace shardwave

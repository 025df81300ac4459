#include "gas/block_charges.hpp"

#include <fmt/format.h>

#include "gas/blast_painter.hpp"
#include "model/errors.hpp"

namespace shardwave {

BlockCharges::BlockCharges(FiniteVolumeScheme& blocks) : blocks_(blocks) {
  const Hierarchy& grid = blocks.grid();
  const double width = std::ranges::max(grid.lattice.widths(grid.lattice.levels).entry);
  std::vector<Placement> places;
  for (std::size_t index = 0; index < grid.spec.charges.size(); ++index) {
    Placement& place = places.emplace_back(grid.spec, index, [&](int axis, int end) {
      return grid.lattice.boundary[axis][end] == BoundaryKind::open ? std::nullopt
                                                                    : std::optional(width / 2);
    });
    if (!blocks.walls().obstacles.empty()) place_among_obstacles(place, index);
    place.require_ground(grid.spec, index);
    if (!grid.still) place.clear_of_boundary = 0;
  }
  radial_.emplace(grid.spec, grid.mixture, places);
}

void BlockCharges::place_among_obstacles(Placement& place, std::size_t index) const {
  const Obstacles& obstacles = blocks_.walls().obstacles;
  const double radius = radius_of(blocks_.grid().spec.charges[index]);
  const auto refuse = [&](int obstacle) {
    throw InputError(
        fmt::format("charge.{}.center", index),
        fmt::format("the charge, of radius {:.3g} m, overlaps obstacle '{}'. Move it clear, "
                    "or put its centre on a face that lies along the axes",
                    radius, obstacles.list()[obstacle].name));
  };
  Point grounds{};
  for (int k = 0; k < 3; ++k) {
    Point way{};
    way[k] = radius;
    const auto found = obstacles.crossings(place.center, way, -1e-3, 1e-3);
    if (place.inward[k] != 0 || found.empty() || abs(found[0].normal[k]) < 1 - 1e-9) continue;
    const Point off_walls = place.center + (0.01 * radius) * place.inward;
    place.inward[k] = grounds[k] = obstacles.encloses(off_walls + 0.01 * way) ? -1 : 1;
  }
  const Point start = place.center + (0.01 * radius) * place.inward;
  if (const int solid = obstacles.solid_at(start); solid >= 0) refuse(solid);
  IndexBox<3>{{-1, -1, -1}, {2, 2, 2}}.for_each([&](const Index3& step) {
    const Point way =
        make_vec<3>([&](int k) { return step[k] * place.inward[k] < 0 ? 0.0 : step[k]; });
    if (way == Point{}) return;
    for (const Crossing& crossing : obstacles.crossings(start, (radius / norm(way)) * way, 0, 0.98))
      refuse(crossing.obstacle);
  });

  // The ground's own facets, and those under it, do not stop the blast. The top of its sides does.
  const SurfaceMap& map = blocks_.surface_map();
  for (const SurfaceMap::Facet& facet : map.facets()) {
    const Point offset = facet.center - place.center;
    bool hidden = facet.obstacle < 0;
    for (int k = 0; k < 3; ++k) {
      const double height = grounds[k] * offset[k];
      hidden = hidden || (grounds[k] != 0 &&
                          height < (abs(facet.normal[k]) > 0.99 ? 0.01 : -1) * map.spacing());
    }
    if (!hidden)
      place.clear_of_boundary = min(place.clear_of_boundary, norm(offset) - map.spacing());
  }
}

std::vector<GasScheme*> BlockCharges::schemes() {
  return radial_ ? std::vector<GasScheme*>{&blocks_, &*radial_} : std::vector<GasScheme*>{&blocks_};
}

/// Spheres around the disturbed base blocks, with the margin in which a blast overwrites the gas.
std::vector<Sphere> BlockCharges::disturbed_gas() const {
  const BlockLattice& lattice = blocks_.grid().lattice;
  std::vector<Sphere> spheres;
  for (const Block& block : blocks_.grid().levels[0].blocks()) {
    if (block.tally.disturbed == 0) continue;
    const Box box = lattice.bounds(0, lattice.cells_of(0, block.key));
    spheres.push_back({0.5 * (box.min + box.max),
                       norm(box.max - box.min) / 2 + 2 * BlastPainter::margin(lattice)});
  }
  return spheres;
}

double BlockCharges::look_ahead(std::span<const Sphere> nodes, std::span<const Point> gauges) {
  // The gas may see a body as half a cell larger than it is.
  const BlockLattice& lattice = blocks_.grid().lattice;
  std::vector<Sphere> in_the_way = disturbed_gas();
  for (const Sphere& node : nodes)
    in_the_way.push_back({node.center, node.radius + lattice.width(lattice.levels, 0) / 2});
  if (radial_ && radial_->find_room(in_the_way)) return radial_->longest_step(gauges);
  if (radial_) put_on_grid();
  return std::numeric_limits<double>::infinity();
}

void BlockCharges::put_on_grid() {
  const BlockLattice& lattice = blocks_.grid().lattice;
  GasTotals before;
  blocks_.add_totals(before);
  GasTotals blasts;
  radial_->add_totals(blasts);
  BlastPainter painter(blocks_.grid(), blocks_.walls(), radial_->blasts(), !started_);
  const CellPainter painting{[&](const Box& box) { return painter.reaches(box); },
                             [&](const Block& block) { painter.paint(block); }, started_};
  blocks_.paint(painting);
  GasTotals painted;
  blocks_.add_totals(painted);
  if (radial_->is_whole())
    painter.add_more({blasts.mass - (painted.mass - before.mass),
                      blasts.energy - (painted.energy - before.energy)});
  blocks_.repaint(painting);

  carried_ = {.energy_inflow = blasts.energy_inflow, .afterburn_energy = blasts.afterburn_energy};
  for (std::size_t index = 0; index < radial_->blasts().size(); ++index) {
    const RadialBlast& blast = radial_->blasts()[index].gas;
    retaken_steps_ += blast.retaken_steps();
    warn_if_coarse(index, blast.extent(), std::ranges::max(lattice.widths(lattice.levels).entry));
  }
  radial_.reset();
}

void BlockCharges::add_fallbacks(Fallbacks& fallbacks) const {
  fallbacks["retaken_radial_steps"] += retaken_steps_;
  // Every summary with a charge lists the splines' fallbacks too.
  for (const char* kind : {"points_replaced_by_blast", "first_order_products_points"})
    fallbacks[kind] += 0;
}

void BlockCharges::serialize(const Archive& gas_archive) {
  const Archive archive = gas_archive.part("block_charges", 1);
  bool is_radial = radial_.has_value();
  archive.value("radial", is_radial);
  archive.value("started", started_);
  archive.value("energy_inflow", carried_.energy_inflow);
  archive.value("afterburn_energy", carried_.afterburn_energy);
  archive.value("retaken_radial_steps", retaken_steps_);
  archive.lines("warnings", warnings_);
  if (!is_radial) radial_.reset();
  if (radial_) radial_->serialize(gas_archive);
}

}  // namespace shardwave

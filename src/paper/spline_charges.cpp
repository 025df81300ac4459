#include "paper/spline_charges.hpp"

#include "paper/remap.hpp"

namespace shardwave {
namespace {

/// A radial blast stops this many elements short of whatever is in its way.
constexpr double elements_kept_clear = 2;

}  // namespace

SplineCharges::SplineCharges(GridGas<3>& gas, SplineScheme<3>& splines)
    : gas_(gas),
      splines_(splines),
      mixture_{gas.air, products_of(gas.spec.charges.at(0).explosive)},
      fallbacks_{{"retaken_radial_steps", 0},
                 {"points_replaced_by_blast", 0},
                 {"first_order_products_points", 0},
                 {"halved_gas_steps", 0}} {
  std::vector<Placement> places;
  for (std::size_t index = 0; index < gas.spec.charges.size(); ++index) {
    places
        .emplace_back(gas.spec, index,
                      [&](int axis, int end) {
                        const SplineAxis& knots = gas.grid.axes[axis];
                        return elements_kept_clear * knots.width(end * (knots.elements() - 1));
                      })
        .require_ground(gas.spec, index);
  }
  radial_.emplace(gas.spec, mixture_, places);
}

/// Gas on the grid that differs from a blast's ambient air obstructs it too.
std::vector<Sphere> SplineCharges::in_the_way(std::span<const Sphere> nodes) const {
  constexpr double tolerance = 1e-3;
  std::vector<Sphere> spheres(nodes.begin(), nodes.end());
  for (const IndexBox<3>& layer : gas_.active.layers()) {
    layer.for_each([&](const GridIndex<3>& point) {
      const auto state = gas_.conserved(point);
      const auto differs = [&](const RadialScheme::Blast& blast) {
        const MixedState& air = blast.air;
        return abs(state[0] - air[0]) > tolerance * air[0] ||
               abs(state[4] - air[4]) > tolerance * air[4] ||
               norm(vector_part(state)) > tolerance * sqrt(air[0] * air[4]);
      };
      if (std::ranges::any_of(radial_->blasts(), differs))
        spheres.push_back({gas_.grid.position(point)});
    });
  }
  for (Sphere& sphere : spheres)
    sphere.radius += elements_kept_clear * gas_.grid.element_size(sphere.center);
  return spheres;
}

std::vector<GasScheme*> SplineCharges::schemes() {
  if (radial_) return {&splines_, &*radial_};
  if (dense_products_) return {&*dense_products_};
  return {&splines_};
}

double SplineCharges::look_ahead(std::span<const Sphere> nodes, std::span<const Point> gauges) {
  if (radial_ && radial_->find_room(in_the_way(nodes))) return radial_->longest_step(gauges);
  if (radial_) {
    DenseProductsScheme& flow = dense_products_.emplace(gas_, mixture_);
    int index = 0;
    for (const RadialScheme::Blast& blast : radial_->blasts()) put_on_grid(blast, index++, flow);
    radial_->add_fallbacks(fallbacks_);
    radial_.reset();
    after_step();
  }
  return std::numeric_limits<double>::infinity();
}

void SplineCharges::put_on_grid(const RadialScheme::Blast& blast, int index,
                                DenseProductsScheme& flow) {
  const GasGrid<3>& grid = gas_.grid;
  const double extent = blast.gas.extent();
  BlastPlace place{blast.place.center, blast.air, {}};
  if (extent <= blast.place.to_boundary) place.share = blast.place.share();
  fallbacks_["points_replaced_by_blast"] += remap(blast.gas, place, mixture_, grid, flow);
  warn_if_coarse(index, extent, grid.element_size(place.center));
  if (!gas_.exposure) return;
  overlap(points_near(grid, place.center, extent), grid.own)
      .for_each([&](const GridIndex<3>& point) {
        const double radius = norm(grid.position(point) - place.center);
        if (radius > extent) return;
        const RadialBlast::Station so_far = blast.gas.exposure(radius);
        gas_.exposure->add(point, so_far.peak_overpressure, so_far.positive_impulse);
      });
}

void SplineCharges::after_step() {
  if (!dense_products_ || !dense_products_->is_air()) return;
  splines_.restart(dense_products_->box());
  dense_products_->add_fallbacks(fallbacks_);
  energy_inflow_ = dense_products_->energy_inflow();
  dense_products_.reset();
}

void SplineCharges::add_fallbacks(Fallbacks& fallbacks) const {
  for (const auto& [kind, count] : fallbacks_) fallbacks[kind] += count;
  if (dense_products_) splines_.add_fallbacks(fallbacks);
}

void SplineCharges::serialize(const Archive& gas_archive) {
  const Archive archive = gas_archive.part("charges", 1);
  bool is_radial = radial_.has_value();
  bool is_dense = dense_products_.has_value();
  archive.value("radial", is_radial);
  archive.value("dense_products", is_dense);
  archive.value("energy_inflow", energy_inflow_);
  for (auto& [kind, count] : fallbacks_) archive.value(kind, count);
  archive.lines("warnings", warnings_);
  if (!is_radial) radial_.reset();
  if (is_dense && !dense_products_) dense_products_.emplace(gas_, mixture_);
  if (radial_) radial_->serialize(gas_archive);
  if (dense_products_) dense_products_->serialize(gas_archive);
}

}  // namespace shardwave

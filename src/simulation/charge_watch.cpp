#include "simulation/charge_watch.hpp"

#include <fmt/format.h>

#include "gas/equations/jwl.hpp"
#include "model/errors.hpp"

namespace shardwave {

template <int D>
void check_charges_are_clear(const Case& spec, const SolidSolver<D>& solid) {
  const Nodes<D>& nodes = solid.nodes();
  for (std::size_t c = 0; spec.gas && c < spec.gas->charges.size(); ++c) {
    const Charge& charge = spec.gas->charges[c];
    const double radius = radius_of(charge);
    const auto refuse = [&](std::size_t body) {
      throw InputError(fmt::format("charge.{}.center", c),
                       fmt::format("the charge, of radius {:.3g} m, overlaps body '{}'", radius,
                                   spec.bodies[body].name));
    };
    for (std::size_t b = 0; b < nodes.bodies.size(); ++b) {
      for (const int node : nodes.nodes_in(nodes.bodies[b])) {
        const Point offset = charge.center - resized<3>(nodes.position(node));
        const auto half = filled<Point>(nodes.radius[node]);
        if (norm(offset) < radius || contains(Box{-half, half}, offset, 3)) refuse(b);
      }
    }
    for (const Patch& patch : solid.surface().patches().own()) {
      const auto at = corners_of(patch, [&](int i) { return resized<3>(nodes.position(i)); });
      if (norm(charge.center - nearest_on(at, patch.corners, charge.center).position) <
          radius + 0.99 * patch.radius())
        refuse(patch.body);
    }
  }
}

template <int D>
double watch_blasts(const Case& spec, GasSolver& gas, const SolidSolver<D>* solid) {
  std::vector<Sphere> obstacles;
  if (solid != nullptr && gas.blasts_are_radial()) {
    const Nodes<D>& nodes = solid->nodes();
    for (const int node : nodes.nodes_in({0, nodes.slots})) {
      obstacles.push_back(
          {resized<3>(nodes.position(node)), max(nodes.spacing[node] / 2, nodes.radius[node])});
    }
  }
  std::vector<Point> gauges;
  gauges.reserve(spec.gauges.size());
  for (const Probe& gauge : spec.gauges) gauges.push_back(gauge.at);
  for (const LoadPanel& panel : spec.panels) gauges.push_back(panel.center);
  return gas.look_ahead(obstacles, gauges);
}

template void check_charges_are_clear(const Case&, const SolidSolver<2>&);
template void check_charges_are_clear(const Case&, const SolidSolver<3>&);
template double watch_blasts(const Case&, GasSolver&, const SolidSolver<2>*);
template double watch_blasts(const Case&, GasSolver&, const SolidSolver<3>*);

}  // namespace shardwave

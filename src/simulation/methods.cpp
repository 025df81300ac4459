#include "simulation/methods.hpp"

#include "gas/block_gas.hpp"
#include "gas/common/graded_edges.hpp"
#include "gas/finite_volume/block_memory.hpp"
#include "loading/surface/surface_coupling.hpp"
#include "paper/make_volume_coupling.hpp"
#include "paper/spline_gas.hpp"

namespace shardwave {

template <int D>
std::unique_ptr<GasSolver> make_gas(const GasSpec& spec, const TimeSpec& time) {
  if (spec.scheme == GasMethod::finite_volume) return std::make_unique<BlockGas>(spec, time, D);
  return std::make_unique<SplineGas<D>>(spec, time);
}

/// The case reader pairs the surface coupling with finite volumes, and the others with splines.
template <int D>
std::unique_ptr<Loading> make_coupling(const Case& spec, GasSolver& gas, SolidSolver<D>& solid) {
  if (spec.coupling.method == CouplingMethod::surface)
    return std::make_unique<SurfaceCoupling<D>>(spec, dynamic_cast<BlockGas&>(gas).blocks(), solid);
  return make_volume_coupling(spec.coupling, dynamic_cast<SplineGas<D>&>(gas).on_grid(), solid);
}

template <int D>
double gas_bytes(const Case& spec, const GasSpec& gas) {
  const double own = gas.scheme == GasMethod::finite_volume
                         ? base_grid_bytes(gas, D, spec.time.expected_end(), spec.output.frames > 0)
                         : SplineGas<D>::memory_bytes(gas);
  return own + (spec.bodies.empty() ? 0 : coupling_bytes<D>(0, count_elements(gas, D)));
}

template <int D>
double coupled_node_bytes() {
  return coupling_bytes<D>(1, 0);
}

template std::unique_ptr<GasSolver> make_gas<2>(const GasSpec&, const TimeSpec&);
template std::unique_ptr<Loading> make_coupling(const Case&, GasSolver&, SolidSolver<2>&);
template double gas_bytes<2>(const Case&, const GasSpec&);
template double coupled_node_bytes<2>();
template std::unique_ptr<GasSolver> make_gas<3>(const GasSpec&, const TimeSpec&);
template std::unique_ptr<Loading> make_coupling(const Case&, GasSolver&, SolidSolver<3>&);
template double gas_bytes<3>(const Case&, const GasSpec&);
template double coupled_node_bytes<3>();

}  // namespace shardwave

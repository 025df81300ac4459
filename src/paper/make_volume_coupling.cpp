#include "paper/make_volume_coupling.hpp"

#include "paper/coupling/penalty/explicit_penalty.hpp"
#include "paper/coupling/projected/projected_coupling.hpp"
#include "paper/coupling/strong/strong_coupling.hpp"

namespace shardwave {
namespace {

template <template <int> class Method, int D>
std::unique_ptr<Loading> make_penalty(const CouplingSpec& spec, GridGas<D>& gas,
                                      SolidSolver<D>& solid) {
  if (spec.implicit) return std::make_unique<Method<D>>(spec, gas, solid);
  return std::make_unique<ExplicitPenalty<Method, D>>(spec, gas, solid);
}

}  // namespace

template <int D>
std::unique_ptr<Loading> make_volume_coupling(const CouplingSpec& spec, GridGas<D>& gas,
                                              SolidSolver<D>& solid) {
  std::unique_ptr<Loading> coupling;
  if (spec.method == CouplingMethod::strong) {
    coupling = std::make_unique<StrongCoupling<D>>(spec, gas, solid);
  } else if (spec.method == CouplingMethod::projected) {
    coupling = make_penalty<ProjectedCoupling>(spec, gas, solid);
  } else {
    coupling = make_penalty<PenaltyCoupling>(spec, gas, solid);
  }
  // This locates the nodes on the grid, which the coupling's step limit needs.
  coupling->begin_step(0);
  return coupling;
}

template <int D>
double coupling_bytes(double nodes, double elements) {
  // A node's stencil, place and vectors, and its share of the patches of a cell of 2ᴰ nodes.
  constexpr double node_bytes =
      8 * (3 * D + 3 * D + 3) + 4 * D + patch_size<D> * (8.0 * D + 8) / (1 << D);
  return nodes * node_bytes + elements * sizeof(int);
}

template std::unique_ptr<Loading> make_volume_coupling(const CouplingSpec&, GridGas<2>&,
                                                       SolidSolver<2>&);
template double coupling_bytes<2>(double, double);
template std::unique_ptr<Loading> make_volume_coupling(const CouplingSpec&, GridGas<3>&,
                                                       SolidSolver<3>&);
template double coupling_bytes<3>(double, double);

}  // namespace shardwave

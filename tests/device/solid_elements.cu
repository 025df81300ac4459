/// The laws and the elements of the solid, as kernels would call them. scripts/check-device
/// compiles this. The solid is in double precision, whatever the gas is in.
#include "materials/interface/interface_law.hpp"
#include "solid/elements/beam/beam_element.hpp"
#include "solid/elements/peridynamic/pair_update.hpp"
#include "solid/elements/shell/shell_element.hpp"

namespace shardwave {

/// Each thread steps one shell, whose rows lie `count` apart.
template <bool slips>
__global__ void step_shells(LayupView layup, const NodeStep* steps, const Vec<int, 4>* corners,
                            double* state, int count, double dt, Vec<Point, 4>* forces) {
  const auto gather = [&](Point NodeStep::*part) {
    return make_vec<4>([&](int c) { return steps[corners[threadIdx.x][c]].*part; });
  };
  ShellElement<double, slips> element(layup, {state + threadIdx.x, count},
                                      gather(&NodeStep::position));
  Vec<Point, 4>* own = forces + 3 * threadIdx.x;
  own[0] = gather(&NodeStep::displacement);
  own[1] = gather(&NodeStep::rotation);
  own[2] = gather(&NodeStep::slip);
  element.advance(own[0], own[1], own[2], dt);
}

template __global__ void step_shells<false>(LayupView, const NodeStep*, const Vec<int, 4>*, double*,
                                            int, double, Vec<Point, 4>*);
template __global__ void step_shells<true>(LayupView, const NodeStep*, const Vec<int, 4>*, double*,
                                           int, double, Vec<Point, 4>*);

__global__ void step_beams(FibreSection section, BeamState* states, double* fibres, int values,
                           const NodeStep* steps, double dt, BeamResponse* responses) {
  const unsigned n = threadIdx.x;
  responses[n] =
      advance_beam(section, states[n], fibres + n * values, steps[n], steps[n + 1], false, dt);
}

/// Each thread takes one pair of nodes through a step.
__global__ void step_pairs(MaterialLaw law, const Point* bonds, const PairField<double, 3>* fields,
                           MaterialPoint<double, 3>* points, double* variables, int count,
                           double dt, PairPull<double, 3>* pulls) {
  const unsigned n = threadIdx.x;
  PairMotion<double, 3> motion;
  find_motion(
      true, bonds[n], [&](int k) { return fields[6 * n + k]; },
      [&](int k) { return fields[6 * n + 3 + k]; }, 0, motion);
  const auto trial =
      law.predict(points[n], motion.step, law.prepare(points[n].stress, motion.step));
  const PairLoad<double, 3> load = advance_pair(law, 1.0, motion, trial, dt, true, points[n],
                                                NodeView<double>{variables + n, count});
  for (int k = 0; k < 3; ++k) pulls[3 * n + k] = find_pull(motion, load.half, k);
}

template <class Law>
__global__ void stretch_links(const Law* laws, const Point* gaps, InterfaceStiffness stiffness,
                              InterfaceState* states, InterfaceResponse* responses) {
  const unsigned n = threadIdx.x;
  responses[n] = laws[n].respond(gaps[n], stiffness, states[n]);
}

template __global__ void stretch_links(const DuctileJoint*, const Point*, InterfaceStiffness,
                                       InterfaceState*, InterfaceResponse*);
template __global__ void stretch_links(const BarBond*, const Point*, InterfaceStiffness,
                                       InterfaceState*, InterfaceResponse*);

}  // namespace shardwave

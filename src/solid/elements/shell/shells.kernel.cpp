#include "math/target.hpp"
#include "solid/elements/shell/shell_element.hpp"
#include "solid/elements/shell/shell_kernel.hpp"

namespace shardwave {
namespace {

template <class Real>
SHARDWAVE_INLINE Vec<Vec<Real, 3>, 4> gather_corners(const NodeStep* steps,
                                                     const std::array<int, 4>* corners,
                                                     Point NodeStep::*part) {
  return make_vec<4>([&](int c) {
    return make_vec<3>([&](int k) {
      double lane[lanes<Real>];
#pragma GCC unroll 8
      for (int n = 0; n < lanes<Real>; ++n) lane[n] = (steps[corners[n][c]].*part)[k];
      return load<Real>(lane);
    });
  });
}

template <class Real, bool slips>
SHARDWAVE_INLINE ShellTally step_run(const ShellRun& run, double dt) {
  using Field = Vec<Vec<Real, 3>, 4>;
  Real work(0);
  Real hourglass_work(0);
  Real highest(0);
  Real squared_tilt(0);
  for (int e = 0; e < run.blocks * block_size; e += lanes<Real>) {
    const std::ptrdiff_t block = e / block_size * block_size;
    const NodeView<Real> rows{run.state + block * run.layup.rows + e % block_size, block_size};
    // Prefetches the rows of the next block, a share of them with each pack.
    const double* ahead = run.state + (block + block_size) * run.layup.rows;
    for (int row = e % block_size / lanes<Real>; row < run.layup.rows;
         row += block_size / lanes<Real>)
      __builtin_prefetch(ahead + row * block_size, 1);
    const auto gather = [&](Point NodeStep::*part) {
      return gather_corners<Real>(run.steps, run.corners + e, part);
    };
    ShellElement<Real, slips> element(run.layup, rows, gather(&NodeStep::position));
    Field displacement = gather(&NodeStep::displacement);
    Field rotation = gather(&NodeStep::rotation);
    Field slip = slips ? gather(&NodeStep::slip) : filled<Field>(0);
    element.advance(displacement, rotation, slip, dt);
    const NodeView<Real> forces{run.forces + block * 4 * corner_values + e % block_size,
                                block_size};
#pragma GCC unroll 4
    for (int c = 0; c < 4; ++c) {
      forces.set(c * corner_values, displacement[c]);
      forces.set(c * corner_values + 3, rotation[c]);
      if constexpr (slips) forces.set(c * corner_values + 6, slip[c]);
    }
    const auto in_use = rows.get(ShellRow::in_use) > Real(0);
    work += select(in_use, element.work, Real(0));
    hourglass_work += select(in_use, element.hourglass_work, Real(0));
    highest = max(highest, select(in_use, element.highest, Real(0)));
    squared_tilt = max(squared_tilt, element.squared_tilt());
  }
  return {sum_of_lanes(work), sum_of_lanes(hourglass_work), max_of_lanes(highest),
          max_of_lanes(squared_tilt)};
}

template <class Real>
SHARDWAVE_KERNEL ShellTally step_shells(const ShellRun& run, double dt) {
  [[maybe_unused]] const FlushDenormals flush;
  return run.layup.slip_shear > 0 ? step_run<Real, true>(run, dt) : step_run<Real, false>(run, dt);
}

}  // namespace

template <Isa isa>
ShellKernel make_shell_kernel() {
  return step_shells<Wide>;
}

template ShellKernel make_shell_kernel<this_isa>();

}  // namespace shardwave

/// The vector kernel that advances blocks of shell elements.
#pragma once

#include "math/isa.hpp"
#include "solid/elements/shell/layup.hpp"
#include "solid/nodes/nodes.hpp"

namespace shardwave {

/// What an element gives each corner: a force, a moment and a moment against slip.
inline constexpr int corner_values = 9;

/// Consecutive blocks of elements. Each row of a block has one value for each of its elements.
struct ShellRun {
  LayupView layup;
  const NodeStep* steps;
  /// For each element, the primary nodes at its corners.
  const std::array<int, 4>* corners;
  double* state;
  double* forces;
  int blocks;
};

struct ShellTally {
  double work = 0;
  double hourglass_work = 0;
  /// The square of the highest frequency.
  double highest = 0;
  /// The largest ShellElement::squared_tilt.
  double squared_tilt = 0;
};

using ShellKernel = ShellTally (*)(const ShellRun& run, double dt);

template <Isa isa>
ShellKernel make_shell_kernel();

}  // namespace shardwave

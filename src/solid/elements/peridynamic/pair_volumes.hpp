/// The volume that each pair stands for: W_ij = a_i a_j V_i V_j ω (1/w_i + 1/w_j), w_i = Σ_j ω V_j.
///
/// A pair samples the strain at its midpoint, and midpoints crowd away from a surface, so that with
/// a = 1 a thin body bends too easily. The scales a make Σ W e(midpoint) the integral of any
/// quadratic e over the body.
#pragma once

#include <span>
#include <vector>

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

/// Both functions are collective. `scales` includes the ghosts.
template <int D>
void set_pair_volumes(Bonds<D>& bonds, std::span<const double> scales);

/// Finds the scales, and sets the volumes with them.
template <int D>
std::vector<double> fit_pair_volumes(Bonds<D>& bonds);

}  // namespace shardwave

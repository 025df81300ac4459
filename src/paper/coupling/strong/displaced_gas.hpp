/// For strong coupling: the gas's momentum terms over the solid, which the paper's (20) takes away,
/// with the nodes as quadrature
/// points.
///
///   φ_A = Σ_P N_A V_P / ∫N_A,   G_A = Σ_P V_P (∇N_A · ((p − p₀) I − τ) − N_A ρ v·∇v)
///
/// Pressure counts from the ambient p₀, in which a body is free of stress.
#pragma once

#include <span>
#include <vector>

#include "paper/coupling/volume/transfer.hpp"

namespace shardwave {

/// `state` holds p − p₀ and ρ of each control point. Returns G_A.
template <int D>
std::vector<Vec<double, D>> force_of_displaced_gas(Transfer<D>& transfer, const Nodes<D>& nodes,
                                                   std::span<const Vec<double, D>> state,
                                                   std::span<const Vec<double, D>> velocity,
                                                   double viscosity);

}  // namespace shardwave

/// Gives each pair of a material with a fracture energy G its strength and toughness.
///
/// A crack breaks the pairs that cross it. Their volume per area of crack, averaged over its
/// directions n, is the width of the band, w = Σ_j W_ij ⟨|ξ · n|⟩ / 2 V_i, and so g = G / w.
#pragma once

#include <optional>
#include <string>

#include "solid/elements/peridynamic/bonds.hpp"

namespace shardwave {

/// Collective, for the pairs that a part holds. Returns a warning if they are too far apart for the
/// material's strength, which is then lowered.
template <int D>
std::optional<std::string> set_crack_bands(Bonds<D>& bonds, int part, const Material& material);

}  // namespace shardwave

/// The influence ω of a bond: cubic B-splines that fall to zero at the horizon δ.
#pragma once

#include "math/tensor.hpp"
#include "model/solid_spec.hpp"

namespace shardwave {

/// The cubic B-spline at z, which is a distance divided by δ.
template <class Real>
SHARDWAVE_INLINE Real cubic_spline(const Real& z) {
  const Real outer = max(Real(1) - z, Real(0));
  const Real inner = max(Real(0.5) - z, Real(0));
  return Real(4.0 / 3) * (outer * outer * outer - Real(4) * inner * inner * inner);
}

struct Influence {
  /// The horizon δ, in node spacings.
  double horizon = 0;
  Support support = Support::box;

  /// `spacing` is the mean spacing of the bond's two nodes.
  template <class Real, int D>
  SHARDWAVE_INLINE Real operator()(const Vec<Real, D>& bond, const Real& spacing) const {
    const Real scale = Real(1) / (horizon * spacing);
    if (support == Support::sphere) return cubic_spline(scale * norm(bond));
    Real influence = cubic_spline(scale * abs(bond[0]));
    for (int k = 1; k < D; ++k) influence *= cubic_spline(scale * abs(bond[k]));
    return influence;
  }
};

}  // namespace shardwave

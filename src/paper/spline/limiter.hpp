/// Keeps density and internal energy positive, after Hu, Adams and Shu (J. Comput. Phys. 242,
/// 2013).
///
/// A step is first taken unlimited. At each point that then lies below its floor, the faces' fluxes
/// are blended toward the Rusanov flux of Uⁿ just far enough to lift it. That may push a neighbour
/// below its floor, so it is iterated.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "paper/boundaries/boundaries.hpp"
#include "paper/spline/pass.hpp"

namespace shardwave {

template <int D>
struct LimiterResult {
  std::int64_t limited_faces = 0;
  /// The largest signal_rate of the points that it looked at.
  double fastest = 0;
  /// It is set if even the Rusanov flux could not keep this point positive.
  std::optional<GridIndex<D>> failure;
};

/// Collective. Repairs `pass.after`. The result does not depend on the order of `troubled`.
template <int D>
LimiterResult<D> limit_step(const Pass<D>& pass, const GasGrid<D>& grid,
                            const Boundaries<D>& boundaries, std::vector<GridIndex<D>> troubled,
                            ActiveRegion<D>& active);

}  // namespace shardwave

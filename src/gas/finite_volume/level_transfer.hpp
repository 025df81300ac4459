/// Prolongation and restriction between a `coarse` level and the next, `fine` one. Both conserve
/// mass, momentum and energy.
#pragma once

#include "gas/finite_volume/level.hpp"

namespace shardwave {

/// Gives a new block its parent's gas and exposure.
void prolong(const BlockFormat& format, const LevelView& coarse, const LevelView& fine,
             const Block& child);

/// Interpolates planes of ghost cells across `axis` for the fine block at `key`, from the coarse
/// block `source`. There are `count` planes from the fine index `first` on, and they lie in one
/// plane of `source`. `progress` is the share of the coarse level's step that has passed.
void interpolate_planes(const BlockFormat& format, const LevelView& coarse, const Block& source,
                        const Index3& key, int axis, int first, int count, double progress,
                        std::byte* planes);

/// These two put a block's means into its parent.
void restrict_state(const BlockFormat& format, const LevelView& coarse, const LevelView& fine,
                    const Block& child);
void restrict_exposure(const BlockFormat& format, const LevelView& coarse, const LevelView& fine,
                       const Block& child);

}  // namespace shardwave

/// Scans all frames to choose the view and the colour scales that their pictures share.
#pragma once

#include <functional>

#include "render/section_view.hpp"

namespace shardwave {

/// Colours run from 0 to `top`.
struct ColourScale {
  double top = 1;
  /// Whether some value lies above the top.
  bool exceeded = false;
};

struct Survey {
  CutPlane cut;
  /// The part of space that the section view shows.
  Box window;
  /// The bounds of the bodies over all frames. Dust, meaning nodes that have lost nearly all their
  /// bonds, is left out.
  Box solid_bounds;
  ColourScale gas;
  ColourScale solid;
};

Survey survey_frames(const Case& spec, int frames, const std::function<Snapshot(int)>& snapshot_of);

}  // namespace shardwave

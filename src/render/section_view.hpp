/// The flat view: all of a 2D case, or a cut through a 3D one.
#pragma once

#include "render/canvas.hpp"
#include "render/cut.hpp"
#include "render/snapshot.hpp"

namespace shardwave {

struct SectionView {
  CutPlane cut;
  /// The part of space that fills `pixels`.
  Box window;
  PixelBox pixels;

  /// Returns the position on the canvas of a point, projected onto the cut.
  PixelPoint project(const Point& point) const;

  void draw_axes(Canvas& canvas, int dimension) const;
  /// `top` is the value at the end of the colour map.
  void draw_gas(Canvas& canvas, const Snapshot& snapshot, double top) const;
  void draw_elements(Canvas& canvas, const Snapshot& snapshot, const Palette& palette,
                     double top) const;
  void draw_solid(Canvas& canvas, const Snapshot& snapshot, const Palette& palette,
                  double top) const;
};

}  // namespace shardwave

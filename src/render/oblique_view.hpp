/// The bodies of a 3D case, seen from above one corner with z up, and lit to show their shape.
#pragma once

#include "render/canvas.hpp"
#include "render/snapshot.hpp"

namespace shardwave {

class ObliqueView {
 public:
  /// Fits `bounds` into `pixels`, with room around it for labels.
  ObliqueView(const Box& bounds, const PixelBox& pixels);

  /// Returns the position of a point on the canvas.
  PixelPoint on_canvas(const Point& point) const;

  /// Draws the far edges of the bounds, and labels three of them with their lengths.
  void draw_axes(Canvas& canvas) const;
  /// `top` is the value at the end of the colour map.
  void draw_solid(Canvas& canvas, const Snapshot& snapshot, const Palette& palette,
                  double top) const;

 private:
  /// Returns a point's position right and down from the corner of `pixels_`, and away from the
  /// viewer, all in pixels.
  Point project(const Point& point) const;
  /// Bit i of `corner` picks the upper end of axis i. The result is on the canvas.
  Point project_corner(int corner) const;

  Box bounds_;
  PixelBox pixels_;
  /// The scale, in pixels per metre.
  double scale_;
};

}  // namespace shardwave

/// Named points on a picture.
#pragma once

#include <array>
#include <functional>
#include <string>
#include <vector>

#include "render/canvas.hpp"
#include "render/scene.hpp"

namespace shardwave {

/// Draws a red diamond for a charge, a disc for a gauge, or a square for a tracker.
void draw_symbol(Canvas& canvas, MarkKind kind, const PixelPoint& at, const Palette& palette);

/// `project` gives a point's place in pixels. A name that finds no free room beside its mark is
/// left out.
void draw_marks(Canvas& canvas, const std::vector<Mark>& marks, const Palette& palette,
                const std::function<PixelPoint(const Point&)>& project);

}  // namespace shardwave

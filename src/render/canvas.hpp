/// A picture on which Cairo draws lines, shapes and text.
///
/// Each pixel is an index into a Palette, because such a PNG is several times smaller and quicker
/// to write than one in true colour. Cairo takes the pixels as an 8-bit alpha surface.
#pragma once

#include <array>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "render/palette.hpp"

using cairo_t = struct _cairo;

namespace shardwave {

/// A position (x, y) in pixels, from the top left corner of the picture.
using PixelPoint = std::array<double, 2>;

/// A rectangle in pixels, from the top left corner of the picture.
struct PixelBox {
  int left = 0;
  int top = 0;
  int width = 0;
  int height = 0;

  int right() const { return left + width; }
  int bottom() const { return top + height; }
};

struct TextStyle {
  /// The height of a line, in pixels.
  float size = 15;
  /// Which part of the text lies at the point given: 0 its start, 0.5 its middle, 1 its end.
  float anchor = 0.5F;
  /// Whether the text reads from the bottom up.
  bool upright = false;
};

class Canvas {
 public:
  Canvas(int width, int height);

  int width() const { return width_; }
  int height() const { return height_; }
  Colour* row(int y) { return &pixels_[static_cast<std::size_t>(y) * stride_]; }

  void fill(const PixelBox& box, Colour colour);
  void fill_polygon(std::span<const PixelPoint> corners, Colour colour);
  void fill_disc(const PixelPoint& centre, double radius, Colour colour);
  /// Draws a frame one pixel wide, just outside the box.
  void outline(const PixelBox& box, Colour colour);
  /// Draws an opaque line with square ends, of which only the part `within` a box shows.
  void thick_line(const PixelBox& within, const PixelPoint& from, const PixelPoint& to, int width,
                  Colour colour);

  /// Thin lines and text are antialiased in the palette's greys, so they show only on the paper and
  /// on each other. `darkness` runs from 0 for white to 1 for black.
  void line(const PixelPoint& from, const PixelPoint& to, float darkness);
  /// Draws UTF-8 text on the baseline through (x, y).
  void text(std::string_view text, double x, double y, const TextStyle& style);

  std::string encode_png(const Palette& palette) const;

 private:
  /// Lets `draw` paint in one colour. There is no antialiasing, which would blend palette indices.
  void paint(Colour colour, const std::function<void(cairo_t*)>& draw);
  /// Lets `draw` paint with antialiasing inside `box`, and darkens the greys there by its coverage.
  void darken(const PixelBox& box, float darkness, const std::function<void(cairo_t*)>& draw);

  int width_;
  int height_;
  /// The bytes from one row to the next, which Cairo needs to be a multiple of four.
  int stride_;
  std::vector<Colour> pixels_;
};

}  // namespace shardwave

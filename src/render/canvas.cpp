#include "render/canvas.hpp"

#include <png.h>
#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <csetjmp>
#include <numbers>

#include "model/errors.hpp"
#include "render/cairo_context.hpp"
#include "render/font.hpp"

namespace shardwave {
namespace {

void append_png_bytes(png_structp png, png_bytep bytes, std::size_t size) {
  static_cast<std::string*>(png_get_io_ptr(png))
      ->append(reinterpret_cast<const char*>(bytes), size);
}

/// libpng reports an error by jumping back here, so this function owns nothing.
bool write_indexed_png(png_structp png, png_infop info, const Colour* pixels, int width, int height,
                       int stride, const Palette& palette) {
  if (setjmp(png_jmpbuf(png)) != 0) return false;
  png_set_IHDR(png, info, width, height, 8, PNG_COLOR_TYPE_PALETTE, PNG_INTERLACE_NONE,
               PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
  png_set_PLTE(png, info, reinterpret_cast<png_const_colorp>(palette.colours().data()),
               static_cast<int>(palette.colours().size()));
  // The difference between a row and the one above is mostly runs of zeros, which compress quickly.
  png_set_filter(png, 0, PNG_FILTER_UP);
  png_set_compression_strategy(png, Z_RLE);
  png_write_info(png, info);
  for (int y = 0; y < height; ++y) png_write_row(png, pixels + y * stride);
  png_write_end(png, info);
  return true;
}

}  // namespace

Canvas::Canvas(int width, int height)
    : width_(width),
      height_(height),
      stride_(cairo_format_stride_for_width(CAIRO_FORMAT_A8, width)),
      pixels_(static_cast<std::size_t>(stride_) * height, Palette::paper) {}

void Canvas::paint(Colour colour, const std::function<void(cairo_t*)>& draw) {
  const CairoContext cairo = make_cairo_context(pixels_.data(), width_, height_, stride_);
  cairo_set_antialias(cairo.get(), CAIRO_ANTIALIAS_NONE);
  cairo_set_operator(cairo.get(), CAIRO_OPERATOR_SOURCE);
  cairo_set_source_rgba(cairo.get(), 0, 0, 0, colour / 255.0);
  draw(cairo.get());
}

void Canvas::darken(const PixelBox& box, float darkness,
                    const std::function<void(cairo_t*)>& draw) {
  const int left = std::clamp(box.left, 0, width_);
  const int top = std::clamp(box.top, 0, height_);
  Canvas coverage(std::clamp(box.right(), left, width_) - left,
                  std::clamp(box.bottom(), top, height_) - top);
  if (coverage.pixels_.empty()) return;
  const CairoContext cairo =
      make_cairo_context(coverage.row(0), coverage.width_, coverage.height_, coverage.stride_);
  cairo_translate(cairo.get(), -left, -top);
  draw(cairo.get());
  for (int y = 0; y < coverage.height_; ++y) {
    for (int x = 0; x < coverage.width_; ++x) {
      // The greys come first in the palette, lightest first, so the larger index is the darker.
      Colour& pixel = row(top + y)[left + x];
      pixel = std::max(pixel, Palette::grey(darkness * coverage.row(y)[x] / 255));
    }
  }
}

void Canvas::fill(const PixelBox& box, Colour colour) {
  // A crack map fills a box for each node, and a Cairo context for each would take longer than
  // this.
  const int left = std::clamp(box.left, 0, width_);
  const int count = std::min(box.right(), width_) - left;
  for (int y = std::max(box.top, 0); y < std::min(box.bottom(), height_); ++y)
    std::fill_n(row(y) + left, count, colour);
}

void Canvas::fill_polygon(std::span<const PixelPoint> corners, Colour colour) {
  paint(colour, [&](cairo_t* cairo) {
    for (const auto& [x, y] : corners) cairo_line_to(cairo, x, y);
    cairo_fill(cairo);
  });
}

void Canvas::fill_disc(const PixelPoint& centre, double radius, Colour colour) {
  paint(colour, [&](cairo_t* cairo) {
    cairo_arc(cairo, centre[0], centre[1], radius, 0, 2 * std::numbers::pi);
    cairo_fill(cairo);
  });
}

void Canvas::outline(const PixelBox& box, Colour colour) {
  paint(colour, [&](cairo_t* cairo) {
    cairo_rectangle(cairo, box.left - 0.5, box.top - 0.5, box.width + 1, box.height + 1);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
  });
}

void Canvas::thick_line(const PixelBox& within, const PixelPoint& from, const PixelPoint& to,
                        int width, Colour colour) {
  // Cairo's fixed-point coordinates overflow at 2²³ pixels, which a far fragment can pass.
  constexpr double farthest = 1 << 22;
  for (const double coordinate : {from[0], from[1], to[0], to[1]}) {
    if (!(std::abs(coordinate) < farthest)) return;
  }
  paint(colour, [&](cairo_t* cairo) {
    // A line along the edge of the box keeps its full width.
    const int margin = width / 2;
    cairo_rectangle(cairo, within.left - margin, within.top - margin, within.width + 2 * margin + 1,
                    within.height + 2 * margin + 1);
    cairo_clip(cairo);
    cairo_move_to(cairo, from[0], from[1]);
    // Cairo draws nothing for a line of no length, such as a beam that is seen end on.
    constexpr double least_length = 0.01;
    const bool is_point = std::hypot(to[0] - from[0], to[1] - from[1]) < least_length;
    cairo_line_to(cairo, is_point ? from[0] + least_length : to[0], is_point ? from[1] : to[1]);
    cairo_set_line_width(cairo, width);
    cairo_set_line_cap(cairo, CAIRO_LINE_CAP_SQUARE);
    cairo_stroke(cairo);
  });
}

void Canvas::line(const PixelPoint& from, const PixelPoint& to, float darkness) {
  const auto [left, right] = std::minmax({static_cast<int>(from[0]), static_cast<int>(to[0])});
  const auto [top, bottom] = std::minmax({static_cast<int>(from[1]), static_cast<int>(to[1])});
  darken({left - 1, top - 1, right - left + 3, bottom - top + 3}, darkness, [&](cairo_t* cairo) {
    cairo_move_to(cairo, from[0], from[1]);
    cairo_line_to(cairo, to[0], to[1]);
    cairo_set_line_width(cairo, 1);
    cairo_stroke(cairo);
  });
}

void Canvas::text(std::string_view text, double x, double y, const TextStyle& style) {
  const auto pixel = [](double place) { return static_cast<int>(std::lround(place)); };
  const float width = text_width(text, style.size);
  // Starting on a whole pixel keeps the stems of the letters sharp.
  const int start = pixel(-style.anchor * width);
  // No glyph reaches farther than the height of a line from the baseline, or from its ends.
  const int reach = pixel(style.size);
  const int length = pixel(width) + 2 * reach;
  const PixelBox box =
      style.upright
          ? PixelBox{pixel(x) - reach, pixel(y) - start + reach - length, 2 * reach, length}
          : PixelBox{pixel(x) + start - reach, pixel(y) - reach, length, 2 * reach};
  darken(box, 1, [&](cairo_t* cairo) {
    cairo_translate(cairo, pixel(x), pixel(y));
    if (style.upright) cairo_rotate(cairo, -std::numbers::pi / 2);
    cairo_translate(cairo, start, 0);
    add_text_path(cairo, text, style.size);
    cairo_fill(cairo);
  });
}

std::string Canvas::encode_png(const Palette& palette) const {
  std::string bytes;
  png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, nullptr, nullptr, nullptr);
  png_infop info = png_create_info_struct(png);
  png_set_write_fn(png, &bytes, append_png_bytes, [](png_structp) {});
  const bool encoded = info != nullptr && write_indexed_png(png, info, pixels_.data(), width_,
                                                            height_, stride_, palette);
  png_destroy_write_struct(&png, &info);
  if (!encoded) throw OutputError("cannot encode a picture as PNG");
  return bytes;
}

}  // namespace shardwave

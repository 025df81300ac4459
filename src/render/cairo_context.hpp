/// A Cairo drawing context over 8-bit pixels.
#pragma once

#include <cairo.h>

#include <cstdint>
#include <memory>

namespace shardwave {

using CairoContext = std::unique_ptr<cairo_t, void (*)(cairo_t*)>;

/// The pixels must outlive the context. With none, it can only measure text.
inline CairoContext make_cairo_context(std::uint8_t* pixels = nullptr, int width = 0,
                                       int height = 0, int stride = 0) {
  cairo_surface_t* surface =
      cairo_image_surface_create_for_data(pixels, CAIRO_FORMAT_A8, width, height, stride);
  CairoContext context(cairo_create(surface), cairo_destroy);
  cairo_surface_destroy(surface);  // The context holds its own reference.
  return context;
}

}  // namespace shardwave

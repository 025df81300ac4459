/// Measures and outlines text, with Cairo and FreeType.
///
/// The font is the DejaVu Sans that is built into the program, and is not hinted. So pictures do
/// not depend on the machine's fonts or their settings. Text is UTF-8, and `size` is the height of
/// a line in pixels.
#pragma once

#include <string>
#include <string_view>

#include "render/canvas.hpp"

namespace shardwave {

/// Adds the outlines of the text to Cairo's path, with the start of its baseline at the origin.
void add_text_path(cairo_t* cairo, std::string_view text, float size);

float text_width(std::string_view text, float size);

/// Cuts the text off with an ellipsis if it is wider than `width`.
std::string shorten_to_fit(std::string_view text, float size, float width);

}  // namespace shardwave

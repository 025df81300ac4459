#include "render/font.hpp"

#include <cairo-ft.h>

#include <algorithm>
#include <mutex>

#include "assets/assets.hpp"
#include "model/errors.hpp"
#include "render/cairo_context.hpp"

namespace shardwave {
namespace {

/// It is loaded once and never freed, since Cairo's caches refer to it until the program ends.
struct PictureFont {
  PictureFont() {
    const std::string_view file = asset::font();
    if (FT_Init_FreeType(&library) != 0 ||
        FT_New_Memory_Face(library, reinterpret_cast<const FT_Byte*>(file.data()), std::ssize(file),
                           0, &outlines) != 0)
      throw OutputError("cannot load the font of the pictures");
    face = cairo_ft_font_face_create_for_ft_face(outlines, FT_LOAD_NO_HINTING);
    cairo_font_options_set_hint_style(options, CAIRO_HINT_STYLE_NONE);
    cairo_font_options_set_hint_metrics(options, CAIRO_HINT_METRICS_OFF);
  }

  FT_Library library = nullptr;
  FT_Face outlines = nullptr;
  cairo_font_face_t* face = nullptr;
  cairo_font_options_t* options = cairo_font_options_create();
  /// A FreeType face may be used by one thread at a time.
  std::mutex mutex;
};

/// Selects the font in a context, and returns the lock under which it may be used.
std::unique_lock<std::mutex> select_font(cairo_t* cairo, float size) {
  static PictureFont font;
  std::unique_lock lock(font.mutex);
  cairo_set_font_face(cairo, font.face);
  cairo_set_font_options(cairo, font.options);
  // Cairo's size is that of the em square, which is less than the height of a line.
  const FT_FaceRec& metrics = *font.outlines;
  cairo_set_font_size(cairo, size * metrics.units_per_EM / (metrics.ascender - metrics.descender));
  return lock;
}

/// Control characters, such as a line break in a title, have no glyph and are shown as spaces.
std::string on_one_line(std::string_view text) {
  std::string line(text);
  std::ranges::replace_if(
      line, [](unsigned char byte) { return byte < ' '; }, ' ');
  return line;
}

}  // namespace

void add_text_path(cairo_t* cairo, std::string_view text, float size) {
  const auto lock = select_font(cairo, size);
  cairo_move_to(cairo, 0, 0);
  cairo_text_path(cairo, on_one_line(text).c_str());
}

float text_width(std::string_view text, float size) {
  const CairoContext cairo = make_cairo_context();
  const auto lock = select_font(cairo.get(), size);
  cairo_text_extents_t extents{};
  cairo_text_extents(cairo.get(), on_one_line(text).c_str(), &extents);
  return static_cast<float>(extents.x_advance);
}

std::string shorten_to_fit(std::string_view text, float size, float width) {
  if (text_width(text, size) <= width) return std::string(text);
  std::string shortened = "…";
  for (std::size_t end = 1; end < text.size(); ++end) {
    const bool inside_a_character = (text[end] & 0xC0) == 0x80;
    if (inside_a_character) continue;
    std::string longer = std::string(text.substr(0, end)) + "…";
    if (text_width(longer, size) > width) break;
    shortened = std::move(longer);
  }
  return shortened;
}

}  // namespace shardwave

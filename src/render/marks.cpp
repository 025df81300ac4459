#include "render/marks.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "render/font.hpp"
#include "render/layout.hpp"

namespace shardwave {
namespace {

bool boxes_overlap(const PixelBox& a, const PixelBox& b) {
  return a.left < b.right() && b.left < a.right() && a.top < b.bottom() && b.top < a.bottom();
}

/// Fills the shape of a symbol, with its outline moved outward by `grown` pixels.
void fill_symbol(Canvas& canvas, MarkKind kind, const PixelPoint& centre, double grown,
                 Colour colour) {
  const auto [x, y] = centre;
  if (kind == MarkKind::gauge) return canvas.fill_disc(centre, 5.4 + grown, colour);
  const double r = kind == MarkKind::charge ? 8.3 + std::numbers::sqrt2 * grown : 4.5 + grown;
  const std::array<PixelPoint, 4> diamond{{{x - r, y}, {x, y - r}, {x + r, y}, {x, y + r}}};
  const std::array<PixelPoint, 4> square{
      {{x - r, y - r}, {x + r, y - r}, {x + r, y + r}, {x - r, y + r}}};
  canvas.fill_polygon(kind == MarkKind::charge ? diamond : square, colour);
}

}  // namespace

void draw_symbol(Canvas& canvas, MarkKind kind, const PixelPoint& at, const Palette& palette) {
  const PixelPoint centre{std::floor(at[0]) + 0.5, std::floor(at[1]) + 0.5};
  // A white halo sets the black outline off from a dark background.
  fill_symbol(canvas, kind, centre, 1, Palette::paper);
  fill_symbol(canvas, kind, centre, 0, Palette::ink);
  fill_symbol(canvas, kind, centre, -1.6,
              kind == MarkKind::charge ? palette.solid(0.55F) : Palette::paper);
}

void draw_marks(Canvas& canvas, const std::vector<Mark>& marks, const Palette& palette,
                const std::function<PixelPoint(const Point&)>& project) {
  constexpr float text_size = 14;
  constexpr int label_height = 17;
  std::vector<const Mark*> shown;
  std::vector<PixelBox> taken;
  for (const Mark& mark : marks) {
    const auto [x, y] = project(mark.at);
    if (!(x >= 0 && x < canvas.width() && y >= 0 && y < canvas.height())) continue;
    draw_symbol(canvas, mark.kind, {x, y}, palette);
    shown.push_back(&mark);
    taken.push_back({static_cast<int>(x) - 6, static_cast<int>(y) - 6, 13, 13});
  }
  for (std::size_t index = 0; index < shown.size(); ++index) {
    const std::string name = shorten_to_fit(shown[index]->name, text_size, 160);
    const int width = 7 + static_cast<int>(text_width(name, text_size));
    const PixelBox symbol = taken[index];
    const int above = symbol.top - label_height + 2;
    for (const PixelBox label : {PixelBox{symbol.right() + 2, above, width, label_height},
                                 {symbol.right() + 2, symbol.bottom() - 2, width, label_height},
                                 {symbol.left - 2 - width, above, width, label_height}}) {
      const auto covers = [&](const PixelBox& box) { return boxes_overlap(box, label); };
      if (label.left < 0 || label.top < PictureLayout::heading_baseline + 6 ||
          label.right() > canvas.width() || std::ranges::any_of(taken, covers))
        continue;
      canvas.fill(label, Palette::paper);
      canvas.text(name, label.left + 3, label.bottom() - 4, {.size = text_size, .anchor = 0});
      taken.push_back(label);
      break;
    }
  }
}

}  // namespace shardwave

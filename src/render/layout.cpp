#include "render/layout.hpp"

#include <algorithm>
#include <cmath>

#include "render/font.hpp"
#include "render/scale.hpp"

namespace shardwave {
namespace {

/// Sizes the section view true to scale, unless its short side would be too thin to read.
PixelBox fit_section(const Survey& survey, double most_width, double most_height) {
  constexpr double least_side = 90;
  const Point size = survey.window.max - survey.window.min;
  const double width = size[survey.cut.across()];
  const double height = size[survey.cut.up()];
  const double scale = std::min(most_width / width, most_height / height);
  const auto pixels = [&](double length) {
    return static_cast<int>(std::lround(std::max(least_side, scale * length)));
  };
  return {0, 0, pixels(width), pixels(height)};
}

}  // namespace

PictureLayout lay_out_picture(const Survey& survey, bool with_oblique) {
  constexpr int least_width = 600;
  PictureLayout layout;
  layout.section = with_oblique ? fit_section(survey, 560, 440) : fit_section(survey, 1000, 600);
  const int oblique_width = with_oblique ? 500 : 0;
  const int views_height = std::max(layout.section.height, with_oblique ? 400 : 0);
  const int views_width = layout.section.width + oblique_width;
  const int inner_width = std::max(views_width, least_width);

  layout.section.left = PictureLayout::left_margin + (inner_width - views_width) / 2;
  layout.section.top = PictureLayout::top_margin + (views_height - layout.section.height) / 2;
  layout.oblique = {layout.section.right() + 24, PictureLayout::top_margin, oblique_width,
                    views_height + 30};
  layout.bars_top = PictureLayout::top_margin + views_height + 80;
  layout.width = PictureLayout::left_margin + inner_width + PictureLayout::right_margin;
  layout.height = layout.bars_top + 48;
  // Video encoders need an even width and height.
  layout.width += layout.width % 2;
  layout.height += layout.height % 2;
  return layout;
}

void draw_colour_bar(Canvas& canvas, const PixelBox& bar, std::string_view label,
                     const std::vector<Tick>& ticks,
                     const std::function<Colour(float)>& colour_of) {
  for (int x = 0; x < bar.width; ++x) {
    canvas.fill({bar.left + x, bar.top, 1, bar.height}, colour_of(x / (bar.width - 1.0F)));
  }
  canvas.outline(bar, Palette::grey(0.7F));
  canvas.text(label, bar.left, bar.top - 8, {.size = 16, .anchor = 0});
  for (const Tick& tick : ticks) {
    const int x = bar.left - 1 + static_cast<int>(std::lround(tick.place * (bar.width + 1)));
    canvas.fill({x, bar.bottom(), 1, 5}, Palette::grey(0.7F));
    canvas.text(tick.label, x, bar.bottom() + 20, {.size = 14});
  }
}

void draw_colour_bar(Canvas& canvas, const PixelBox& bar, const ColourScale& scale,
                     std::string_view quantity, std::string_view si_unit,
                     const std::function<Colour(float)>& colour_of) {
  const DisplayUnit unit = display_unit(scale.top, si_unit);
  std::vector<Tick> ticks = round_ticks(0, scale.top, unit, scale.top / unit.size < 0.01 ? 3 : 6);
  if (scale.exceeded && !ticks.empty() && ticks.back().place > 0.999) ticks.back().label += "+";
  draw_colour_bar(canvas, bar, unit.label(quantity), ticks, colour_of);
}

void draw_title(Canvas& canvas, std::string_view title) {
  const float room = canvas.width() - PictureLayout::left_margin - 180.0F;
  canvas.text(shorten_to_fit(title, PictureLayout::heading_size, room), PictureLayout::left_margin,
              PictureLayout::heading_baseline, {.size = PictureLayout::heading_size, .anchor = 0});
}

void draw_corner_label(Canvas& canvas, std::string_view label) {
  canvas.text(label, canvas.width() - PictureLayout::right_margin, PictureLayout::heading_baseline,
              {.size = PictureLayout::heading_size, .anchor = 1});
}

}  // namespace shardwave

/// The layout, title and colour bars that the pictures of a run and the preview of a case share.
#pragma once

#include <functional>
#include <string_view>

#include "render/scale.hpp"
#include "render/survey.hpp"

namespace shardwave {

/// Where the parts of a picture lie: the title, the views side by side, and the colour bars.
struct PictureLayout {
  static constexpr int left_margin = 76;
  static constexpr int right_margin = 36;
  static constexpr int top_margin = 52;
  static constexpr float heading_size = 21;
  static constexpr int heading_baseline = 34;

  int width = 0;
  int height = 0;
  PixelBox section;
  /// The box of the oblique view. Its width is zero if the picture has no such view.
  PixelBox oblique;
  int bars_top = 0;
};

PictureLayout lay_out_picture(const Survey& survey, bool with_oblique);

/// Draws the title at the top left, shortened to leave room for a label at the top right.
void draw_title(Canvas& canvas, std::string_view title);
void draw_corner_label(Canvas& canvas, std::string_view label);

/// Draws a labelled colour bar. `colour_of` maps a share of the scale, from 0 to 1, to a colour.
void draw_colour_bar(Canvas& canvas, const PixelBox& bar, std::string_view label,
                     const std::vector<Tick>& ticks, const std::function<Colour(float)>& colour_of);
void draw_colour_bar(Canvas& canvas, const PixelBox& bar, const ColourScale& scale,
                     std::string_view quantity, std::string_view si_unit,
                     const std::function<Colour(float)>& colour_of);

}  // namespace shardwave

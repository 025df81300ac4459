#include "render/canvas.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <set>

#include "render/font.hpp"

namespace shardwave {
namespace {

std::multiset<Colour> colours_on(Canvas& canvas) {
  std::multiset<Colour> colours;
  for (int y = 0; y < canvas.height(); ++y)
    colours.insert(canvas.row(y), canvas.row(y) + canvas.width());
  return colours;
}

TEST(Canvas, DrawsEachColourExactlyWithNoBlendedEdge) {
  for (int colour = 1; colour < 256; ++colour) {
    Canvas canvas(21, 20);
    canvas.thick_line({0, 0, 21, 20}, {2, 3}, {17, 12}, 3, colour);
    canvas.fill_disc({6, 14}, 4, colour);
    const std::multiset<Colour> colours = colours_on(canvas);
    ASSERT_GT(colours.count(colour), 80U) << colour;
    ASSERT_EQ(colours.count(colour) + colours.count(Palette::paper), colours.size()) << colour;
  }
}

TEST(Canvas, DrawsALineOfNoLengthButNoneToAFarPoint) {
  Canvas canvas(20, 20);
  for (const double far : {1e12, HUGE_VAL, std::nan("")})
    canvas.thick_line({0, 0, 20, 20}, {far, 3}, {-far, 12}, 4, Palette::ink);
  EXPECT_EQ(colours_on(canvas).count(Palette::ink), 0U);
  canvas.thick_line({0, 0, 20, 20}, {10, 10}, {10, 10}, 4, Palette::ink);
  EXPECT_EQ(colours_on(canvas).count(Palette::ink), 16U);
}

TEST(Canvas, DrawsTextInGreysAndLeavesColouredPixels) {
  Canvas canvas(61, 30);
  canvas.fill({30, 0, 31, 30}, Palette::gas(0.5F));
  canvas.text("MMMMMMMM", 30, 20, {.size = 20});
  const std::multiset<Colour> colours = colours_on(canvas);
  EXPECT_EQ(colours.count(Palette::gas(0.5F)), 31U * 30);
  EXPECT_GT(colours.count(Palette::ink), 0U);
  EXPECT_EQ(*colours.upper_bound(Palette::ink), Palette::gas(0.5F));
}

TEST(Canvas, MeasuresTextInTheBuiltInFont) {
  // In DejaVu Sans a digit is 1303 units wide, and a line is 2384 units high.
  EXPECT_NEAR(text_width("0123456789", 15), 10 * 15 * 1303.0 / 2384, 0.01);
}

}  // namespace
}  // namespace shardwave

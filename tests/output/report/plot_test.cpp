#include "report/plot.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "report/html.hpp"

namespace shardwave {
namespace {

TEST(Plot, KeepsTheEndsAndPeaksOfALongCurve) {
  ThinnedCurve curve;
  for (int x = 0; x <= 100'000; ++x) {
    curve.add({1.0 * x, x == 31'337 ? 50 : (x == 77'777 ? -9 : std::sin(x))});
  }
  const std::vector<PlotPoint> points = curve.points();
  EXPECT_LE(points.size(), 1202);
  EXPECT_TRUE(std::ranges::is_sorted(points, {}, &PlotPoint::x));
  EXPECT_EQ(points.front().x, 0);
  EXPECT_EQ(points.back().x, 100'000);
  EXPECT_EQ(std::ranges::max(points, {}, &PlotPoint::y).x, 31'337);
  EXPECT_EQ(std::ranges::min(points, {}, &PlotPoint::y).x, 77'777);
}

TEST(Plot, CountsASmallRippleFromARoundValue) {
  const std::string svg =
      plot_html({"Sound", {"time", "s"}, {"pressure", "Pa"}, {{"", {{0, 99'998}, {1, 100'003}}}}});
  EXPECT_NE(svg.find(">pressure (Pa) from 100 kPa<"), svg.npos);
  EXPECT_NE(svg.find(">−2<"), svg.npos);
}

TEST(Plot, GivesASinglePointRoom) {
  const std::string svg = plot_html({"", {"time", "s"}, {"energy", "J"}, {{"", {{0, 7}}}}});
  EXPECT_NE(svg.find("points=\"287.0,132.0 \""), svg.npos);
}

TEST(Plot, PutsPowersOfTenEvenlyOnALogarithmicAxis) {
  const std::string svg = plot_html({"",
                                     {"mass", "kg", true},
                                     {"speed", "m/s"},
                                     {{"", {{0.002, 1}, {0.01, 2}, {0.05, 1}}}},
                                     PlotMarks::dots});
  for (const char* part : {">1 g<", ">10 g<", ">100 g<", "M287.0,"})
    EXPECT_NE(svg.find(part), svg.npos) << part;
}

TEST(Plot, DrawsTheLargestOfTooManyCurvesAndSaysSo) {
  Plot plot{"", {"time", "s"}, {"force", "N"}, {}};
  for (int size = 1; size <= 30; ++size)
    plot.curves.push_back({"g" + std::to_string(size), {{0, 0}, {1, -1.0 * size}}});
  const std::string svg = plot_html(plot);
  EXPECT_NE(svg.find("the 12 largest of 30"), svg.npos);
  EXPECT_NE(svg.find(">g19<"), svg.npos);
  EXPECT_EQ(svg.find(">g18<"), svg.npos);
}

}  // namespace
}  // namespace shardwave

#include "paper/grid/spline_axis.hpp"

#include "math/seeded_property.hpp"

namespace shardwave {
namespace {

SplineAxis drawn_axis() {
  std::vector<double> edges{drawn(-1, 1)};
  for (int count = static_cast<int>(drawn(1, 9)); count > 0; --count) {
    edges.push_back(edges.back() + drawn(0.05, 1));
  }
  return {edges, drawn(0, 1) < 0.5};
}

TEST(SplineAxis, SplinesArePositiveSumToOneAndReproduceALine) {
  EXPECT_TRUE(holds_always(300, [] {
    const SplineAxis axis = drawn_axis();
    const double x = drawn(axis.lower(), axis.upper());
    const int e = axis.locate(x);
    const auto values = axis.values(e, x);
    const auto greville =
        make_vec<3>([&](int k) { return (axis.edge(e + k - 1) + axis.edge(e + k)) / 2; });
    RC_ASSERT(min(values[0], min(values[1], values[2])) >= 0);
    RC_ASSERT(abs(values[0] + values[1] + values[2] - 1) < 1e-14);
    RC_ASSERT(abs(dot(values, greville) - x) < 1e-12);
    RC_ASSERT(abs(dot(axis.slopes(e, x), greville) - 1) < 1e-11);
  }));
}

TEST(SplineAxis, MassesAddUpToTheLength) {
  EXPECT_TRUE(holds_always(100, [] {
    const SplineAxis axis = drawn_axis();
    double sum = 0;
    for (int point = 0; point < axis.elements(); ++point) sum += axis.mass(point);
    RC_ASSERT(abs(sum - (axis.upper() - axis.lower())) < 1e-13);
  }));
}

TEST(SplineAxis, GhostsAreMirroredOrWrapped) {
  const SplineAxis mirrored({0, 1, 3, 7}, false);
  const SplineAxis wrapped({0, 1, 3, 7}, true);
  EXPECT_EQ(mirrored.image(-2), 1);
  EXPECT_EQ(mirrored.width(3), 4);
  EXPECT_EQ(wrapped.image(-1), 2);
  EXPECT_EQ(wrapped.width(3), 1);
  EXPECT_EQ(mirrored.locate(-5), 0);
  EXPECT_EQ(mirrored.locate(7), 2);
}

}  // namespace
}  // namespace shardwave

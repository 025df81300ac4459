#include "paper/grid/grid_array.hpp"

#include <gtest/gtest.h>

#include <xsimd/xsimd.hpp>

#include "gas/equations/ideal_gas.hpp"

namespace shardwave {
namespace {

template <class Real>
void expect_single_precision_round_trip() {
  const GridArray<2, float> field({{}, {40, 3}}, 4);
  const GasState<double, 2> y{1e5, 30, -20, 290};
  const IdealGas air(1.4, 287.05, 0, 0.72);
  for (int x = 0; x < 40; x += lanes<Real>) field.set({x, 1}, 0, air.conserved(broadcast<Real>(y)));
  for (int x = 0; x < 40; ++x) {
    const auto back = air.primitive(field.get<double, 4>({x, 1}));
    for (int f = 0; f < 4; ++f)
      EXPECT_NEAR(back[f] / y[f], 1, 8 * std::numeric_limits<float>::epsilon());
  }
  EXPECT_EQ(reinterpret_cast<std::uintptr_t>(field.at({0, 1}, 2)) % 64, 0);
}

TEST(Storage, AFieldOfFloatsTakesArithmeticOfEitherPrecision) {
  expect_single_precision_round_trip<double>();
  expect_single_precision_round_trip<xsimd::batch<double>>();
  expect_single_precision_round_trip<xsimd::batch<float>>();
}

}  // namespace
}  // namespace shardwave

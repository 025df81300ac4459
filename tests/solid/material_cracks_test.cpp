#include "materials/continuum/weibull.hpp"
#include "model/errors.hpp"
#include "solid/fragments.hpp"
#include "solid/solid_cases.hpp"

namespace shardwave {
namespace {

struct Parting {
  double peak = 0;
  double last = 0;
};

/// The right half of a block is drawn away from the left, by 4 mm.
template <int D>
Parting draw_apart(const Body& body) {
  Specimen<D> specimen(body);
  Parting pull;
  for (int step = 1; step <= 200; ++step) {
    specimen.displace([&](int, const Vec<double, D>& at) {
      return Vec<double, D>{at[0] > 6 * mm ? square(step / 100.0) * mm : 0};
    });
    pull.last = 0;
    for_each_node(specimen.nodes, [&](int i, const Vec<double, D>& at) {
      if (at[0] > 6 * mm) pull.last -= specimen.force(i)[0];
    });
    pull.peak = max(pull.peak, pull.last);
  }
  return pull;
}

TEST(MaterialPairings, EachPullsApartToNoForce) {
  const FlowSpec flows[] = {
      ElasticSpec{}, J2Spec{4e8, 4e9}, TabulatedJ2Spec{{{0, 4e8}, {0.02, 6e8}, {0.2, 12e8}}},
      JohnsonCookSpec{792e6, 510e6, 0.26, 0.014, 1.03, 1793, 477}, DruckerPragerSpec{4e9, 0.364}};
  const FailureSpec failures[] = {PrincipalStressFailureSpec{1e9}, CrackBand{9e8, 2e4},
                                  PlasticStrainFailureSpec{0.05, 0.06},
                                  JohnsonCookFailureSpec{0.02, 0.05, -1.5, 0.011, 0}};
  for (const FlowSpec& flow : flows) {
    // The last two go by plastic strain.
    for (const FailureSpec& failure :
         std::span(failures).first(MaterialLaw(steel(flow)).yields() ? 4 : 2)) {
      SCOPED_TRACE(testing::Message()
                   << "flow " << flow.type().name() << ", failure " << failure.type().name());
      Body sheet = block_of({12, 4, 0}, steel(flow, failure));
      std::vector pulls{draw_apart<2>(sheet), draw_apart<3>(block_of({12, 4, 3}, sheet.material))};
      sheet.plane = Plane::stress;
      pulls.push_back(draw_apart<2>(sheet));
      for (const Parting& pull : pulls) {
        EXPECT_GT(pull.peak, 1e8 * 4 * mm * 3 * mm);
        EXPECT_LT(abs(pull.last), 1e-12 * pull.peak);
      }
    }
  }
}

/// A bar 16 mm high, cut half way through, is pulled slowly until a crack has crossed the rest.
template <int D>
double energy_per_area(double spacing) {
  const double depth = D == 3 ? 4 * spacing : 1;
  Body bar = block_of({24, 16, D == 3 ? depth / mm : 0}, steel({}, CrackBand{4e8, 1e4}));
  bar.spacing = spacing;
  bar.cracks = {Box{{12 * mm, 0, 0}, {12 * mm, 8 * mm, 1}}};
  bar.constraints = {{slab(0, 2 * mm), {-0.6}, 2e-5}, {slab(22 * mm, 1), {0.6}, 2e-5}};
  auto solid = solver_of<D>(bar);
  run_solid(solid, 1.6e-4);
  EXPECT_TRUE(solid.diagnostics().warnings.empty());
  return bond_forces(solid).energies().internal / (8 * mm * depth);
}

TEST(FractureEnergy, ACrackTakesItAtEverySpacing) {
  for (const double spacing : {mm, mm / 2}) EXPECT_NEAR(energy_per_area<2>(spacing), 1e4, 1.5e3);
  EXPECT_NEAR(energy_per_area<3>(mm), 1e4, 1.5e3);
}

TEST(FractureEnergy, WarnsWhenTheSpacingLowersTheStrength) {
  const Specimen<2> specimen(block_of({8, 8, 0}, steel({}, CrackBand{1e9, 10})));
  Diagnostics diagnostics;
  specimen.forces.diagnose(diagnostics);
  const std::vector<std::string>& warnings = diagnostics.warnings;
  ASSERT_EQ(warnings.size(), 1);
  EXPECT_NE(warnings[0].find("needs a spacing of"), std::string::npos);
}

TEST(FractureEnergy, ScatterFollowsWeibullAndItsSeed) {
  const WeibullField field(5, mm, 7);
  constexpr int count = 40000;
  double mean = 0;
  double below_mean = 0;
  for (int n = 0; n < count; ++n) {
    const int row = n / 200;
    const double factor = field({n % 200 * mm, row * mm, 0});
    mean += factor / count;
    below_mean += factor < 1 ? 1.0 / count : 0;
  }
  EXPECT_NEAR(mean, 1, 0.005);
  EXPECT_NEAR(below_mean, 1 - exp(-std::pow(std::tgamma(1.2), 5)), 0.01);
  EXPECT_EQ(field({}), WeibullField(5, mm, 7)({0.5 * mm, 0, 0}));
  EXPECT_NE(field({}), WeibullField(5, mm, 8)({}));
}

TEST(Cracks, OfNoThicknessPartABodyAndAreNotCountedAsBroken) {
  // Between nodes, through nodes, and slanted.
  for (const Shape& crack : {slab(6 * mm, 6 * mm), slab(6.5 * mm, 6.5 * mm),
                             Shape(Polygon{{{4.2 * mm, -mm, 0}, {7.1 * mm, 9 * mm, 0}}})}) {
    Body body = block_of({12, 8, 0});
    body.cracks = {crack};
    body.velocity = {1, 0, 0};
    auto solid = solver_of<2>(body);
    run_solid(solid, 1e-6);
    EXPECT_EQ(find_fragments(solid, {&body, 1}).size(), 2);
    EXPECT_EQ(solid.broken_links(), 0);
  }
}

TEST(Cracks, OneThatMissesTheBodyIsRefused) {
  Body body = block_of({12, 8, 0});
  body.cracks = {slab(20 * mm, 21 * mm)};
  EXPECT_THROW(solver_of<2>(body), InputError);
}

}  // namespace
}  // namespace shardwave

/// Each law at one material point, against its closed form.

#include "materials/continuum/hyperelasticity.hpp"
#include "solid/solid_cases.hpp"

namespace shardwave {
namespace {

using PointStrain = Symmetric<double, 3>;

const JohnsonCookSpec steel_4340{792e6, 510e6, 0.26, 0.014, 1.03, 1793, 477};

/// Of unit equivalent strain, with no change of volume.
const PointStrain unit_flow{1, -0.5, -0.5, 0, 0, 0};

/// A material point with no element, whose variables are stored as `Stored`.
template <class Stored = double>
struct PointOf : MaterialPoint<double, 3> {
  explicit PointOf(const Material& material, double mean_stress = 0) : law(material) {
    stress = plus_isotropic(stress, mean_stress);
  }

  Stored& operator[](const StateVariable& wanted) {
    return values.at(find_variable(law.variables(), wanted));
  }

  void advance(const PointStrain& strain, double dt) {
    double thickness = 1;
    law.advance<double, 3>(*this, thickness, NodeView<double, Stored>{values.data(), 1},
                           {strain, dt}, true);
  }

  void flow(double strain, double rate) {
    constexpr int steps = 5000;
    for (int n = 0; n < steps; ++n) advance(strain / steps * unit_flow, strain / steps / rate);
  }

  double von_mises() const { return sqrt(von_mises_squared(deviatoric(stress))); }

  MaterialLaw law;
  std::array<Stored, max_state_variables> values{};
};

using TestPoint = PointOf<>;
constexpr double three_shear = 3 * 200e9 / (2 * 1.29);

TestPoint after_flow(const Material& material, double strain, double rate) {
  TestPoint point(material);
  point.flow(strain, rate);
  return point;
}

TestPoint crack_band(double strength, double toughness) {
  TestPoint point(steel({}, CrackBand{}));
  point[variable::band_strength] = strength;
  point[variable::band_toughness] = toughness;
  return point;
}

/// Simple shear by γ gives σ_xy = μ γ, and stores μ γ² / 2. Stress summed from rates would not come
/// back to zero at the end of this path.
TEST(Hyperelasticity, AClosedPathLeavesNoStressAndNoEnergy) {
  const Elasticity elasticity(steel());
  const Mat<double, 3> identity = plus_identity(Mat<double, 3>{});
  Mat<double, 3> deformation = identity;
  Symmetric<double, 3> stress{};
  double energy = 0;
  const auto move = [&](int i, int j, double by) {
    for (int n = 0; n < 100; ++n) {
      Mat<double, 3> change{};
      change[i][j] = by / 100;
      const Mat<double, 3> area = cofactor(deformation);
      const double volume = dot(deformation[0], area[0]);
      const Mat<double, 3> step = (1 / volume) * product(change, transpose(area));
      energy += volume * deform_elastically(elasticity, step, 0.0,
                                            elastic_scalars(elasticity, step, 0.0, stress), stress);
      deformation += change;
    }
  };
  move(0, 1, 0.3);
  EXPECT_NEAR(stress[3] / elasticity.shear, 0.3, 1e-8);
  EXPECT_NEAR(energy / elasticity.shear, 0.045, 1e-8);
  move(1, 1, 0.2);
  move(0, 1, -0.3);
  move(1, 1, -0.2);
  EXPECT_LT(norm(stress) / elasticity.shear, 1e-7);
  EXPECT_LT(abs(energy) / elasticity.shear, 1e-7);
}

/// ε = ε̄ᵖ + σ / 3G and σ = σ₀ + H ε̄ᵖ
TEST(J2, HardensLinearly) {
  TestPoint point = after_flow(steel(J2Spec{4e8, 2e9}), 0.3, 1);
  const double plastic = (three_shear * 0.3 - 4e8) / (three_shear + 2e9);
  EXPECT_NEAR(point[variable::plastic_strain] / plastic, 1, 1e-12);
  EXPECT_NEAR(point.von_mises() / (4e8 + 2e9 * plastic), 1, 1e-12);
}

TEST(TabulatedJ2, FollowsItsCurveInStepsOfAnySize) {
  const Material material = steel(TabulatedJ2Spec{{{0, 3e8}, {0.02, 3e8}, {0.1, 5e8}, {0.3, 6e8}}});
  for (const auto& [plastic, stress] :
       {std::pair{0.0, 2e8}, {0.01, 3e8}, {0.06, 4e8}, {0.1, 5e8}, {0.2, 5.5e8}, {0.9, 6e8}}) {
    const double strain = plastic + stress / three_shear;
    TestPoint at_once(material);
    at_once.advance(strain * unit_flow, 1);
    for (TestPoint point : {at_once, after_flow(material, strain, 1)}) {
      EXPECT_NEAR(point.von_mises() / stress, 1, 1e-10);
      EXPECT_NEAR(point[variable::plastic_strain], plastic, 1e-12);
      // It unloads, and reloads the other way, elastically.
      point.advance(-1.9 * stress / three_shear * unit_flow, 1);
      EXPECT_NEAR(point.stress[0] / stress, -0.6, 1e-10);
      EXPECT_NEAR(point[variable::plastic_strain], plastic, 1e-12);
    }
  }
}

TEST(MaterialState, MayBeStoredInSinglePrecision) {
  PointOf<float> single(steel(steel_4340));
  single.flow(0.5, 1e3);
  const double difference =
      single.von_mises() / after_flow(steel(steel_4340), 0.5, 1e3).von_mises() - 1;
  EXPECT_NE(difference, 0);
  // At worst, half a float's last place in each of the 5000 steps.
  EXPECT_LT(abs(difference), 2500 * std::numeric_limits<float>::epsilon());
}

TEST(MaterialState, AnElasticBondCarriesNoneOfAnotherLaws) {
  const std::vector bodies{block_of({16, 8, 0}),
                           block_of({16, 8, 0}, steel(steel_4340, JohnsonCookFailureSpec{0.1}))};
  const SolidSolver<2> solid = make_solid<2>(bodies, {.bonds = BondSet::all}, {}, {});
  const Bonds<2>& bonds = bond_forces(solid).bonds();
  EXPECT_EQ(bonds.law_rows.at(0).count, 0);
  EXPECT_EQ(bonds.law_rows.at(1).count, 3);
  EXPECT_EQ(bonds.law_values.size(), bonds.table.pairs.slots.size() / 2 * 3 * block_size);
}

TEST(JohnsonCook, HardensWithStrainAndRate) {
  JohnsonCookSpec cold = steel_4340;
  cold.heat_fraction = 0;
  for (const double rate : {1e-3, 1.0, 1e4}) {
    TestPoint bond = after_flow(steel(cold), 0.5, rate);
    const double expected = (792e6 + 510e6 * std::pow(bond[variable::plastic_strain], 0.26)) *
                            (1 + 0.014 * log(max(rate, 1)));
    EXPECT_NEAR(bond.von_mises() / expected, 1, 1e-4);
    EXPECT_NEAR(bond[variable::plastic_strain], 0.5 - expected / three_shear, 1e-5);
  }
}

TEST(JohnsonCook, HeatsAdiabatically) {
  // With B = 0 and m = 1, 1 − T* = exp(−β A ε̄ᵖ / ρ c_p (T_m − T_0)).
  TestPoint bond = after_flow(steel(JohnsonCookSpec{8e8, 0, 1, 0, 1, 1293, 500}), 4, 1);
  const double cool = exp(-0.9 * 8e8 * bond[variable::plastic_strain] / (7870 * 500 * 1000.0));
  EXPECT_NEAR(1 - bond[variable::heat], cool, 1e-4);
  EXPECT_NEAR(bond.von_mises() / 8e8, cool, 1e-3);
}

TEST(JohnsonCook, FailsAtTheStrainOfItsTriaxialityRateAndHeat) {
  const JohnsonCookFailureSpec failure{0.05, 3.44, -2.12, 0.002, 0.61};
  // It flows at a constant stress, and gains no heat: (1 − T*ᵐ) is ½ throughout.
  JohnsonCookSpec flow{16e8, 0, 1, 0, 1, 1293, 500};
  flow.heat_fraction = 0;
  for (const double triaxiality : {-0.3, 0.0, 1.0}) {
    TestPoint bond(steel(flow, failure), triaxiality * 8e8);
    bond[variable::heat] = 0.5;
    for (int n = 0; n < 20000 && bond.intact > 0; ++n) bond.advance(1e-3 * unit_flow, 1e-6);
    const double expected =
        (0.05 + 3.44 * exp(-2.12 * triaxiality)) * (1 + 0.002 * log(1e3)) * (1 + 0.61 * 0.5);
    EXPECT_NEAR(bond[variable::plastic_strain], expected, 1e-3);
  }
}

TEST(DruckerPrager, StrengthRisesWithPressure) {
  const auto limit_at = [&](double pressure) {
    TestPoint bond(steel(DruckerPragerSpec{38e6, 0.364}), -pressure);
    bond.advance(0.1 * unit_flow, 1);
    return bond.von_mises();
  };
  EXPECT_NEAR(limit_at(38e6 / 3) / 38e6, 1, 1e-9);
  // Equal biaxial compression f has p = 2f/3, and this slope is the one for f = 1.16 f_c.
  EXPECT_NEAR(limit_at(2 * 1.16 * 38e6 / 3) / 38e6, 1.16, 1e-3);
  EXPECT_NEAR(limit_at(-1e9), 0, 1e-3);
}

TEST(FractureEnergy, ABondDissipatesItsToughnessInAnyDirection) {
  constexpr double toughness = 1e6;
  for (const PointStrain& direction : {PointStrain{1}, PointStrain{1, 1, 1},
                                       PointStrain{0, 0, 0, 1}, PointStrain{1, -1.5, 0, 0, 1}}) {
    TestPoint bond = crack_band(1e8, toughness);
    const PointStrain strain = 1e-6 * direction;
    double work = 0;
    for (int n = 0; n < 100000 && bond.intact > 0; ++n) {
      bond.advance(strain, 1);
      work += bond.intact * contract(bond.stress, strain);
    }
    EXPECT_EQ(bond.intact, 0);
    EXPECT_NEAR(work / toughness, 1, 1e-3);
  }
}

TEST(FractureEnergy, CompressionDoesNoDamage) {
  TestPoint bond = crack_band(1e8, 1e6);
  bond.advance(PointStrain{-0.1}, 1);
  EXPECT_EQ(bond.intact, 1);
}

}  // namespace
}  // namespace shardwave

#include <gtest/gtest.h>

#include "input/case/sample_cases.hpp"
#include "materials/continuum/registry.hpp"

namespace shardwave {
namespace {

CaseFile read_with_material(const std::string& table) {
  return read_sample(space_case, {"material.steel=" + table});
}

TEST(MaterialLibrary, EveryEntryReadsBackFromTheResolvedCase) {
  for (const std::string name :
       {"steel_4340", "ofhc_copper", "aluminium_2024", "soda_lime_glass", "concrete_c30"}) {
    const CaseFile file = read_with_material("{ library = '" + name + "' }");
    EXPECT_EQ(read_sample(file.resolved()).resolved(), file.resolved());
  }
}

TEST(MaterialLibrary, AnyKeyMayBeOverridden) {
  const Material copper =
      read_with_material("{ library = 'ofhc_copper', yield_stress = 1e8, failure = { d1 = 0.3 } }")
          .spec()
          .materials[0];
  EXPECT_EQ(std::any_cast<JohnsonCookSpec>(copper.flow).yield_stress, 1e8);
  EXPECT_EQ(std::any_cast<JohnsonCookSpec>(copper.flow).hardening_modulus, 292e6);
  EXPECT_EQ(std::any_cast<JohnsonCookFailureSpec>(copper.failure).d1, 0.3);
  EXPECT_EQ(std::any_cast<JohnsonCookFailureSpec>(copper.failure).d2, 4.89);

  const Material plain =
      read_with_material("{ library = 'ofhc_copper', model = 'elastic', failure.model = 'none' }")
          .spec()
          .materials[0];
  EXPECT_EQ(plain.density, 8960);
  EXPECT_EQ(plain.flow.type(), typeid(ElasticSpec));
  EXPECT_EQ(plain.failure.type(), typeid(NoFailureSpec));
}

TEST(MaterialLibrary, MildSteelTakesCowperAndSymondssConstantsOnRequest) {
  for (const std::string rate : {"{ model = 'cowper_symonds' }", "{ p = 5 }"}) {
    const CaseFile file = read_with_material("{ library = 'steel_s235', rate = " + rate + " }");
    EXPECT_EQ(file.spec().materials[0].rate.model, RateSpec::Model::cowper_symonds);
    EXPECT_EQ(file.spec().materials[0].rate.c, 40.4);
  }
}

TEST(MaterialLibrary, AResumedRunKeepsTheRateLawThatItBeganWith) {
  const CaseFile earlier =
      read_with_material("{ library = 'steel_s235', rate.model = 'cowper_symonds' }");
  const std::optional<CaseFile> resumed =
      read_with_material("{ library = 'steel_s235' }").continuing(earlier.resolved());
  EXPECT_EQ(resumed ? resumed->resolved() : "", earlier.resolved());
}

CaseFile read_with_hardening(const std::string& keys) {
  return read_with_material("{ library = 'ofhc_copper', model = 'j2', hardening = " + keys + " }");
}

TEST(Hardening, IsReadWithUnitsAndReadsBack) {
  const std::vector<std::array<double, 2>> expected{{0, 3e8}, {0.1, 5e8}};
  for (const char* keys : {"[[0, '300 MPa'], ['10 %', 5e8]]", "[[0.1, 5e8]], yield_stress = 3e8",
                           "[[0, 3e8], [0.1, 5e8]], yield_stress = '300 MPa'"}) {
    const CaseFile file = read_sample(read_with_hardening(keys).resolved());
    EXPECT_EQ(std::any_cast<TabulatedJ2Spec>(file.spec().materials[0].flow).points, expected);
  }
}

TEST(Hardening, RefusesWhatMakesNoSense) {
  for (const auto& refusal : {std::pair{"[]", "expected a list"},
                              {"[0, 3e8]", "expected ["},
                              {"[[0, 3e8, 1]]", "expected ["},
                              {"[[0.1, 3e8]]", "must start at"},
                              {"[[0, 0]]", "above 0"},
                              {"[[0, '3 m']]", "pressure"},
                              {"[[0, 3e8], [0, 4e8]]", "above that of the point before"},
                              {"[[0, 3e8], [0.1, 2e8]]", "may not fall"},
                              {"[[0, 3e8]], yield_stress = 2e8", "differs"},
                              {"[[0, 3e8]], hardening_modulus = 1e9", "cannot be given"}}) {
    EXPECT_PRED2(mentions, input_error_of([&] { read_with_hardening(refusal.first); }),
                 refusal.second);
  }
}

TEST(MaterialLibrary, RefusesWhatMakesNoSense) {
  for (const auto& refusal :
       {std::pair{"{ library = 'ofhc_coper' }", "the nearest is \"ofhc_copper\""},
        {"{ library = 'ofhc_copper', melting_temperature = 200 }", "must be above 293"},
        {"{ library = 'concrete_c30', failure.seed = 3 }", "without weibull_modulus"}}) {
    EXPECT_PRED2(mentions, input_error_of([&] { read_with_material(refusal.first); }),
                 refusal.second);
  }
}

}  // namespace
}  // namespace shardwave

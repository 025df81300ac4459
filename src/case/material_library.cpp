/// The materials that `library` names. docs/materials.md gives each one's source and limits.

#include <fmt/format.h>

#include <algorithm>

#include "case/sections.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

// Young's moduli of the metals are 2 G (1 + ν), from the published shear moduli. All structural
// steels share one rate law, so that a higher grade is the stronger at every rate.
constexpr std::string_view library_toml = R"toml(
[steel_4340]
model = "johnson_cook"
density = 7830
youngs_modulus = 199.95e9
poissons_ratio = 0.29
yield_stress = 792e6
hardening_modulus = 510e6
hardening_exponent = 0.26
rate_coefficient = 0.014
thermal_exponent = 1.03
melting_temperature = 1793
specific_heat = 477
failure = { model = "johnson_cook", d1 = 0.05, d2 = 3.44, d3 = -2.12, d4 = 0.002, d5 = 0.61 }

[ofhc_copper]
model = "johnson_cook"
density = 8960
youngs_modulus = 123.28e9
poissons_ratio = 0.34
yield_stress = 90e6
hardening_modulus = 292e6
hardening_exponent = 0.31
rate_coefficient = 0.025
thermal_exponent = 1.09
melting_temperature = 1356
specific_heat = 383
failure = { model = "johnson_cook", d1 = 0.54, d2 = 4.89, d3 = -3.03, d4 = 0.014, d5 = 1.12 }

[aluminium_2024]
model = "johnson_cook"
density = 2770
youngs_modulus = 73.15e9
poissons_ratio = 0.33
yield_stress = 265e6
hardening_modulus = 426e6
hardening_exponent = 0.34
rate_coefficient = 0.015
thermal_exponent = 1.0
melting_temperature = 775
specific_heat = 875
failure = { model = "johnson_cook", d1 = 0.13, d2 = 0.13, d3 = -1.5, d4 = 0.011, d5 = 0 }

[soda_lime_glass]
model = "elastic"
density = 2440
youngs_modulus = 72e9
poissons_ratio = 0.23
failure = { model = "fracture_energy", strength = 41e6, energy = 3.8 }

[annealed_glass]
model = "elastic"
density = 2500
youngs_modulus = 70e9
poissons_ratio = 0.22
failure = { model = "fracture_energy", strength = 80e6, energy = 8, weibull_modulus = 7, flaw_spacing = 0.01, reference_area = 0.2 }

[toughened_glass]
model = "elastic"
density = 2500
youngs_modulus = 70e9
poissons_ratio = 0.22
failure = { model = "fracture_energy", strength = 155e6, energy = 8, weibull_modulus = 14, flaw_spacing = 0.01, reference_area = 0.2 }

[pvb]
model = "johnson_cook"
density = 1070
youngs_modulus = 0.53e9
poissons_ratio = 0.485
yield_stress = 6.72e6
hardening_modulus = 10.6e6
hardening_exponent = 0.303
rate_coefficient = 0.248
thermal_exponent = 1
melting_temperature = 450
specific_heat = 2000
heat_fraction = 0
failure = { model = "plastic_strain", threshold = 0.87, critical = 0.916 }

[steel_s235]
model = "j2"
density = 7850
youngs_modulus = 210e9
poissons_ratio = 0.3
yield_stress = 235e6
hardening_modulus = 1220e6
rate = { model = "malvar" }
failure = { model = "plastic_strain", threshold = 0.18, critical = 0.2 }

[steel_s275]
model = "j2"
density = 7850
youngs_modulus = 210e9
poissons_ratio = 0.3
yield_stress = 275e6
hardening_modulus = 1490e6
rate = { model = "malvar" }
failure = { model = "plastic_strain", threshold = 0.18, critical = 0.2 }

[steel_s355]
model = "j2"
density = 7850
youngs_modulus = 210e9
poissons_ratio = 0.3
yield_stress = 355e6
hardening_modulus = 1420e6
rate = { model = "malvar" }
failure = { model = "plastic_strain", threshold = 0.18, critical = 0.2 }

[steel_a36]
model = "j2"
density = 7850
youngs_modulus = 200e9
poissons_ratio = 0.3
yield_stress = 250e6
hardening_modulus = 1430e6
rate = { model = "malvar" }
failure = { model = "plastic_strain", threshold = 0.18, critical = 0.2 }

[steel_a572_50]
model = "j2"
density = 7850
youngs_modulus = 200e9
poissons_ratio = 0.3
yield_stress = 345e6
hardening_modulus = 1180e6
rate = { model = "malvar" }
failure = { model = "plastic_strain", threshold = 0.18, critical = 0.2 }

[rebar_b500]
model = "j2"
density = 7850
youngs_modulus = 200e9
poissons_ratio = 0.3
hardening = [[0, 500e6], [0.046, 567e6]]
rate = { model = "model_code" }
failure = { model = "plastic_strain", threshold = 0.09, critical = 0.1 }

[rebar_a615_60]
model = "j2"
density = 7850
youngs_modulus = 200e9
poissons_ratio = 0.3
hardening = [[0, 414e6], [0.083, 676e6]]
rate = { model = "model_code" }
failure = { model = "plastic_strain", threshold = 0.12, critical = 0.13 }

[concrete_c30]
model = "drucker_prager"
density = 2300
youngs_modulus = 33.6e9
poissons_ratio = 0.2
compressive_strength = 38e6
pressure_slope = 0.364
failure = { model = "fracture_energy", strength = 2.9e6, energy = 140 }
)toml";

bool suits_every_model(std::string_view key) {
  return key == "density" || key == "youngs_modulus" || key == "poissons_ratio" || key == "failure";
}

/// Adds the keys of a library entry that `table` leaves out. If `table` names another model, the
/// constants of the library's model are not added.
void fill_from(const DocumentNode& entry, const std::string& origin, DocumentNode& table) {
  const DocumentNode* model = table.find("model");
  const bool same_model = model == nullptr || lower_case(model->text) == entry.find("model")->text;
  for (const DocumentNode& value : entry.children) {
    if (!same_model && !suits_every_model(value.key)) continue;
    DocumentNode& own = table.child(value.key);
    if (own.kind == DocumentNode::Kind::absent) {
      own = {value.kind, value.key, origin, value.text, value.number, {}};
      if (value.kind == DocumentNode::Kind::list) own.children = value.children;
    }
    if (own.kind == DocumentNode::Kind::table && value.kind == own.kind) {
      fill_from(value, origin, own);
    }
  }
}

/// If a case asks for the Cowper-Symonds law for a mild steel, by name or by one of its constants,
/// this fills in their published values for the constants that it leaves out.
void fill_mild_steel_rate(const DocumentNode& name, DocumentNode& material) {
  const std::string entry = lower_case(name.text);
  const DocumentNode* rate = material.find("rate");
  if (rate == nullptr || (entry != "steel_s235" && entry != "steel_s275" && entry != "steel_a36"))
    return;
  if (rate->find("model") == nullptr && rate->find("c") == nullptr && rate->find("p") == nullptr)
    return;
  fill_from(parse_toml("model = 'cowper_symonds'\nc = 40.4\np = 5", "the material library"),
            name.origin, material.child("rate"));
}

}  // namespace

void fill_from_library(DocumentNode& root) {
  if (root.find("material") == nullptr) return;
  const DocumentNode library = parse_toml(library_toml, "the material library");
  for (DocumentNode& material : root.child("material").children) {
    const DocumentNode* name = material.find("library");
    if (name == nullptr) continue;
    if (const DocumentNode* entry = library.find(lower_case(name->text))) {
      fill_mild_steel_rate(*name, material);
      fill_from(*entry, name->origin, material);
      continue;
    }
    std::vector<std::string_view> names;
    for (const DocumentNode& entry : library.children) names.emplace_back(entry.key);
    throw InputError(
        fmt::format("material.{}.library", material.key),
        fmt::format("the library has no such material; the nearest is \"{}\" (it has {})",
                    nearest_word(name->text, names), fmt::join(names, ", ")));
  }
}

}  // namespace shardwave

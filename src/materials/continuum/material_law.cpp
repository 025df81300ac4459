#include "materials/continuum/material_law.hpp"

#include <limits>
#include <stdexcept>

#include "exec/constant_table.hpp"

namespace shardwave {
namespace {

template <class Laws>
Laws make_law(const std::any& spec, const Material& material) {
  if (!spec.has_value()) return std::variant_alternative_t<0, Laws>({}, material);
  std::optional<Laws> made;
  for_each_law<Laws>([&]<class Law>(std::type_identity<Law>) {
    if (const auto* own = std::any_cast<typename Law::Spec>(&spec)) made = Law(*own, material);
  });
  if (!made) throw std::logic_error("material '" + material.name + "' has an unregistered law");
  return *made;
}

LawTraits traits_of(const Material& material) {
  LawTraits traits;
  for_each_law<FailureLaw>([&]<class Law>(std::type_identity<Law>) {
    if constexpr (requires { &Law::traits; }) {
      if (const auto* spec = std::any_cast<typename Law::Spec>(&material.failure))
        traits = Law::traits(*spec);
    }
  });
  return traits;
}

}  // namespace

MaterialLaw::MaterialLaw(const Material& material, bool plane_stress)
    : elasticity_(material),
      flow_(make_law<FlowLaw>(material.flow, material)),
      failure_(make_law<FailureLaw>(material.failure, material)),
      traits_(traits_of(material)),
      youngs_modulus_(material.youngs_modulus) {
  std::vector<StateVariable> variables;
  const auto add_state = [&](const auto& law) {
    variables.insert(variables.end(), law.state.begin(), law.state.end());
  };
  std::visit(add_state, flow_);
  if (const auto* law = std::get_if<J2>(&flow_)) rate_ = {material.rate, law->strength()};
  if (const auto* law = std::get_if<TabulatedJ2>(&flow_)) rate_ = {material.rate, law->strength()};
  yields_ = find_variable(variables, variable::plastic_strain) >= 0;
  failure_row_ = static_cast<int>(variables.size());
  std::visit(add_state, failure_);
  if (plane_stress) variables.push_back(variable::thickness);
  variables_ = constant_table(std::move(variables));
  onset_row_ = find_variable(variables_, variable::band_onset);
  thickness_row_ = find_variable(variables_, variable::thickness);
}

bool MaterialLaw::is_brittle() const {
  return std::visit(
      [](const auto& law) {
        return requires { law.strength(); };
      },
      failure_);
}

double MaterialLaw::strength() const {
  const auto of = [](const auto& law) {
    if constexpr (requires { law.strength(); }) {
      return law.strength();
    } else {
      return std::numeric_limits<double>::infinity();
    }
  };
  return min(std::visit(of, flow_), std::visit(of, failure_));
}

}  // namespace shardwave

/// [material.NAME]. Each law reads its own keys.

#include <fmt/format.h>

#include "case/sections.hpp"
#include "materials/continuum/material_law.hpp"
#include "text/spelling.hpp"

namespace shardwave {
namespace {

class TableKeys final : public LawKeys {
 public:
  explicit TableKeys(const Entry& table) : table_(table) {}

  bool given(std::string_view key) const override { return table_[key].given(); }

  std::optional<double> optional_number(std::string_view key, const Quantity& quantity,
                                        Limits limits) const override {
    return table_[key].optional_number(quantity, limits);
  }

  double number(std::string_view key, const Quantity& quantity, Limits limits,
                std::optional<double> fallback) const override {
    return table_[key].number(quantity, limits, fallback);
  }

  int integer(std::string_view key, int low, int high, int fallback) const override {
    return table_[key].integer(low, high, fallback);
  }

  std::vector<std::array<double, 2>> curve(std::string_view key, const Quantity& x,
                                           const Quantity& y) const override {
    const Entry list = table_[key];
    const std::string form = std::string("[") + x.name + ", " + y.name + "]";
    std::vector<std::array<double, 2>> points;
    for (const Entry& item : list.items()) {
      const std::vector<Entry> pair = item.items();
      if (pair.size() != 2) item.refuse_at_once("expected " + form);
      points.push_back({pair[0].number(x, Limits::any()), pair[1].number(y, Limits::any())});
      item.require(points.size() == 1 || points.back()[0] > points[points.size() - 2][0],
                   "its first number must be above that of the point before");
    }
    list.require(!points.empty(), "expected a list of " + form);
    if (points.empty()) points.push_back({});
    return points;
  }

  void require(std::string_view key, bool holds, const std::string& cause) const override {
    table_[key].require(holds, cause);
  }

 private:
  const Entry& table_;
};

template <class Law>
constexpr bool has_choosing_key = requires {
  Law::chosen_by;
};

/// Of the laws that share `Plain`'s word, the one whose key is given; failing that, `Plain`.
template <class Laws, class Plain>
std::any read_constants(const Entry& table) {
  std::any (*read)(const LawKeys&) = [](const LawKeys& keys) -> std::any {
    return Plain::read(keys);
  };
  for_each_law<Laws>([&]<class Law>(std::type_identity<Law>) {
    if constexpr (has_choosing_key<Law> && Law::model == Plain::model) {
      if (!table[Law::chosen_by].given()) return;
      read = [](const LawKeys& keys) -> std::any { return Law::read(keys); };
    }
  });
  return read(TableKeys(table));
}

template <class Laws>
std::any read_law(const Entry& table) {
  std::vector<Choice<std::any (*)(const Entry&)>> models;
  for_each_law<Laws>([&]<class Law>(std::type_identity<Law>) {
    if constexpr (!has_choosing_key<Law>) models.push_back({Law::model, read_constants<Laws, Law>});
  });
  if constexpr (std::is_same_v<Laws, FlowLaw>)
    models.push_back({Concrete::model, [](const Entry& keys) -> std::any {
                        return Concrete::read(TableKeys(keys));
                      }});
  return table.variant<std::any>("model", models);
}

RateSpec read_rate(const Entry& table) {
  using Model = RateSpec::Model;
  return table.variant<RateSpec>(
      "model", {{"none", [](const Entry&) { return RateSpec{}; }},
                {"malvar", [](const Entry&) { return RateSpec{Model::malvar}; }},
                {"model_code", [](const Entry&) { return RateSpec{Model::model_code}; }},
                {"cowper_symonds", [](const Entry& keys) {
                   return RateSpec{Model::cowper_symonds,
                                   keys["c"].number(quantity::strain_rate, Limits::positive()),
                                   keys["p"].number(quantity::ratio, Limits::from_to(1, 100))};
                 }}});
}

/// Its strength gives all that is left out.
Material as_concrete(const Entry& table, Material material) {
  const auto spec = std::any_cast<ConcreteSpec>(material.flow);
  material.flow.swap(material.failure);
  material.is_concrete = true;
  material.density = table["density"].number(quantity::density, Limits::positive(), 2400);
  material.youngs_modulus = table["youngs_modulus"].number(
      quantity::pressure, Limits::positive(), concrete_modulus(max(spec.compressive_strength, 1)));
  material.poissons_ratio =
      table["poissons_ratio"].number(quantity::ratio, Limits::from_to(0, 0.4), 0.2);
  using Model = RateSpec::Model;
  material.rate.model = table["rate"]["model"].choice<Model>(
      {{"model_code", Model::model_code}, {"malvar", Model::malvar}, {"none", Model::none}});
  return material;
}

/// Glass does not yield, and has the density and the modulus of soda-lime or borosilicate glass.
/// One that was made softer for a longer step is still glass if that is its name.
bool looks_like_glass(const Material& material) {
  const bool has_modulus = material.youngs_modulus >= 62e9 && material.youngs_modulus <= 80e9;
  return material.flow.type() == typeid(Elastic::Spec) && material.density >= 2200 &&
         material.density <= 2600 && (has_modulus || lower_case(material.name) == "glass");
}

}  // namespace

Material material_named(const Entry& entry, const std::vector<Material>& materials) {
  const std::string name = entry.text();
  std::vector<std::string_view> names;
  for (const Material& material : materials) {
    if (material.name == name) return material;
    names.emplace_back(material.name);
  }
  entry.refuse(
      fmt::format("the case has no [material.{}]", name) +
      (names.empty() ? "" : fmt::format("; the nearest is \"{}\"", nearest_word(name, names))));
  return {};
}

Material read_material(const Entry& table) {
  table.require(table.is_table(), "a material is a table with a name, such as [material.steel]");
  Material material;
  material.name = table.key();
  if (table["library"].given()) table["library"].text();
  material.flow = read_law<FlowLaw>(table);
  if (material.flow.type() == typeid(ConcreteSpec)) return as_concrete(table, std::move(material));
  material.density = table["density"].number(quantity::density, Limits::positive());
  material.youngs_modulus = table["youngs_modulus"].number(quantity::pressure, Limits::positive());
  material.poissons_ratio =
      table["poissons_ratio"].number(quantity::ratio, Limits::between(-1, 0.5));
  if (table["failure"].given()) material.failure = read_law<FailureLaw>(table["failure"]);
  if (table["rate"].given()) material.rate = read_rate(table["rate"]);
  table["rate"].require(material.rate.model == RateSpec::Model::none ||
                            material.flow.type() == typeid(J2Spec) ||
                            material.flow.type() == typeid(TabulatedJ2Spec),
                        "only a \"j2\" material takes this law");
  material.is_glass =
      table["glass"].given() ? table["glass"].boolean(false) : looks_like_glass(material);
  return material;
}

}  // namespace shardwave

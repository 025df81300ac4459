#include "report/case_outline.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/document.hpp"
#include "gas/equations/kingery_bulmash.hpp"
#include "model/errors.hpp"
#include "results/files.hpp"
#include "results/folder.hpp"

namespace shardwave {
namespace {

using NodeKind = DocumentNode::Kind;

/// Returns a child, or an absent node with no children if there is none, so that lookups can be
/// chained.
const DocumentNode& node_at(const DocumentNode& parent, std::string_view key) {
  static const DocumentNode absent;
  const DocumentNode* child = parent.find(key);
  return child != nullptr ? *child : absent;
}

bool holds_number(const DocumentNode& node) {
  return node.kind == NodeKind::real || node.kind == NodeKind::integer;
}

Point outline_point(const DocumentNode& list) {
  return make_vec<3>([&](int axis) { return node_at(list, std::to_string(axis)).number; });
}

std::optional<double> outline_ambient_pressure(const DocumentNode& gas) {
  if (const DocumentNode& pressure = node_at(gas, "pressure"); holds_number(pressure)) {
    return pressure.number;
  }
  double product = 1;  // p = ρ R T
  for (const char* key : {"density", "gas_constant", "temperature"}) {
    if (!holds_number(node_at(gas, key))) return {};
    product *= node_at(gas, key).number;
  }
  return product;
}

/// Returns a box with the same centre as the shape. Only the centre is used, so a radius is
/// ignored.
Box outline_region(const DocumentNode& shape) {
  const auto point = [&](const char* key) { return outline_point(node_at(shape, key)); };
  if (shape.find("center") != nullptr) return {point("center"), point("center")};
  if (shape.find("from") != nullptr) return {point("from"), point("to")};
  return {point("min"), point("max")};
}

/// Returns whether any material of a body can break: its own, or that of a group of its mesh or of
/// a layer.
bool names_breakable_material(const DocumentNode& body, const DocumentNode& materials) {
  const auto breaks = [&](const DocumentNode& name) {
    const std::string& model =
        node_at(node_at(node_at(materials, name.text), "failure"), "model").text;
    return (!model.empty() && model != "none") ||
           node_at(node_at(materials, name.text), "model").text == "concrete";
  };
  return breaks(node_at(body, "material")) ||
         std::ranges::any_of(node_at(body, "materials").children, breaks) ||
         std::ranges::any_of(node_at(body, "layers").children, [&](const DocumentNode& layer) {
           return breaks(node_at(layer, "material"));
         });
}

void list_case_values(const DocumentNode& parent, const std::string& path, CaseOutline& outline) {
  for (const DocumentNode& node : parent.children) {
    const std::string key = join_key(path, node.key);
    if (node.kind == NodeKind::text) {
      outline.values.emplace_back(key, node.text);
    } else if (node.kind == NodeKind::boolean) {
      outline.values.emplace_back(key, node.number != 0 ? "true" : "false");
    } else if (holds_number(node)) {
      outline.values.emplace_back(key, fmt::format("{:.12g}", node.number));
    } else if (node.kind == NodeKind::list && std::ranges::all_of(node.children, holds_number)) {
      std::vector<double> numbers;
      for (const DocumentNode& entry : node.children) numbers.push_back(entry.number);
      outline.values.emplace_back(key, fmt::format("[{:.12g}]", fmt::join(numbers, ", ")));
    } else {
      list_case_values(node, key, outline);
    }
  }
}

CaseOutline outline_case(const DocumentNode& root) {
  const DocumentNode& gas = node_at(root, "gas");
  CaseOutline outline;
  const bool has_curves = root.find("gas") == nullptr && root.find("charge") != nullptr;
  outline.ambient_pressure =
      has_curves ? kingery_bulmash::ambient_pressure : outline_ambient_pressure(gas);
  for (const DocumentNode& charge : node_at(root, "charge").children) {
    outline.charges.push_back(outline_point(node_at(charge, "center")));
  }
  if (const DocumentNode* region = node_at(gas, "region").find("0")) {
    outline.region = outline_region(node_at(*region, "shape"));
  }
  for (const DocumentNode& gauge : node_at(root, "gauge").children) {
    outline.gauges.push_back({node_at(gauge, "name").text, outline_point(node_at(gauge, "at"))});
  }
  for (const DocumentNode& body : node_at(root, "body").children) {
    const std::string& edges = node_at(body, "edges").text;
    outline.bodies.push_back(
        {.fixed = node_at(body, "fixed").number != 0,
         .constrained = !node_at(body, "constraint").children.empty() ||
                        !node_at(body, "support").children.empty() ||
                        (!edges.empty() && edges != "free") || root.find("tie") != nullptr,
         .can_break = names_breakable_material(body, node_at(root, "material"))});
  }
  list_case_values(root, "", outline);
  return outline;
}

}  // namespace

CaseOutline outline_stored_case(const std::filesystem::path& folder) {
  const std::filesystem::path path = folder / result_file::resolved_case;
  CaseOutline empty;
  try {
    if (is_regular_file(path))
      return outline_case(parse_toml(MappedFile(path).bytes(), result_file::resolved_case));
  } catch (const InputError& error) {
    empty.error = error.what();
  }
  return empty;
}

}  // namespace shardwave

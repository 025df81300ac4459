#include "case/mesh_features.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <set>

#include "mesh/thin_mesh.hpp"
#include "mesh/unsupported.hpp"

namespace shardwave {
namespace {

const char* remedy_for(FeatureKind kind) {
  switch (kind) {
    case FeatureKind::thickness:
      return "Give these shells a thickness or `layers` in the case";
    case FeatureKind::section:
      return "Give these elements a `section` in the case, which makes them beams of that section";
    case FeatureKind::offset:
      return "Give these beams a `section` with an `offset` in the case";
    case FeatureKind::rebar:
      return "Give the bars as [[body.rebar]]";
    case FeatureKind::tie:
      return "Make a body of each part with `mesh.parts`, and join them with [[tie]]";
    default:
      return "Remove it from the file, or leave out its elements with `mesh.parts`";
  }
}

/// Returns whether a feature of this kind affects the given cell, shell or beam.
bool concerns(FeatureKind kind, const Mesh& mesh, int member) {
  const bool thin = !mesh.thin.elements.empty();
  const bool beam = thin && mesh.thin.elements[member].is_beam();
  if (kind == FeatureKind::bending) return thin;
  if (kind == FeatureKind::thickness) return thin && !beam;
  return beam || (kind != FeatureKind::section && kind != FeatureKind::offset);
}

bool has_separate_parts(const Mesh& mesh) {
  return count_separate_parts(mesh.thin) > 1 ||
         std::ranges::adjacent_find(mesh.pieces, std::not_equal_to()) != mesh.pieces.end();
}

}  // namespace

void check_mesh_features(const Entry& body_table, const std::vector<Replacement>& replaced,
                         Mesh& mesh) {
  if (mesh.unsupported.empty()) return;
  const bool fixed = body_table.has("fixed") && body_table["fixed"].boolean(false);
  const bool separate = has_separate_parts(mesh);
  const auto is_replaced = [&](FeatureKind kind, int member) {
    if (kind == FeatureKind::thickness || kind == FeatureKind::section)
      return replaced[member] != Replacement::nothing;
    if (kind == FeatureKind::offset) return replaced[member] == Replacement::offset_section;
    // The mass and the stiffness of a fixed body have no effect.
    return fixed || (kind == FeatureKind::rebar && body_table.has("rebar")) ||
           (kind == FeatureKind::tie && !separate);
  };
  std::vector<int> all(mesh.cells.size() + mesh.thin.elements.size());
  std::iota(all.begin(), all.end(), 0);
  std::set<FeatureKind> noted;
  for (const UnsupportedFeature& feature : mesh.unsupported) {
    bool applies = false;
    for (const int member : feature.everywhere ? all : feature.members) {
      if (!concerns(feature.kind, mesh, member)) continue;
      applies = true;
      if (is_replaced(feature.kind, member)) continue;
      const bool located = !feature.everywhere || feature.kind > FeatureKind::bending;
      return body_table["mesh"]["file"].refuse(
          fmt::format("{} is not supported. {}", feature.description,
                      located ? remedy_for(feature.kind) : "Remove it from the file"));
    }
    if (applies && noted.insert(feature.kind).second)
      mesh.notes.push_back(feature.description +
                           " is not read; what the case gives counts instead");
  }
  mesh.unsupported.clear();
}

}  // namespace shardwave

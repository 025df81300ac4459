/// Meshes that are too coarse for the member to bend as it would.

#include <map>

#include "assessment/checks.hpp"

namespace shardwave {
namespace {

/// What keeps a vertex of a shell from moving across it.
struct VertexHold {
  bool on_beam = false;
  int axes = 0;
};

std::vector<VertexHold> find_holds(const Evidence& evidence) {
  const ThinMesh& mesh = evidence.body.mesh->thin;
  std::map<std::array<double, 3>, VertexHold> braced;
  for (const BracePoint& brace : evidence.record.braces) {
    VertexHold& hold = braced[std::to_array(brace.place.entry)];
    hold.axes |= brace.axes;
    hold.on_beam |=
        brace.tied_to >= 0 && evidence.spec.bodies[brace.tied_to].kind == BodyKind::beam;
  }
  std::vector<VertexHold> holds;
  holds.reserve(mesh.nodes.size());
  for (const Point& place : mesh.nodes) {
    const auto hold = braced.find(std::to_array(place.entry));
    holds.push_back(hold == braced.end() ? VertexHold{} : hold->second);
  }
  for (const ThinElement& element : mesh.elements) {
    for (const int node : element.nodes) holds[node].on_beam |= element.is_beam();
  }
  return holds;
}

/// The share of a shell's area whose elements reach from a beam to the next beam or support.
double share_that_cannot_bend(const Evidence& evidence) {
  // A bay that is less than this many thicknesses wide adds little to the deflection of its beams.
  constexpr double stocky = 8;
  const ThinMesh& mesh = evidence.body.mesh->thin;
  const std::vector<VertexHold> holds = find_holds(evidence);
  double whole = 0;
  double rigid = 0;
  for (const ThinElement& element : mesh.elements) {
    if (element.is_beam() || element.stiffens) continue;
    const std::array<Point, 4> at = mesh.corners_of(element);
    const Point area = area_vector(at);
    const auto is_on_beam = [&](int node) { return holds[node].on_beam; };
    const auto is_held = [&](int node) {
      return is_on_beam(node) || holds_along(holds[node].axes, unit_vector(area));
    };
    whole += norm(area);
    if (std::ranges::all_of(element.nodes, is_held) &&
        std::ranges::any_of(element.nodes, is_on_beam) &&
        min(norm(at[1] - at[0]), norm(at[2] - at[1])) > stocky * element.thickness)
      rigid += norm(area);
  }
  return rigid / whole;
}

}  // namespace

void add_mesh_doubts(const Evidence& evidence, std::vector<LoadDoubt>& doubts) {
  // With fewer elements than this in a span, the mesh can be a quarter too stiff.
  constexpr double least_elements = 3.5;
  // A smaller share than this lies in narrow bays beside wider ones, which govern.
  constexpr double most_rigid = 0.3;
  if (const double span = evidence.record.span;
      span > 0 && span < least_elements * evidence.form.element_size)
    doubts.push_back({"its span has under four elements. Use a finer spacing", 1.4, 1.4});
  if (evidence.body.kind == BodyKind::shell && share_that_cannot_bend(evidence) > most_rigid) {
    doubts.push_back(
        {"it has one element from one stiffener or beam to the next, so it cannot bend between "
         "them. Use a finer spacing"});
  }
}

}  // namespace shardwave

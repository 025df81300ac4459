/// Punching shear around the loads that a case puts on a small part of a flat concrete shell.

#include "assessment/checks.hpp"
#include "assessment/concrete_section.hpp"

namespace shardwave {
namespace {

/// The extent of some points along two unit vectors.
struct Footprint {
  void add(const Point& point) {
    for (int k = 0; k < 2; ++k) {
      low[k] = min(low[k], dot(point, ways[k]));
      high[k] = max(high[k], dot(point, ways[k]));
    }
  }

  std::array<Point, 2> ways;
  std::array<double, 2> low{HUGE_VAL, HUGE_VAL};
  std::array<double, 2> high{-HUGE_VAL, -HUGE_VAL};
};

/// The section lies half a depth around the loaded nodes, and ends at the edges of the shell.
void check_loaded_nodes(const Evidence& evidence, std::span<const int> nodes, double force,
                        BodyAssessment& found) {
  if (nodes.empty() || force == 0) return;
  const ThinMesh& mesh = evidence.body.mesh->thin;
  const auto is_loaded = [&](const ThinElement& one) {
    return !one.is_beam() && std::ranges::count(one.own_nodes(), nodes[0]) > 0;
  };
  const auto element = std::ranges::find_if(mesh.elements, is_loaded);
  if (element == mesh.elements.end()) return;
  const Point first = unit_vector(mesh.nodes[element->nodes[1]] - mesh.nodes[element->nodes[0]]);
  Footprint loaded{{first, cross(evidence.form.normal, first)}};
  Footprint whole = loaded;
  for (const int node : nodes) loaded.add(mesh.nodes[node]);
  for (const Point& node : mesh.nodes) whole.add(node);
  const ConcreteSection section(evidence, static_cast<int>(element - mesh.elements.begin()), first,
                                force > 0 ? 1 : -1);
  double length = 0;
  int sides = 0;
  for (int k = 0; k < 2; ++k) {
    const int j = 1 - k;
    const double side = min(loaded.high[j] + section.depth / 2, whole.high[j]) -
                        max(loaded.low[j] - section.depth / 2, whole.low[j]);
    for (const double room : {loaded.low[k] - whole.low[k], whole.high[k] - loaded.high[k]}) {
      if (room <= section.depth / 2) continue;
      length += side;
      sides |= 1 << k;
    }
  }
  // A load across the whole width is carried one way, and is checked at the supports.
  if (sides != 0b11) return;
  add_worse({"diagonal_shear", abs(force) / length, section.punching_shear(), "N/m",
             "the shear around a concentrated load, against its capacity in punching", true, true},
            found);
}

/// A shear crack needs time to form, so a pressure counts by its mean over ten passages of a shear
/// wave through the thickness.
double sustained_peak(const Evidence& evidence, const PressureHistory& history) {
  const Material& material = evidence.body.material;
  const double window =
      10 * evidence.form.thickness *
      sqrt(2 * (1 + material.poissons_ratio) * material.density / material.youngs_modulus);
  double peak = 0;
  for (const double time : history.times.empty() ? std::vector{history.arrival} : history.times) {
    for (const double start : {time, time - window / 2}) {
      const double mean = (history.at(start) + history.at(start + window)) / 2 +
                          history.impulse_beyond_trapezoid(start, start + window) / window;
      if (abs(mean) > abs(peak)) peak = mean;
    }
  }
  return peak;
}

}  // namespace

void check_punching(const Evidence& evidence, BodyAssessment& found) {
  const ThinMesh& mesh = evidence.body.mesh->thin;
  const double rounding = 1e-6 * evidence.form.element_size;
  for (const Load& load : evidence.body.loads) {
    std::vector<int> nodes = load.set.empty() ? std::vector<int>() : mesh.node_sets.at(load.set);
    for (int n = 0; n < std::ssize(mesh.nodes) && load.set.empty(); ++n) {
      if (signed_distance(load.shape, mesh.nodes[n], 3) <= rounding) nodes.push_back(n);
    }
    check_loaded_nodes(evidence, nodes, dot(load.force, evidence.form.normal), found);
  }
  for (const PressureLoad& load : evidence.body.pressures) {
    std::vector<int> nodes;
    double area = 0;
    for (const ThinElement& element : mesh.elements) {
      const auto is_in_set = [&](int node) {
        return std::ranges::binary_search(mesh.node_sets.at(load.set), node);
      };
      if (element.is_beam() ||
          (load.shape && signed_distance(*load.shape, mesh.center_of(element), 3) > rounding) ||
          (!load.set.empty() && !std::ranges::all_of(element.own_nodes(), is_in_set)))
        continue;
      area += norm(area_vector(mesh.corners_of(element)));
      std::ranges::copy(element.own_nodes(), std::back_inserter(nodes));
    }
    const double side =
        load.facing ? std::copysign(1.0, dot(*load.facing, evidence.form.normal)) : 1;
    check_loaded_nodes(evidence, nodes, -side * area * sustained_peak(evidence, load.history),
                       found);
  }
}

}  // namespace shardwave

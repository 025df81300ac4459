/// [[body.rebar]]. The bars of a solid become a body of beams, and a tie to it.

#include <fmt/format.h>

#include <utility>

#include "case/read_mesh.hpp"
#include "case/read_thin.hpp"
#include "case/sections.hpp"
#include "materials/continuum/material_law.hpp"
#include "mesh/bars.hpp"
#include "mesh/thin_mesh.hpp"

namespace shardwave {
namespace {

/// The part of a bar's section that is modelled. Each plane of symmetry that its axis lies in
/// leaves half of it to the mirror image.
double modelled_share(const Bar& bar, const Case& spec) {
  double share = 1;
  for (int k = 0; k < 3; ++k) {
    const auto lies_at = [&](double level) {
      return max(abs(bar.from[k] - level), abs(bar.to[k] - level)) < 0.05 * bar.diameter;
    };
    bool halved = std::ranges::any_of(spec.rigid_walls, [&](const RigidWall& wall) {
      return wall.mirror && wall.normal[k] != 0 && lies_at(wall.point[k]);
    });
    for (int side = 0; side < 2 && spec.gas && spec.solid.symmetry; ++side) {
      halved |= spec.gas->boundary[k][side].kind == BoundaryKind::wall &&
                lies_at(side == 0 ? spec.gas->box.min[k] : spec.gas->box.max[k]);
    }
    if (halved) share /= 2;
  }
  return share;
}

class RebarReader {
 public:
  RebarReader(const Entry& table, Case& spec, int index)
      : table_(table),
        spec_(spec),
        index_(index),
        mesher_(mesh_, node_spacing(spec.bodies[index])) {}

  void read() {
    for (const Entry& item : table_["rebar"].items()) {
      if (table_.dimension() != 3) item.refuse_at_once("bars need dimension = 3");
      read_row(item);
    }
    if (mesh_.thin.elements.empty() || host().fixed) return;
    keep_elements(mesh_, [](int) { return true; });
    Body& bars = beams_;
    bars.name = host().name + " bars";
    table_["rebar"].require(std::ranges::count(spec_.bodies, bars.name, &Body::name) == 0,
                            fmt::format("they are named '{}', and so is a body", bars.name));
    bars.kind = BodyKind::beam;
    bars.host = index_;
    bars.material = bars.groups[0].material;
    bars.velocity = host().velocity;
    bars.angular_velocity = host().angular_velocity;
    bars.radial_velocity = host().radial_velocity;
    bars.spacing = node_spacing(host());
    bars.shape = mesh_.bounds;
    bars.mesh = std::make_shared<const Mesh>(std::move(mesh_));
    spec_.solid.ties.push_back(
        {{index_, static_cast<int>(spec_.bodies.size())}, {}, {}, bond_strengths_});
    spec_.bodies.push_back(std::move(bars));
  }

 private:
  Body& host() { return spec_.bodies[index_]; }

  static double node_spacing(const Body& body) {
    if (body.spacing > 0 || !body.mesh || body.mesh->cells.empty()) return max(body.spacing, 1e-9);
    double volume = 0;
    for (const MeshCell& cell : body.mesh->cells) volume += cell.measure;
    return std::cbrt(volume / static_cast<double>(body.mesh->cells.size()));
  }

  static std::vector<std::array<Point, 2>> read_lines(const Entry& item) {
    if (!item["mesh"].given()) return read_row_of_lines(item);
    const ThinMesh filed = read_mesh(item, BodyKind::beam).thin;
    std::vector<std::array<Point, 2>> lines;
    for (const ThinElement& element : filed.elements) {
      if (element.is_beam())
        lines.push_back({filed.nodes[element.nodes[0]], filed.nodes[element.nodes[1]]});
    }
    item["mesh"].require(!lines.empty(), "it has no line elements");
    return lines;
  }

  /// The fib Model Code 2010's, for good bond and pull-out.
  double read_bond(const Entry& entry) {
    if (!entry.choice<bool>({{"slip", true}, {"perfect", false}})) return HUGE_VAL;
    for (const Material& material : host().materials()) {
      if (const auto* concrete = std::any_cast<ConcreteSpec>(&material.failure))
        return 2.5e3 * sqrt(concrete->compressive_strength);
    }
    entry.require(host().is_thin(),
                  "bars slip only in model = \"concrete\"; give bond = \"perfect\"");
    return HUGE_VAL;
  }

  void read_row(const Entry& item) {
    const Material material = material_named(item["material"], spec_.materials);
    const double diameter = item["diameter"].number(quantity::length, Limits::from_to(1e-4, 0.2));
    const auto lines = read_lines(item);
    const double bond_strength = read_bond(item["bond"]);
    item.require(host().kind != BodyKind::beam, "only a shell or a solid takes bars");
    if (host().kind == BodyKind::beam || !(diameter > 0) || material.name.empty()) return;
    double last_scale = 0;
    const Point step = lines.size() > 1 && !item.has("mesh") ? lines[1][0] - lines[0][0] : Point{};
    for (std::size_t n = 0; n < lines.size(); ++n) {
      const Bar bar{lines[n][0], lines[n][1], step, diameter};
      const std::string name = fmt::format("bar {} of rebar.{}", n + 1, item.key());
      for (const auto& [earlier, its_name] : bars_) {
        if (bars_overlap(earlier, bar))
          return item.refuse(fmt::format("{} overlaps {}", name, its_name));
      }
      bars_.emplace_back(bar, name);
      // A thinner bar stands for a part of one. It has that part of the area, and of the bond.
      const double scale = sqrt(modelled_share(bar, spec_));
      const Bar part{bar.from, bar.to, bar.step, scale * diameter};
      if (std::exchange(last_scale, scale) != scale) {
        mesh_.thin.sections.push_back(
            {SectionType::circle, part.diameter, part.diameter, 0, 0, 0, true});
        bond_strengths_.push_back(scale * bond_strength);
      }
      if (const std::optional<Point> outside = place(part, material)) {
        return item.refuse(fmt::format(
            "{} is outside body '{}' at {}{}", name, host().name, describe_position(*outside, 3),
            host().is_thin() ? ". In a shell, a bar lies along it and within its thickness" : ""));
      }
    }
  }

  /// Returns a point at which it is outside the body. In a solid from a file, only the set-up can
  /// tell.
  std::optional<Point> place(const Bar& bar, const Material& material) {
    Body& body = host();
    if (body.is_thin()) return smear_bar(bar, material, body.mesh->thin, body.bar_sheets);
    const double margin = 0.01 * node_spacing(body);
    for (const Point& point : points_along(bar, node_spacing(body))) {
      const auto is_hole = [&](const Shape& hole) {
        return signed_distance(hole, point, 3) < -margin;
      };
      if (signed_distance(body.shape, point, 3) > margin ||
          std::ranges::any_of(body.subtract, is_hole))
        return point;
    }
    if (std::ranges::count(beams_.groups, material.name, &MaterialGroup::set) == 0)
      beams_.groups.push_back({material.name, material});
    mesher_.add(bar, material.name);
    return std::nullopt;
  }

  const Entry& table_;
  Case& spec_;
  int index_;
  Mesh mesh_;
  BarMesher mesher_;
  Body beams_;
  std::vector<double> bond_strengths_;
  std::vector<std::pair<Bar, std::string>> bars_;
};

}  // namespace

void read_rebar(const std::vector<Entry>& bodies, Case& spec) {
  for (int b = 0; b < std::ssize(bodies); ++b) RebarReader(bodies[b], spec, b).read();
}

}  // namespace shardwave

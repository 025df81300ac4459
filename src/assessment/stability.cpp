/// Buckling. A simulated member is perfectly straight, and may stay so under a load that would
/// buckle a real one.

#include <fmt/format.h>

#include <numbers>
#include <utility>

#include "assessment/checks.hpp"
#include "assessment/restraints.hpp"
#include "materials/continuum/material_law.hpp"
#include "math/disjoint_sets.hpp"
#include "model/walls.hpp"

namespace shardwave {
namespace {

using std::numbers::pi;

/// The second moments of area for bending along `up`, and across it.
std::array<double, 2> second_moments(const BeamSection& shape) {
  const auto block = [](double width, double height) { return width * std::pow(height, 3) / 12; };
  const double clear = shape.height - 2 * shape.flange;
  if (shape.type == SectionType::rectangle)
    return {block(shape.width, shape.height), block(shape.height, shape.width)};
  if (shape.type == SectionType::i)
    return {block(shape.width, shape.height) - block(shape.width - shape.web, clear),
            block(2 * shape.flange, shape.width) + block(clear, shape.web)};
  const double bore = shape.type == SectionType::tube ? shape.width - 2 * shape.web : 0;
  const double moment = pi / 64 * (std::pow(shape.width, 4) - std::pow(bore, 4));
  return {moment, moment};
}

class StraightBeam {
 public:
  explicit StraightBeam(const Evidence& evidence)
      : evidence_(evidence),
        axis_(evidence.form.axis),
        low_(lowest_along(evidence.form.box, axis_)),
        high_(-lowest_along(evidence.form.box, -axis_)) {
    const ThinMesh& mesh = evidence.body.mesh->thin;
    const ThinElement& lightest = *std::ranges::min_element(
        mesh.elements, {},
        [&](const ThinElement& one) { return mesh.sections[one.section].area(); });
    shape = mesh.sections[lightest.section];
    ways = {unit_across(axis_, lightest.up), cross(axis_, unit_across(axis_, lightest.up))};
  }

  /// The effective length for buckling along a unit vector; infinite if nothing holds it that way.
  /// With `in_place`, every tie counts as a brace, whether or not what it is tied to can sway.
  double effective_length(const Point& way, bool in_place) const {
    const std::vector<bool> braced = find_braced_bodies(way);
    std::vector<std::pair<double, bool>> braces;
    bool is_framed = false;
    for (const BracePoint& brace : evidence_.record.braces) {
      const bool is_tie = brace.tied_to >= 0;
      is_framed |= is_tie;
      if (is_tie ? in_place || braced[brace.tied_to] : is_brace(brace, way))
        braces.emplace_back(dot(brace.place, axis_),
                            restrains_rotation(evidence_.body, brace.place, cross(axis_, way)));
    }
    if (braces.empty()) return HUGE_VAL;
    std::ranges::sort(braces);
    // On a single pin, a column stands only by its frame. The factor 4 is that of a portal whose
    // girder is a sixth as stiff as its columns.
    if (braces.back().first - braces.front().first < 1e-3 * (high_ - low_) && !braces.back().second)
      return is_framed ? 4 * (high_ - low_) : HUGE_VAL;
    // Euler's factors: 2 for a free end, and 1, 0.7 and 0.5 with none, one or both ends clamped.
    double longest = 2 * max(braces.front().first - low_, high_ - braces.back().first);
    for (std::size_t n = 1; n < braces.size(); ++n) {
      constexpr std::array factors{1.0, 0.7, 0.5};
      longest =
          max(longest, factors.at((braces[n - 1].second ? 1 : 0) + (braces[n].second ? 1 : 0)) *
                           (braces[n].first - braces[n - 1].first));
    }
    return longest;
  }

  /// Whether an external load can compress the beam. A beam that only pushes against its own
  /// supports, after it has stretched, sheds that thrust as soon as it bows.
  bool carries_axial_load() const {
    const auto is_axial = [&](const Load& load) { return abs(dot(load.force, axis_)) > 0; };
    const bool is_tied = std::ranges::any_of(evidence_.records.connections, [&](const auto& tie) {
      return std::ranges::count(tie.bodies, evidence_.index) > 0;
    });
    const bool is_upright = abs(dot(axis_, upward(evidence_.spec))) > 0.5;
    return std::ranges::any_of(evidence_.body.loads, is_axial) ||
           (is_upright && (is_tied || evidence_.spec.solid.gravity != Point{}) &&
            !is_held_at_both_ends());
  }

  BeamSection shape;
  /// The unit vectors along its `up` and across that.
  std::array<Point, 2> ways{};

 private:
  /// A point that is held along one line of the section can still move along `way` by moving across
  /// it too. What is left of its hold is the Schur complement.
  bool is_brace(const BracePoint& brace, const Point& way) const {
    Mat<double, 3> held = brace.oblique;
    for (int k = 0; k < 3; ++k) held[k][k] += brace.axes >> k & 1;
    const Point across = cross(axis_, way);
    const auto share = [&](const Point& a, const Point& b) { return dot(a, product(held, b)); };
    // A line within about 6° of `way` counts as along it.
    constexpr double slack = 0.01;
    return share(way, way) - square(share(way, across)) / (share(across, across) + slack) >= 0.5;
  }

  /// Finds the bodies that cannot move along a unit vector without stretching: walls, floors and
  /// struts that lie along it, and are held that way themselves or by others like them.
  std::vector<bool> find_braced_bodies(const Point& way) const {
    const std::vector<Body>& bodies = evidence_.spec.bodies;
    std::vector<bool> is_stiff(bodies.size());
    std::vector<bool> braced(bodies.size());
    for (const auto& [b, record] : evidence_.records.bodies) {
      const BodyForm form(bodies[b], 3);
      is_stiff[b] = bodies[b].kind == BodyKind::beam
                        ? abs(dot(form.axis, way)) > 0.3
                        : !form.is_flat() || abs(dot(form.normal, way)) < 0.5;
      braced[b] = is_stiff[b] && holds_along(record.held_axes, way);
    }
    for (bool changed = true; std::exchange(changed, false);) {
      for (const ConnectionRecord& tie : evidence_.records.connections) {
        for (int side = 0; side < 2 && tie.bodies[1] >= 0; ++side) {
          if (!braced[tie.bodies[1 - side]] || !is_stiff[tie.bodies[side]] ||
              braced[tie.bodies[side]])
            continue;
          braced[tie.bodies[side]] = changed = true;
        }
      }
    }
    return braced;
  }

  bool is_held_at_both_ends() const {
    const Point half = (high_ - low_) / 2 * axis_;
    return stops_moving(evidence_.body, evidence_.form.middle() - half, axis_) &&
           stops_moving(evidence_.body, evidence_.form.middle() + half, axis_);
  }

  const Evidence& evidence_;
  Point axis_;
  /// The positions of its ends along `axis_`.
  double low_;
  double high_;
};

/// Euler's load, and above half of the squash load the parabola of the Column Research Council,
/// which allows for residual stress.
double buckling_load(const Evidence& evidence, const StraightBeam& beam, bool in_place) {
  const Material& material = evidence.body.material;
  const double squash = beam.shape.area() * MaterialLaw(material).strength();
  double euler = HUGE_VAL;
  for (int k = 0; k < 2; ++k) {
    euler = min(euler, square(pi) * material.youngs_modulus * second_moments(beam.shape)[k] /
                           square(beam.effective_length(beam.ways[k], in_place)));
  }
  return euler <= squash / 2 ? euler : squash * (1 - squash / (4 * euler));
}

/// The buckling load with every tie as a brace is an upper bound, and that with sway a lower one.
void check_column(const Evidence& evidence, const StraightBeam& beam, BodyAssessment& found) {
  const double compression = evidence.record.compression;
  const double capacity = buckling_load(evidence, beam, true);
  if (const double swaying = buckling_load(evidence, beam, false); compression > swaying) {
    found.doubts.push_back(
        fmt::format("it carries {:.3g} kN, and nothing braces it against swaying sideways, which "
                    "may buckle it from {:.3g} kN on",
                    compression / 1e3, swaying / 1e3));
  }
  if (capacity == 0 || !(compression > 0.01 * capacity)) return;
  found.checks.push_back({"stability", compression, capacity, "N",
                          "its axial compression, against its buckling load between its supports",
                          true, true});
}

/// An I section needs lateral support to rotate as a plastic hinge.
void check_lateral_torsional(const Evidence& evidence, const StraightBeam& beam,
                             BodyAssessment& found) {
  // This is several times the yield strain, so it marks a hinge rather than first yield.
  constexpr double hinge_strain = 0.01;
  const BeamSection& shape = beam.shape;
  if (shape.type != SectionType::i || evidence.record.plastic_strain < hinge_strain) return;
  const Material& material = evidence.body.material;
  const double length = beam.effective_length(beam.ways[1], true);
  const double clear = shape.height - 2 * shape.flange;
  const double bending = material.youngs_modulus * second_moments(shape)[1];
  const double torsion =
      material.youngs_modulus / (2 + 2 * material.poissons_ratio) *
      (2 * shape.width * std::pow(shape.flange, 3) + clear * std::pow(shape.web, 3)) / 3;
  const double warping = bending * square(pi * (shape.height - shape.flange) / (2 * length));
  const double plastic =
      MaterialLaw(material).strength() *
      (shape.width * shape.flange * (shape.height - shape.flange) + shape.web * square(clear) / 4);
  // Timoshenko's critical moment, times 1.13 for a uniform load.
  if (1.13 * pi / length * sqrt(bending * (torsion + warping)) < plastic) {
    found.doubts.push_back(
        fmt::format("it forms a plastic hinge, and would first buckle sideways over its unbraced "
                    "length of {:.3g} "
                    "m. Brace it by a constraint, or tie it to what it carries",
                    length));
  }
}

/// The flats of a folded sheet are plates between its folds. Their buckles are too short for the
/// mesh, and no imperfection starts them.
void check_folded_sheet(const Evidence& evidence, BodyAssessment& found) {
  const ThinMesh& mesh = evidence.body.mesh->thin;
  const std::vector<double>& stresses = evidence.record.peak_stresses;
  const auto normal_of = [&](int e) {
    return unit_vector(area_vector(mesh.corners_of(mesh.elements[e])));
  };
  DisjointSets sets(mesh.elements.size());
  std::vector<std::vector<int>> around(mesh.nodes.size());
  for (int e = 0; e < std::ssize(mesh.elements); ++e) {
    for (const int node :
         mesh.elements[e].is_beam() ? std::span<const int>() : mesh.elements[e].own_nodes()) {
      for (const int other : around[node]) {
        if (abs(dot(normal_of(e), normal_of(other))) > 0.9999) sets.join(e, other);
      }
      around[node].push_back(e);
    }
  }
  struct Flat {
    double area = 0;
    double stress = 0;
    double thickness = HUGE_VAL;
    /// The furthest distance from the flat's first node.
    double length = 0;
    Box box{filled<Point>(HUGE_VAL), filled<Point>(-HUGE_VAL)};
  };
  std::map<int, Flat> flats;
  for (int e = 0; e < std::ssize(mesh.elements); ++e) {
    const ThinElement& element = mesh.elements[e];
    if (element.is_beam()) continue;
    Flat& flat = flats[sets.root(e)];
    flat.area += norm(area_vector(mesh.corners_of(element)));
    flat.thickness = min(flat.thickness, element.thickness);
    for (const int node : element.own_nodes()) {
      flat.stress = max(flat.stress, stresses[node]);
      for (int k = 0; k < 3; ++k) {
        flat.box.min[k] = min(flat.box.min[k], mesh.nodes[node][k]);
        flat.box.max[k] = max(flat.box.max[k], mesh.nodes[node][k]);
      }
      flat.length = max(flat.length,
                        norm(mesh.nodes[node] - mesh.nodes[mesh.elements[sets.root(e)].nodes[0]]));
    }
  }
  const Material& material = evidence.body.material;
  for (auto [first, flat] : flats) {
    double width = flat.area / flat.length;
    // A flat that lies against a plane of symmetry goes on beyond it.
    const Point along = unit_vector(flat.box.max - flat.box.min);
    for (const RigidWall& mirror : mirrors_of(evidence.spec, evidence.body)) {
      const bool touches =
          lowest_along(flat.box, mirror.normal) - dot(mirror.point, mirror.normal) < 1e-3 * width;
      if (touches) (abs(dot(along, mirror.normal)) > 0.7 ? flat.length : width) *= 2;
    }
    // A panel of a box bends under the pressure on it, which starts its buckles.
    if (flat.length < 5 * width) continue;
    // A real plate buckles at this share of its elastic critical stress: the limit of Eurocode 3's
    // class 3, a width of 42 ε thicknesses, as recalled.
    constexpr double imperfect = 0.58;
    const double critical = imperfect * 4 * square(pi) * material.youngs_modulus /
                            (12 * (1 - square(material.poissons_ratio))) *
                            square(flat.thickness / width);
    if (critical >= min(flat.stress, MaterialLaw(material).strength())) continue;
    found.doubts.push_back(
        fmt::format("a flat of it, {:.3g} mm wide, is stressed past the {:.3g} MPa at which it "
                    "buckles, and the "
                    "simulation may then be far too strong",
                    1e3 * width, critical / 1e6));
    return;
  }
}

/// For beams that are not one straight member, the cautious effective length is twice their size.
void check_frame(const Evidence& evidence, BodyAssessment& found) {
  double force = 0;
  for (const Load& load : evidence.body.loads) force += norm(load.force);
  double least = HUGE_VAL;
  for (const BeamSection& shape : evidence.body.mesh->thin.sections)
    least = min(least, std::ranges::min(second_moments(shape)));
  const double length = 2 * norm(evidence.form.box.max - evidence.form.box.min);
  if (force > square(pi / length) * evidence.body.material.youngs_modulus * least) {
    found.doubts.emplace_back(
        "its forces may buckle it, and only a straight beam is checked for that. Make each of its "
        "members a body");
  }
}

}  // namespace

void check_stability(const Evidence& evidence, BodyAssessment& found) {
  if (evidence.form.is_straight()) {
    const StraightBeam beam(evidence);
    if (evidence.record.compression > 0 && beam.carries_axial_load())
      check_column(evidence, beam, found);
    check_lateral_torsional(evidence, beam, found);
  } else if (evidence.body.kind == BodyKind::beam) {
    check_frame(evidence, found);
  } else if (!evidence.form.is_flat() && !evidence.record.peak_stresses.empty()) {
    check_folded_sheet(evidence, found);
  }
}

}  // namespace shardwave

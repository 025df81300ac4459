/// The materials and bodies of a case, in SI.
#pragma once

#include <any>
#include <array>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "model/obstacle.hpp"
#include "model/pressure_history.hpp"

namespace shardwave {

/// The constants of a law, as the `Spec` that its header in materials/ declares. An empty one
/// stands for the first in the registry: no yielding, or no failure.
using FlowSpec = std::any;
using FailureSpec = std::any;

/// How the strain rate raises the flow stress.
struct RateSpec {
  enum class Model { none, cowper_symonds, malvar, model_code };
  Model model = Model::none;
  double c = 1;
  double p = 1;
};

struct Material {
  std::string name;
  double density = 0;
  double youngs_modulus = 0;
  double poissons_ratio = 0;
  FlowSpec flow;
  FailureSpec failure;
  RateSpec rate{};
  bool is_concrete = false;
  bool is_glass = false;
};

/// Prescribes velocity components of the nodes that start inside the shape.
struct Constraint {
  Shape shape;
  std::array<std::optional<double>, 3> velocity;
  /// Time over which the velocity rises linearly from zero.
  double ramp = 0;
  /// If not empty, a set of the body's mesh that stands in for the shape.
  std::string set{};
  /// Angular velocities apply only to shells and beams.
  std::array<std::optional<double>, 3> angular_velocity{};
  /// If the name is not empty, the constraint's reaction is recorded.
  std::string name{};
  /// Its key within its body, such as "support.0".
  std::string key = "constraint";
  /// A support may act along one unit vector, or through a spring, in place of `velocity`. The
  /// stiffness is that of all its nodes together.
  std::optional<Point> direction{};
  std::optional<double> stiffness{};
};

/// A total force, spread by volume over the nodes that start inside the shape.
struct Load {
  Shape shape;
  Point force{};
  double ramp = 0;
  /// If not empty, a set of the body's mesh that stands in for the shape.
  std::string set{};
  /// Its index among all the loads of its body.
  int index = 0;
  /// A moment applies only to shells and beams.
  Point moment{};
};

/// A pressure that follows the faces that start on the outside, and pushes into them.
struct PressureLoad {
  PressureHistory history;
  /// Each of these narrows the faces down, if it is given.
  std::optional<Shape> shape;
  std::string set;
  std::optional<Point> facing;
  double ramp = 0;
  /// Its index among all the loads of its body.
  int index = 0;
};

enum class Lattice { cartesian, polar };
enum class Plane { strain, stress };

/// A set of a body's mesh that has a material of its own.
struct MaterialGroup {
  std::string set;
  Material material;
};

enum class BodyKind { solid, shell, beam };
/// How the edges of shells are held. A simple one cannot move across its shell.
enum class EdgeSupport { free, clamped, pinned, simple };

struct Layer {
  Material material;
  double thickness = 0;
};

/// Parallel bars at one height in a shell, smeared into a sheet.
struct BarSheet {
  Material material;
  Point direction{};
  /// The distance from the midsurface along its normal, in m.
  double height = 0;
  /// For each element of the mesh, the area of the bars per unit width, in m.
  std::vector<double> thicknesses;
  /// For each element: a bit for each of its two ends, along the bars, that a bar in it or near it
  /// reaches. Parallel sheets number the ends alike.
  std::vector<std::uint8_t> ends_reached{};
};

/// The conditions of GSA-TS01, from best to worst.
inline constexpr std::array glazing_hazard_names{"1", "2", "3a", "3b", "4", "5"};

struct DesignLimits {
  bool any() const { return deflection || support_rotation || glazing_hazard; }

  std::optional<double> deflection;
  std::optional<double> support_rotation;
  /// An index into glazing_hazard_names.
  std::optional<int> glazing_hazard{};
};

/// Bars through the thickness of a concrete shell, on a grid of single legs.
struct Stirrups {
  Material material;
  double diameter = 0;
  std::array<double, 2> spacings{};
};

struct Body {
  std::string name;
  Material material;
  Shape shape;
  std::vector<Shape> subtract;
  double spacing = 0;
  /// Polar takes a disc or ring in 2D, and a cylinder in 3D.
  Lattice lattice = Lattice::cartesian;
  Point velocity{};
  /// A spin about the centre of mass, on top of `velocity`. In 2D only z is set.
  Point angular_velocity{};
  bool fixed = false;
  /// The thickness of a 2D body, in m. It is 1 in 3D.
  double thickness = 1;
  Plane plane = Plane::strain;
  std::vector<Constraint> constraints;
  std::vector<Load> loads;
  /// Null unless the body comes from a file, or is thin; `shape` is then the mesh's bounding box.
  std::shared_ptr<const Mesh> mesh{};
  /// The sets that have their own material. `material` is for the nodes in none of them.
  std::vector<MaterialGroup> groups{};
  /// Bonds that pass through these shapes start broken.
  std::vector<Shape> cracks{};
  /// A speed away from the centre of mass, on top of `velocity`.
  double radial_velocity = 0;
  std::vector<PressureLoad> pressures{};

  BodyKind kind = BodyKind::solid;
  /// The layers, in order along the shells' normal. If there are any, they replace `material`.
  std::vector<Layer> layers{};
  /// The number of integration points through each layer, or 0 to choose it automatically.
  int points = 0;
  EdgeSupport edges = EdgeSupport::free;
  /// The force per unit length at which a held edge fails, in N/m.
  std::optional<double> edge_strength{};
  /// Whether `edges` holds a part of the rim that may be that of an opening.
  bool may_hold_opening = false;
  std::vector<BarSheet> bar_sheets{};
  /// For beams that are the bars of a solid, the index of that solid; otherwise −1.
  int host = -1;
  DesignLimits limits{};
  std::optional<Stirrups> stirrups{};
  /// The unit vector of the side that is open to a blast from the Kingery-Bulmash curves.
  std::optional<Point> exposed{};

  /// It is set in a run that resumes from a checkpoint of format 1. There a bond between materials
  /// has the softer one's law, and the parts of a mesh are bonded across their gaps.
  bool format_1_layout = false;
  /// It is set in a run that resumes from a checkpoint of version 0.1.0, in which `edges` holds the
  /// rims of openings too.
  bool holds_openings = false;

  /// Whether it is made of shells and beams.
  bool is_thin() const { return kind != BodyKind::solid; }
  bool has_bonds() const { return !fixed && !is_thin(); }

  /// Shells have a layup for the body's material and one for each group, or just one with layers.
  int layup_count() const { return layers.empty() ? 1 + static_cast<int>(groups.size()) : 1; }
  std::vector<Layer> layup(int index) const {
    return layers.empty() ? std::vector{Layer{materials()[index], 1}} : layers;
  }

  /// Its own material, then that of each group and each layer.
  std::vector<Material> materials() const {
    std::vector<Material> all{material};
    for (const MaterialGroup& group : groups) all.push_back(group.material);
    for (const Layer& layer : layers) all.push_back(layer.material);
    return all;
  }
};

/// A plane that bodies cannot cross. The unit normal points to the side they are on.
struct RigidWall {
  Point point{};
  Point normal{};
  double friction = 0;
  /// Whether a body that starts against it goes on beyond it, as its own mirror image. The normal
  /// must then lie along an axis.
  bool mirror = false;
};

/// Joins two bodies where they touch.
struct Tie {
  std::array<int, 2> bodies{};
  std::optional<Shape> shape;
  std::optional<double> strength;
  /// If this is not empty, the second body is bars inside the first. It has the peak bond stress
  /// for each of their sections, in Pa, which is infinite for a perfect bond.
  std::vector<double> bond_strengths{};
};

enum class Support { box, sphere };
enum class Families { reference, current };
enum class BondSet { nearest, all };
enum class Integrator { central_difference, generalized_alpha };

struct SolidSpec {
  /// The peridynamic horizon, in node spacings.
  double horizon = 2.5;
  Support support = Support::box;
  int order = 2;
  Families families = Families::reference;
  BondSet bonds = BondSet::nearest;
  Integrator integrator = Integrator::central_difference;
  bool contact = true;
  /// Coulomb's coefficient, in contact and on rigid walls.
  double friction = 0;
  /// Whether the gas's slip walls are symmetry planes for bodies too.
  bool symmetry = true;
  /// The period along each axis in which the gas is periodic, and otherwise 0.
  Point period{};
  /// The artificial viscosity of material that can break, as a share of ρ c h.
  double bulk_viscosity = 0;
  Point gravity{};
  std::vector<Obstacle> obstacles{};
  std::vector<Tie> ties{};
  /// Whether anything beyond the pressure loads will ask for the facets.
  bool needs_facets = false;

  /// Current families keep all their neighbours, since they are searched again as nodes move.
  bool has_nearest_bonds() const {
    return bonds == BondSet::nearest && families == Families::reference;
  }
};

}  // namespace shardwave

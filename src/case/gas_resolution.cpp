/// gas.resolution: chooses a box, a grid and boundaries for the charges and what they load.

#include <fmt/format.h>

#include <utility>

#include "case/gas_refinement.hpp"
#include "case/sections.hpp"
#include "obstacles/enclosures.hpp"
#include "obstacles/features.hpp"

namespace shardwave {
namespace {

/// Returns the number of finest cells between a charge and its nearest target. From 48 to 96, the
/// deflections of the examples change by 1% to 6%.
double cells_for(const Entry& entry) {
  return entry.choice<double>({{"normal", 48}, {"draft", 24}, {"fine", 96}});
}

/// The lengths that the user gives in [gas]. The chosen grid must fit them.
struct GivenGas {
  std::optional<Point> min;
  std::optional<Point> max;
  std::optional<double> spacing;
  std::optional<double> refined_spacing;
};

/// Mistakes in these keys are refused later, with the rest of the case.
GivenGas read_given_gas(const DocumentNode& root) {
  CaseReading reading(root);
  reading.set_dimension(3);
  const Entry gas = reading.root()["gas"];
  GivenGas given;
  if (gas.has("min")) given.min = gas["min"].vector(quantity::length);
  if (gas.has("max")) given.max = gas["max"].vector(quantity::length);
  if (gas.has("spacing"))
    given.spacing = gas["spacing"].number(quantity::length, Limits::positive());
  if (gas.has("refine") && gas["refine"].has("spacing"))
    given.refined_spacing = gas["refine"]["spacing"].number(quantity::length, Limits::positive());
  return given;
}

std::string list_of(const Point& point) {
  return fmt::format("[{}]", fmt::join(point.entry, ", "));
}

class GasChooser {
 public:
  /// `scene` and `gas` must outlive it.
  GasChooser(const Case& scene, const DocumentNode& gas, double cells)
      : scene_(scene), gas_(gas), cells_(cells), air_{Obstacles(scene.solid.obstacles, 3)} {
    double smallest = HUGE_VAL;
    for (const Body& body : scene.bodies) {
      if (body.host < 0) smallest = min(smallest, feature_of(bounding_box(body.shape, 3)).width);
    }
    const std::vector<Box> targets = target_bounds(scene);
    box_ = targets.at(0);
    double nearest = HUGE_VAL;
    double furthest = 0;
    for (const Box& target : targets) {
      box_ = hull_of(box_, target);
      for (const Charge& charge : scene.charges) {
        // For a charge inside a body's box, as in a vessel, this is the distance to its sides. It
        // is at least half the radius of the fireball, which reaches a scaled distance of 1
        // m/kg^(1/3).
        const double distance =
            max(abs(signed_distance(target, charge.center, 3)), std::cbrt(charge.mass) / 2);
        nearest = min(nearest, distance);
        furthest = max(furthest, distance);
        box_ = hull_of(box_, Box{charge.center, charge.center});
      }
    }
    // The smallest body gets a fifth as many cells across as the range does. The range is at least
    // a third of the farthest distance, so that one near target does not make the whole grid
    // expensive.
    const double range = max(nearest, furthest / 3);
    finest_ = std::clamp(5 * smallest, range / 2, range) / cells;
    // With this margin, the relief wave from an open boundary arrives after the positive phase.
    double margin = 0.3 * furthest;
    for (const Charge& charge : scene.charges) margin = max(margin, 1.2 * std::cbrt(charge.mass));
    box_ = widened(box_, margin);
    add_walls();
  }

  /// Returns a KEY=VALUE setting for each key that `gas` leaves out. Throws InputError.
  std::vector<std::string> settings(const GivenGas& given) const {
    const bool chooses_cells = lacks("spacing") && lacks("elements");
    int levels = lacks("levels") ? (chooses_cells ? 2 : 0)
                                 : std::clamp(static_cast<int>(gas_.find("levels")->number), 0, 12);
    double spacing = given.spacing.value_or(0);
    // A given spacing that fits no box is refused later.
    if (!(spacing > 0 && spacing < longest_side(box_))) spacing = std::ldexp(finest_, levels);
    Box box = in_whole_cells(spacing);
    if (!given.min || !given.max) {
      include_enclosures(box, spacing);
      include_reflectors(box, spacing);
    }
    box = {given.min.value_or(box.min), given.max.value_or(box.max)};
    if (lacks("boundary")) refuse_slanted_walls(box);

    std::vector<std::string> found;
    const auto add = [&](const char* key, const auto& value) {
      if (lacks(key)) found.push_back(fmt::format("gas.{}={}", key, value));
    };
    const DocumentNode* refine = gas_.find("refine");
    const bool has_patch =
        refine != nullptr && (refine->find("min") != nullptr || refine->find("max") != nullptr);
    if (chooses_cells || (refine != nullptr && !has_patch)) {
      const LocalRefinement local = choose_refinement(
          scene_, air_, {overlap_of(box, surroundings()), longest_side(box_), finest_, cells_});
      // The spacing has a tenth to spare, so that rounding the base cells does not add a level.
      const double fine = 1.1 * std::ldexp(finest_, -local.levels);
      const bool lacks_cells =
          chooses_cells && local.levels > 0 && given.refined_spacing.value_or(HUGE_VAL) > fine;
      if (lacks_cells && !local.refusal.empty()) throw InputError("gas.resolution", local.refusal);
      if (lacks_cells && refine != nullptr) levels += local.levels;
      if (lacks_cells && refine == nullptr)
        found.push_back(fmt::format("gas.refine.spacing={}", fine));
      if (local.patch && !has_patch && (lacks_cells || refine != nullptr)) {
        const Box patch = overlap_of(*local.patch, box);
        found.push_back("gas.refine.min=" + list_of(patch.min));
        found.push_back("gas.refine.max=" + list_of(patch.max));
      }
    }
    add("min", list_of(box.min));
    add("max", list_of(box.max));
    if (lacks("elements")) add("spacing", spacing);
    if (levels > 0) add("levels", levels);
    std::string sides = "others = \"open\"";
    for (int face = 0; face < 6; ++face) {
      if (is_walled(face / 2, face % 2))
        sides += fmt::format(", {}_{} = \"wall\"", "xyz"[face / 2], face % 2 == 0 ? "min" : "max");
    }
    add("boundary", "{ " + sides + " }");
    return found;
  }

 private:
  bool lacks(const char* key) const { return gas_.find(key) == nullptr; }

  bool is_walled(int axis, int side) const {
    return std::isfinite((side == 0 ? air_.walls.min : air_.walls.max)[axis]);
  }

  /// Returns the region whose reflections matter. One from farther out travels over twice as far as
  /// the blast, and arrives late and weak.
  Box surroundings() const { return widened(box_, longest_side(box_)); }

  /// Makes walls of the ground under a surface burst, and of the innermost axis-aligned rigid
  /// walls.
  void add_walls() {
    Box& walls = air_.walls;
    for (const RigidWall& wall : scene_.rigid_walls) {
      for (int k = 0; k < 3; ++k) {
        if (wall.normal[k] >= 1) walls.min[k] = max(walls.min[k], wall.point[k]);
        if (wall.normal[k] <= -1) walls.max[k] = min(walls.max[k], wall.point[k]);
      }
    }
    double ground = HUGE_VAL;
    for (const Charge& charge : scene_.charges) {
      if (charge.burst == Burst::surface) ground = min(ground, charge.center[2]);
    }
    if (std::isfinite(ground) && !is_walled(2, 0)) {
      // A charge that rests on the ground has its centre a little above the bodies' feet.
      for (const Body& body : scene_.bodies)
        ground = min(ground, bounding_box(body.shape, 3).min[2]);
      walls.min[2] = ground;
    }
    for (int k = 0; k < 3; ++k) {
      if (is_walled(k, 0)) box_.min[k] = walls.min[k];
      if (is_walled(k, 1)) box_.max[k] = walls.max[k];
    }
  }

  /// Refuses a rigid wall that is not aligned with an axis, since the gas would pass through it.
  void refuse_slanted_walls(const Box& box) const {
    for (std::size_t n = 0; n < scene_.rigid_walls.size(); ++n) {
      const RigidWall& wall = scene_.rigid_walls[n];
      const Point deepest =
          make_vec<3>([&](int k) { return (wall.normal[k] > 0 ? box.min : box.max)[k]; });
      const auto is_axial = [](double part) { return abs(part) >= 1; };
      if (std::ranges::any_of(wall.normal.entry, is_axial) ||
          dot(deepest - wall.point, wall.normal) >= 0)
        continue;
      throw InputError(fmt::format("rigid_wall.{}.normal", n),
                       "gas.resolution can end the gas only at a wall that lies along the axes, so "
                       "the blast would pass through this one. Draw it as an [[obstacle]]");
    }
  }

  /// Returns the box grown to a whole number of cells, so that the cells are cubes.
  Box in_whole_cells(double spacing) const {
    Box box = box_;
    for (int k = 0; k < 3; ++k) {
      const double extent = box.max[k] - box.min[k];
      const double gain = spacing * std::ceil(extent / spacing) - extent;
      if (!is_walled(k, 1)) {
        box.max[k] += gain;
      } else if (!is_walled(k, 0)) {
        box.min[k] -= gain;
      }
    }
    return box;
  }

  /// Returns the direction opposite to gravity, or +z if there is no gravity.
  Point up() const {
    const Point& gravity = scene_.solid.gravity;
    const int axis =
        std::ranges::max(std::array{2, 1, 0}, {}, [&](int k) { return abs(gravity[k]); });
    return along_axis(axis, gravity[axis] > 0 ? -1 : 1);
  }

  /// Moves the open sides of the box outward, by whole cells, until it contains `wanted`.
  void extend_to_contain(Box& box, const Box& wanted, double spacing) const {
    // These are in finest cells: the least gap to a wall, and the air left outside a wall for its
    // vents.
    constexpr double least_gap = 2;
    constexpr double clearance = 8;
    for (int face = 0; face < 6; ++face) {
      const int k = face / 2;
      const double outward = face % 2 == 0 ? -1 : 1;
      double& side = (face % 2 == 0 ? box.min : box.max)[k];
      const double gap = outward * (side - (face % 2 == 0 ? wanted.min : wanted.max)[k]);
      if (!is_walled(k, face % 2) && gap < least_gap * finest_)
        side += outward * spacing * std::ceil((clearance * finest_ - gap) / spacing);
    }
  }

  /// Extends the box to the near side of each obstacle, and to any wall in the surroundings that
  /// faces a charge.
  void include_reflectors(Box& box, double spacing) const {
    for (std::size_t n = 0; n < air_.obstacles.list().size(); ++n) {
      const Box& bounds = air_.obstacles.bounds(n);
      const Point nearest = make_vec<3>(
          [&](int k) { return std::clamp(center_of(box_)[k], bounds.min[k], bounds.max[k]); });
      if (!boxes_overlap(bounds, box)) extend_to_contain(box, {nearest, nearest}, spacing);
    }
    for (const Charge& charge : scene_.charges) {
      // The rays start just above the ground, which they would otherwise graze.
      const Point origin = charge.center + 1e-3 * finest_ * up();
      for (int face = 0; face < 6; ++face) {
        const Point way = along_axis(face / 2, face % 2 == 0 ? -1 : 1);
        const auto hit = air_.first_hit(origin, way, longest_side(box_));
        if (!hit) continue;
        const Point wall = origin + hit->distance * way;
        extend_to_contain(box, {wall, wall}, spacing);
      }
    }
  }

  /// Extends the box around every courtyard that holds a charge or a target, and every room or
  /// tunnel connected to one.
  void include_enclosures(Box& box, double spacing) const {
    std::vector<Point> seeds;
    for (const Charge& charge : scene_.charges) seeds.push_back(charge.center);
    for (const Box& target : target_bounds(scene_)) seeds.push_back(center_of(target));
    for (const Point& seed : seeds) {
      if (const auto walls = courtyard_bounds(air_, seed, longest_side(box_), up()))
        extend_to_contain(box, *walls, spacing);
    }
    // The search could step past a narrow opening, so each one in the box is a seed too.
    std::vector<ObstacleFeature> openings = find_openings(air_, longest_side(box_) / 4);
    const auto seed_openings = [&] {
      return std::erase_if(openings, [&](const ObstacleFeature& opening) {
        const bool held = contains(box, center_of(opening.bounds), 3);
        if (held) seeds.push_back(center_of(opening.bounds));
        return held;
      });
    };
    seed_openings();
    do {
      const auto walls = room_bounds(air_, std::exchange(seeds, {}), box_, up());
      if (walls) extend_to_contain(box, *walls, spacing);
    } while (seed_openings() > 0);
  }

  const Case& scene_;
  const DocumentNode& gas_;
  double cells_;
  AirSpace air_;
  /// The box around the charges and the targets, before it is extended for obstacles.
  Box box_;
  double finest_ = 0;
};

/// Reads the case without its gas, and without the tables that need a gas.
Case read_scene(DocumentNode root, const std::string& origin) {
  root.children.remove_if([](const DocumentNode& part) {
    return part.key == "gas" || part.key == "line" || part.key == "coupling";
  });
  const bool has_target = root.find("body") != nullptr || root.find("gauge") != nullptr ||
                          root.find("load_panel") != nullptr;
  if (root.find("charge") == nullptr || root.find("charge")->children.empty() || !has_target) {
    throw InputError(
        "", fmt::format("{}: gas.resolution: it needs a [[charge]], and a body, a gauge or a "
                        "load panel, to choose a grid by. Or give min, max and spacing",
                        origin));
  }
  CaseReading reading(root);
  Case scene = read_case(reading);
  reading.finish();
  return scene;
}

}  // namespace

void fill_from_resolution(DocumentNode& root) {
  const DocumentNode* given = root.find("gas");
  if (given == nullptr || given->find("resolution") == nullptr) return;
  const DocumentNode gas = *given;
  CaseReading reading(root);
  const double cells = cells_for(reading.root()["gas"]["resolution"]);
  const std::string origin = gas.find("resolution")->origin;
  const auto has = [&](const char* key) { return gas.find(key) != nullptr; };
  const bool has_grid = has("min") && has("max") && (has("spacing") || has("elements"));
  const int state_keys =
      (has("pressure") ? 1 : 0) + (has("temperature") ? 1 : 0) + (has("density") ? 1 : 0);
  std::vector<std::string> settings;
  if (!has_grid || (!has("boundary") && root.find("charge") != nullptr))
    settings = GasChooser(read_scene(root, origin), gas, cells).settings(read_given_gas(root));
  if (state_keys < 2 && !has("pressure")) settings.emplace_back("gas.pressure=101325");
  if (!has("temperature") && !has("density")) settings.emplace_back("gas.temperature=288.15");
  // Without this, a wall that stands on the chosen ground would count as continuing below it, and
  // lose its support there.
  const DocumentNode* solid = root.find("solid");
  if (!has("boundary") && (solid == nullptr || solid->find("symmetry") == nullptr))
    settings.emplace_back("solid.symmetry=false");
  for (const std::string& setting : settings) apply_override(root, setting, origin);
}

}  // namespace shardwave

#include "case/gas_refinement.hpp"

#include <fmt/format.h>

#include "obstacles/features.hpp"

namespace shardwave {
namespace {

/// The fewest cells across a body, a loaded face, or an obstacle or opening that affects a load.
/// With fewer, the width that the gas sees can be wrong by more than a third.
constexpr double least_across = 3;
/// The fewest cells across any other obstacle or opening, so that the gas is sure to see it.
constexpr double minor_across = 2;

/// Budgets of work in cell updates, of which a core makes about 2 × 10⁷ a second. At the normal
/// resolution, the first may be spent on accuracy beyond `least_across`, and the second on minor
/// features. The last takes some hours, and a case that needs more is refused.
constexpr double work_for_accuracy = 4e9;
constexpr double work_for_minor = 5e8;
constexpr double most_work = 2e11;
/// The most cells on the finest level, which take about 3 GB.
constexpr double most_fine_cells = 2e7;

enum class Rank {
  /// The feature is resolved if that is cheap. Otherwise the run warns of it.
  minor,
  /// The feature is a beam, which is resolved if that is affordable. Otherwise it is loaded by
  /// drag.
  slender,
  /// The case is refused unless the feature can be resolved.
  essential
};

struct Need {
  ObstacleFeature feature;
  std::string name;
  Rank rank;
};

double surface_area(const Box& box) {
  const Point size = make_vec<3>([&](int k) { return max(box.max[k] - box.min[k], 0); });
  return 2 * (size[0] * size[1] + size[1] * size[2] + size[2] * size[0]);
}

std::vector<Triangle> shell_triangles(const ThinMesh& mesh) {
  std::vector<Triangle> triangles;
  for (const ThinElement& element : mesh.elements) {
    const auto at = mesh.corners_of(element);
    for (int n = 2; n < element.corners; ++n) triangles.push_back({at[0], at[n - 1], at[n]});
  }
  return triangles;
}

class RefinementChooser {
 public:
  RefinementChooser(const Case& scene, const AirSpace& air, const RangeGrid& grid)
      : scene_(scene), air_(air), grid_(grid), targets_(target_bounds(scene)) {
    for (const Body& body : scene.bodies) add_body(body);
    for (const LoadPanel& panel : scene.panels) add_panel(panel);
    const auto name_of_obstacle = [&](const ObstacleFeature& feature) {
      return fmt::format("obstacle '{}'", air.obstacles.list()[feature.obstacle].name);
    };
    for (const ObstacleFeature& piece : obstacle_pieces(air.obstacles)) {
      add_area(piece.bounds);
      add_fixed_feature(piece, name_of_obstacle(piece));
    }
    for (const Obstacle& obstacle : air.obstacles.list()) {
      for (const Shape& hole : obstacle.subtract)
        add_area(overlap_of(bounding_box(hole, 3), bounding_box(obstacle.shape, 3)));
    }
    for (const ObstacleFeature& opening : find_openings(air, wanted_across() * grid.finest))
      add_fixed_feature(opening, "an opening at " + name_of_obstacle(opening));
  }

  LocalRefinement choose() const {
    LocalRefinement chosen;
    const Need* governing = nullptr;
    for (const Need& need : needs_) {
      const int levels = levels_for(need);
      if (governing != nullptr && std::pair(levels, -need.feature.width) <=
                                      std::pair(chosen.levels, -governing->feature.width))
        continue;
      chosen.levels = levels;
      governing = &need;
    }
    if (governing == nullptr) return chosen;
    const Point middle = center_of(overlap_of(governing->feature.bounds, grid_.reached));
    chosen.patch = widened({middle, middle}, 2 * governing->feature.width);
    if (chosen.levels == 0 || fits(chosen.levels, most_work)) return chosen;
    chosen.refusal = fmt::format(
        "{} is {:.3g} m across, near {}, and cells above {:.3g} m would lose it. Every body and "
        "obstacle takes the finest cells, which would make about {:.2g} cells and {:.2g} steps. "
        "Draw less around it, or leave out [gas] to load the case by the Kingery-Bulmash curves, "
        "or choose the grid with gas.spacing and [gas.refine]",
        governing->name, governing->feature.width, describe_position(middle, 3),
        governing->feature.width / least_across, fine_cells(chosen.levels), steps(chosen.levels));
    return chosen;
  }

 private:
  /// Returns the cells wanted across a feature: 3, 4 and 8 at the draft, normal and fine
  /// resolutions.
  double wanted_across() const { return max(least_across, grid_.cells / 12); }

  void add_area(const Box& bounds) {
    if (boxes_overlap(bounds, grid_.reached))
      area_ += surface_area(overlap_of(bounds, grid_.reached));
  }

  void add_body(const Body& body) {
    if (body.host >= 0) return;
    const std::string name = fmt::format("body '{}'", body.name);
    const std::vector<ObstacleFeature> pieces =
        body.is_thin() ? pieces_of(shell_triangles(body.mesh->thin), false)
        : body.mesh && !body.mesh->surface.empty() ? pieces_of(body.mesh->surface, true)
                                                   : std::vector{feature_of(body.shape)};
    for (const ObstacleFeature& piece : pieces) {
      add_area(piece.bounds);
      if (body.fixed) {
        add_fixed_feature(piece, name);
      } else {
        needs_.push_back({piece, name, Rank::essential});
      }
    }
    add_holes(body, "an opening in " + name);
    if (body.is_thin()) add_beams(body.mesh->thin, name);
  }

  /// Adds the holes of a body that are large enough to affect a load, which bolt holes are not.
  void add_holes(const Body& body, const std::string& name) {
    std::vector<ObstacleFeature> holes;
    if (body.is_thin()) holes = holes_in(shell_triangles(body.mesh->thin));
    const Box whole = bounding_box(body.shape, 3);
    for (const Shape& hole : body.subtract) {
      const Box bounds = bounding_box(hole, 3);
      if (!body.is_thin() && boxes_overlap(bounds, whole))
        holes.push_back(feature_of(overlap_of(bounds, whole)));
    }
    for (const ObstacleFeature& hole : holes) {
      if (affects_a_load(hole)) needs_.push_back({hole, name, Rank::essential});
    }
  }

  void add_beams(const ThinMesh& mesh, const std::string& name) {
    for (const ThinElement& beam : mesh.elements) {
      if (!beam.is_beam() || beam.stiffens || beam.section < 0) continue;
      const auto& section = mesh.sections[beam.section];
      const double low = min(section.width, section.height);
      const double high = max(section.width, section.height);
      const Point middle = mesh.center_of(beam);
      const double length = norm(mesh.nodes[beam.nodes[1]] - mesh.nodes[beam.nodes[0]]);
      area_ += 2 * (low + high) * length;
      // A beam beside another body, such as a rail or a mullion, takes its load from that body.
      const auto is_beside = [&](const Body& other) {
        return other.kind != BodyKind::beam &&
               signed_distance(bounding_box(other.shape, 3), middle, 3) < high;
      };
      if (std::ranges::none_of(scene_.bodies, is_beside))
        needs_.push_back({{{middle, middle}, max(low, high / 3), length}, name, Rank::slender});
    }
  }

  /// A load panel reads the cells in front of it, so the face under it must be resolved.
  void add_panel(const LoadPanel& panel) {
    ObstacleFeature face{{panel.center, panel.center}, HUGE_VAL};
    for (const Point& edge : panel.edges) {
      const auto extent = face_extent(air_.obstacles, panel.center, panel.normal, unit_vector(edge),
                                      norm(edge), wanted_across() * grid_.finest);
      if (!extent) return;
      face.width = min(face.width, *extent);
    }
    needs_.push_back(
        {face, fmt::format("the face under load panel '{}'", panel.name), Rank::essential});
  }

  /// Returns whether a feature looks large enough from a target or a charge to affect a load.
  bool affects_a_load(const ObstacleFeature& feature) const {
    // This is the solid angle, in steradians, of an object whose size is a tenth of its distance.
    constexpr double least_solid_angle = 0.01;
    // A feature with a smaller ratio of width to length is a joint or a wire, and is ignored.
    constexpr double least_width_ratio = 0.005;
    const auto looks_large_from = [&](const Box& place) {
      const Box gap = overlap_of(place, feature.bounds);
      const double distance =
          norm(make_vec<3>([&](int k) { return max(gap.min[k] - gap.max[k], 0); })) +
          feature_of(place).width / 2;
      return feature.width * feature.length > least_solid_angle * square(distance);
    };
    return feature.width > least_width_ratio * feature.length &&
           (std::ranges::any_of(targets_, looks_large_from) ||
            std::ranges::any_of(scene_.charges, [&](const Charge& charge) {
              return looks_large_from({charge.center, charge.center});
            }));
  }

  void add_fixed_feature(const ObstacleFeature& feature, const std::string& name) {
    if (boxes_overlap(feature.bounds, grid_.reached))
      needs_.push_back({feature, name, affects_a_load(feature) ? Rank::essential : Rank::minor});
  }

  /// Estimates the number of finest cells. A surface is covered by a layer about 8 cells deep, and
  /// the coarser levels add a quarter to that.
  double fine_cells(int levels) const {
    constexpr double layers = 10;
    constexpr double patch_cells = 3e4;
    return patch_cells + layers * area_ / square(std::ldexp(grid_.finest, -levels));
  }

  double steps(int levels) const { return grid_.travel / std::ldexp(grid_.finest, -levels); }

  bool fits(int levels, double work) const {
    return fine_cells(levels) <= most_fine_cells && fine_cells(levels) * steps(levels) <= work;
  }

  int levels_for(const Need& need) const {
    const auto to_get = [&](double across) {
      const double levels = std::ceil(std::log2(across * grid_.finest / need.feature.width) - 1e-9);
      return static_cast<int>(std::clamp(levels, 0.0, 40.0));
    };
    // The budgets scale with the resolution: halving all cells takes 16 times the work.
    const double scale = std::pow(grid_.cells / 48, 4);
    if (need.rank == Rank::minor)
      return fits(to_get(minor_across), scale * work_for_minor) ? to_get(minor_across) : 0;
    for (int levels = to_get(wanted_across()); levels >= to_get(least_across); --levels) {
      if (fits(levels, scale * work_for_accuracy)) return levels;
    }
    return need.rank == Rank::essential ? to_get(least_across) : 0;
  }

  const Case& scene_;
  const AirSpace& air_;
  RangeGrid grid_;
  std::vector<Box> targets_;
  std::vector<Need> needs_;
  /// The area of all surfaces that get the finest cells, in m².
  double area_ = 0;
};

}  // namespace

std::vector<Box> target_bounds(const Case& scene) {
  std::vector<Box> targets;
  targets.reserve(scene.bodies.size() + scene.gauges.size() + scene.panels.size());
  for (const Body& body : scene.bodies) targets.push_back(bounding_box(body.shape, 3));
  for (const Probe& gauge : scene.gauges) targets.push_back({gauge.at, gauge.at});
  for (const LoadPanel& panel : scene.panels) {
    const Point half =
        make_vec<3>([&](int k) { return (abs(panel.edges[0][k]) + abs(panel.edges[1][k])) / 2; });
    targets.push_back({panel.center - half, panel.center + half});
  }
  return targets;
}

LocalRefinement choose_refinement(const Case& scene, const AirSpace& air, const RangeGrid& grid) {
  return RefinementChooser(scene, air, grid).choose();
}

}  // namespace shardwave

#include "solid/assembly/thin_layout.hpp"

#include <fmt/format.h>

#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "solid/elements/beam/fibre_section.hpp"
#include "solid/elements/shell/shell_group.hpp"

namespace shardwave {
namespace {

/// The stiffness and inertia of an element, which bound its frequencies.
struct Bounds {
  double volume = 0;
  double mass = 0;
  double rotary_inertia = 0;
  FibreSection::Stiffness stiffness{};
  double slip_turning = 0;

  double frequency_squared() const { return stiffness.along / mass; }
};

/// The corners' shares of the area. The Jacobian is linear in ξ and η, with the skew as slopes.
Vec<double, 4> shares_of_quadrilateral(const ShellGeometry<double>& shape) {
  // A corner that is not convex is taken as straight.
  const double scale = 3 * max(abs(shape.skew[0]) + abs(shape.skew[1]), 1);
  return to_corners(Vec<double, 4>{1, shape.skew[1] / scale, shape.skew[0] / scale, 0});
}

class ThinPlacer {
 public:
  ThinPlacer(const Body& body, int index, std::span<const RigidWall> walls)
      : body_(body), walls_(walls), mesh_(body.mesh->thin), materials_(body.materials()) {
    for (int e = 0; e < std::ssize(mesh_.elements); ++e)
      layout_.patches.push_back({mesh_.elements[e], index, e});
    for (int g = 0; g < std::ssize(body.groups); ++g) {
      for (const int e : body.mesh->sets.at(body.groups[g].set))
        layout_.patches[e].material = 1 + g;
    }
  }

  ThinLayout run() {
    for (Patch& patch : layout_.patches)
      bounds_.push_back(patch.is_beam() ? measure_beam(patch) : measure_shell(patch));
    scale_masses();
    place_nodes();
    return std::move(layout_);
  }

 private:
  /// The other half of a stiffener whose centroid lies in a plane of symmetry belongs to the mirror
  /// image. Reinforcing bars are halved as they are read.
  double modelled_share(const Patch& beam) const {
    if (!beam.stiffens || beam.shape.is_rebar) return 1;
    const auto halves = [&](const RigidWall& wall) {
      return wall.mirror && std::ranges::all_of(beam.own_nodes(), [&](int vertex) {
               const Point centroid = mesh_.nodes[vertex] + beam.shape.offset * beam.up;
               return abs(dot(centroid - wall.point, wall.normal)) < 1e-3 * beam.size;
             });
    };
    double share = 1;
    // The same plane may be given twice, as a wall of the gas and as a rigid wall.
    for (int k = 0; k < 3; ++k) {
      if (std::ranges::any_of(walls_,
                              [&](auto& wall) { return wall.normal[k] != 0 && halves(wall); }))
        share /= 2;
    }
    return share;
  }

  Bounds measure_beam(Patch& patch) {
    const Point chord = mesh_.nodes[patch.nodes[1]] - mesh_.nodes[patch.nodes[0]];
    patch.shape = mesh_.sections[patch.section];
    patch.size = norm(chord);
    patch.up = unit_across(unit_vector(chord), patch.up);
    patch.section_share = modelled_share(patch);
    const FibreSection& section =
        sections_
            .try_emplace({patch.section, patch.material, patch.section_share}, patch.shape,
                         patch.section_share, materials_[patch.material])
            .first->second;
    patch.shares = {0.5, 0.5};
    const double per_area = materials_[patch.material].density * patch.size;
    return {section.area * patch.size, per_area * section.area,
            per_area *
                (section.moments[0] + section.moments[1] + section.area * square(section.offset)),
            section.stiffness(patch.size)};
  }

  Bounds measure_shell(Patch& patch) {
    // Slip is made slow enough to allow steps three times as long once all plies have cracked.
    constexpr double slower_slip = 9;
    if (!layups_.contains(patch.material))
      layups_.emplace(patch.material, layup_of(body_, patch.material));
    const Layup& layup = layups_.at(patch.material);
    const ShellGeometry<double> shape = first_geometry(mesh_.corners_of(patch));
    const ShellStiffness<double> own(layup, shape, patch.thickness, patch.corners == 3 ? 1 : 0, 1,
                                     1);
    const double volume = shape.area * patch.thickness;
    patch.size = sqrt(shape.area * (patch.corners == 3 ? 2 : 1));
    patch.shares = patch.corners == 4 ? shares_of_quadrilateral(shape)
                                      : Vec<double, 4>{1.0 / 3, 1.0 / 3, 1.0 / 3};
    patch.slip_stiffness = layup.slip_shear * volume;
    return {volume,
            layup.density * volume,
            layup.rotary_density * volume * square(patch.thickness),
            {own.membrane * own.reach / patch.lightest_corner(),
             own.across / patch.lightest_corner(), own.turning},
            2 * own.bending * own.reach * layup.slip_bending / layup.bending +
                slower_slip * patch.slip_stiffness};
  }

  double mass_to_add(double frequency_squared) const {
    double added = 0;
    for (const Bounds& own : bounds_)
      added += max(own.stiffness.along / frequency_squared - own.mass, 0);
    return added;
  }

  /// Adds mass to the elements that would halve the typical element's time step, up to a limit.
  void scale_masses() {
    constexpr double most_added = 0.01;
    std::vector<std::pair<double, double>> ranked;
    for (const Bounds& own : bounds_) {
      ranked.emplace_back(own.frequency_squared(), own.mass);
      layout_.mass += own.mass;
    }
    layout_.smallest = static_cast<int>(std::ranges::max_element(ranked) - ranked.begin());
    std::ranges::sort(ranked);
    auto typical = ranked.begin();
    for (double below = typical->second; below < layout_.mass / 2; below += typical->second)
      ++typical;
    const double highest = ranked.back().first;
    const double wanted = body_.fixed ? highest : min(4 * typical->first, highest);
    double target = wanted;
    while (target < highest && mass_to_add(target) > most_added * layout_.mass)
      target = min(1.1 * target, highest);
    layout_.frequency = body_.fixed ? 0 : sqrt(target);
    layout_.slowdown = sqrt(target / typical->first);
    for (std::size_t e = 0; e < bounds_.size(); ++e) {
      const Bounds& own = bounds_[e];
      Patch& patch = layout_.patches[e];
      const bool scaled = own.frequency_squared() > target;
      patch.mass = scaled ? own.stiffness.along / target : own.mass;
      patch.stiffness_along = own.stiffness.along;
      patch.stiffness_across = own.stiffness.across;
      layout_.added_mass += patch.mass - own.mass;
      layout_.scaled_elements += scaled ? 1 : 0;
      // The rotary inertia is raised until rotations no longer set the time step.
      patch.rotary_inertia = max(
          own.rotary_inertia,
          own.stiffness.turning / max(target - own.stiffness.across / patch.mass, 0.1 * target));
      patch.slip_inertia = patch.slip_stiffness > 0 ? own.slip_turning / target : 0;
    }
  }

  void place_nodes() {
    std::vector<PlacedNode>& nodes = layout_.nodes;
    for (int v = 0; v < std::ssize(mesh_.nodes); ++v) nodes.push_back({mesh_.nodes[v], 0, 0, v});
    layout_.vertices = static_cast<int>(nodes.size());
    const bool tears = can_tear(body_);
    for (std::size_t e = 0; e < bounds_.size(); ++e) {
      Patch& patch = layout_.patches[e];
      for (int c = 0; c < patch.corners; ++c) {
        const int vertex = patch.nodes[c];
        if (tears && nodes[vertex].mass > 0) {
          patch.nodes[c] = static_cast<int>(nodes.size());
          nodes.push_back({mesh_.nodes[vertex], 0, 0, vertex});
        }
        PlacedNode& node = nodes[patch.nodes[c]];
        node.volume += patch.shares[c] * bounds_[e].volume;
        node.mass += patch.shares[c] * patch.mass;
        node.rotary_inertia += patch.rotary_inertia / patch.corners;
        node.slip_inertia += patch.slip_inertia / patch.corners;
        node.spacing = max(node.spacing, patch.size);
        if (!patch.stiffens || node.radius == 0)
          node.radius = max(node.radius, patch.stiffens ? patch.shape.width / 2 : patch.radius());
      }
      std::fill(patch.nodes.begin() + patch.corners, patch.nodes.end(),
                int{patch.nodes[patch.corners - 1]});
    }
  }

  const Body& body_;
  std::span<const RigidWall> walls_;
  const ThinMesh& mesh_;
  std::vector<Material> materials_;
  std::map<int, Layup> layups_;
  std::map<std::tuple<int, int, double>, FibreSection> sections_;
  std::vector<Bounds> bounds_;
  ThinLayout layout_;
};

}  // namespace

ThinLayout lay_out_thin_body(const Body& body, int index, std::span<const RigidWall> walls) {
  return ThinPlacer(body, index, walls).run();
}

PlacedPart place_thin_nodes(const Body& body, const ThinLayout& layout) {
  const Share share = even_share(std::ssize(layout.nodes));
  const bool slips = std::ranges::any_of(
      layout.nodes, [](const PlacedNode& node) { return node.slip_inertia > 0; });
  return {body.material,
          {layout.nodes.begin() + share.begin, layout.nodes.begin() + share.end},
          slips ? 6 : 3};
}

void describe_mass_scaling(const Body& body, const ThinLayout& layout, Diagnostics& diagnostics) {
  // A warning is given if small elements shorten the time step by this factor or more.
  constexpr double notable_slowdown = 3;
  std::int64_t& count = diagnostics.fallbacks["mass_scaled_elements"];
  Extent& places = diagnostics.places["mass_scaled_elements"];
  if (body.fixed || (layout.scaled_elements == 0 && layout.slowdown < notable_slowdown)) return;
  const ThinElement& smallest = body.mesh->thin.elements[layout.smallest];
  const Point place = body.mesh->thin.center_of(smallest);
  count += layout.scaled_elements;
  places.add(place);
  std::string& warning = diagnostics.warnings.emplace_back(fmt::format(
      "body '{}' has {} small elements whose mass was scaled up to keep the step, by {:.3g} kg or "
      "{:.2g}% of its own. The smallest is element {}, at {}",
      body.name, layout.scaled_elements, layout.added_mass, 100 * layout.added_mass / layout.mass,
      smallest.id, describe_position(place, 3)));
  if (layout.slowdown < notable_slowdown) return;
  warning +=
      fmt::format(". The step is still {:.2g} times shorter than most need; mesh it more evenly",
                  layout.slowdown);
}

}  // namespace shardwave

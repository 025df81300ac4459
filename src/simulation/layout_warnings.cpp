#include "simulation/layout_warnings.hpp"

#include <fmt/format.h>

#include <limits>
#include <map>

#include "model/errors.hpp"
#include "model/mesh.hpp"
#include "simulation/mesh_quality.hpp"
#include "simulation/node_rays.hpp"
#include "simulation/obstacle_warnings.hpp"
#include "solid/contact/near_points.hpp"
#include "solid/survey.hpp"

namespace shardwave {
namespace {

/// Both are in gas elements. The first is how far the splines at a node reach. With gaps of 4
/// elements, a fence lets through a quarter too little pressure, and with 8 the right amount.
constexpr double coupling_reach = 1.9;
constexpr double narrowest_gap = 4.5;

struct RayCounts {
  double nodes = 0;
  double thin_nodes = 0;
  double rays = 0;
  double gaps = 0;
};

template <int D>
class LayoutSurvey {
 public:
  LayoutSurvey(const Case& spec, const System<D>& system, const Nodes<D>& nodes)
      : spec_(spec), system_(system), nodes_(nodes), count_(static_cast<int>(spec.bodies.size())) {
    for (const NodeRange& body : nodes_.bodies) bounds_.push_back(body_bounds(nodes_, body));
  }

  std::vector<std::string> run() {
    std::vector<double> volumes(count_);
    for (int b = 0; b < count_; ++b) {
      for (const int i : nodes_.nodes_in(nodes_.bodies[b])) volumes[b] += nodes_.volume[i];
    }
    warnings_ = filling_warnings(spec_, sum_each_over_ranks(std::move(volumes)));
    for (int b = 0; b < count_; ++b) {
      if (spec_.bodies[b].is_thin()) continue;
      check_body(b);
      for (int other = 0; other < b; ++other) {
        if (!spec_.bodies[other].is_thin()) check_overlap(other, b);
      }
    }
    if (!system_.gas || surface_) return warnings_;
    if (count_ > 1) check_neighbours();
    for (const Probe& gauge : spec_.gauges) check_gauge(gauge);
    return warnings_;
  }

 private:
  const std::string& name(int body) const { return spec_.bodies[body].name; }

  /// The width of the gas's cells along an axis, or 0 where there is no gas.
  double element_width(const Point& place, int axis) const {
    if (!spec_.gas || !contains(spec_.gas->box, place, D)) return 0;
    return system_.gas->cell_width(place, axis);
  }

  /// Whether the body continues past this node, through a mirror or a periodic boundary.
  bool goes_on(const RayNode& node, int axis, int side) const {
    const auto against = [&](double plane) {
      return abs(node.position[axis] - plane) <= against_mirror * node.spacing;
    };
    if (spec_.gas && spec_.gas->boundary[axis][side].kind == BoundaryKind::periodic) {
      return against((side == 0 ? spec_.gas->box.min : spec_.gas->box.max)[axis]);
    }
    return std::ranges::any_of(walls_, [&](const RigidWall& wall) {
      return wall.mirror && wall.normal[axis] == 1 - 2 * side && against(wall.point[axis]);
    });
  }

  /// Whether an unbroken run of a ray is under four nodes long, in a body that is long enough to
  /// bend.
  bool is_thin(const RayNode& first, const RayNode& last, int axis) const {
    const Point extent = bounds_[first.body].max - bounds_[first.body].min;
    const int open_ends = (goes_on(first, axis, 0) ? 0 : 1) + (goes_on(last, axis, 1) ? 0 : 1);
    const double length = last.position[axis] - first.position[axis] + first.spacing;
    return 2 * length < 3.6 * first.spacing * open_ends &&
           std::ranges::max(extent.entry) > 3.5 * length;
  }

  void check_body(int body) {
    // Below these shares of the nodes and of the rays, a finding is only a corner or a curved face.
    constexpr double thin_share = 0.3;
    constexpr double gap_share = 0.1;
    // The least gap is in spacings. A ray through nodes that are not in rows may miss one.
    const Body& spec = spec_.bodies[body];
    const bool in_rows =
        spec.lattice == Lattice::cartesian && (!spec.mesh || spec.mesh->cells.empty());
    const double least_gap = in_rows ? 0.75 : 1.75;
    bool thin = false;
    double narrowest = std::numeric_limits<double>::infinity();
    for (int axis = 0; axis < D; ++axis) {
      RayCounts counts;
      double least = std::numeric_limits<double>::infinity();
      for_each_ray(nodes_, body, body + 1, axis, [&](std::span<const RayNode> ray) {
        counts.nodes += static_cast<double>(ray.size());
        counts.rays += 1;
        for (std::size_t first = 0, n = 0; n < ray.size(); ++n) {
          const double gap = n + 1 < ray.size() ? gap_between(ray[n], ray[n + 1], axis)
                                                : std::numeric_limits<double>::infinity();
          if (gap < least_gap * ray[n].spacing) continue;
          if (is_thin(ray[first], ray[n], axis))
            counts.thin_nodes += static_cast<double>(n + 1 - first);
          first = n + 1;
          if (gap >= (surface_ ? 0.99 : narrowest_gap) * element_width(ray[n].position, axis))
            continue;
          counts.gaps += 1;
          least = min(least, gap);
        }
      });
      thin |= sum_over_ranks(counts.thin_nodes - thin_share * counts.nodes) > 0;
      if (sum_over_ranks(counts.gaps - gap_share * counts.rays) > 0)
        narrowest = min(narrowest, min_over_ranks(least));
    }
    if (thin && !spec_.bodies[body].fixed) {
      warnings_.push_back(
          fmt::format("body '{}' has fewer than 4 nodes through its thickness, too few for "
                      "bending. Use a finer spacing: 8 nodes come within 2%",
                      name(body)));
    }
    if (std::isfinite(narrowest)) {
      warnings_.push_back(
          fmt::format("body '{}' has gaps of {:.3g} m, which the gas sees as narrower or shut, so "
                      "too little passes them. Use a gas spacing of {:.3g} m or less there",
                      name(body), narrowest, narrowest / (surface_ ? 2 : 5)));
    }
  }

  void check_neighbours() {
    struct Neighbours {
      int first;
      int second;
      double gap;
    };
    std::map<std::pair<int, int>, double> gaps;
    const auto note = [&](const Neighbours& pair) {
      double& least =
          gaps.try_emplace(std::minmax(pair.first, pair.second), pair.gap).first->second;
      least = min(least, pair.gap);
    };
    for (int axis = 0; axis < D; ++axis) {
      for_each_ray(nodes_, 0, count_, axis, [&](std::span<const RayNode> ray) {
        for (std::size_t n = 1; n < ray.size(); ++n) {
          const double gap = max(gap_between(ray[n - 1], ray[n], axis), 0);
          const bool fixed = spec_.bodies[ray[n - 1].body].fixed && spec_.bodies[ray[n].body].fixed;
          const double limit =
              (fixed ? narrowest_gap : coupling_reach) * element_width(ray[n].position, axis);
          if (ray[n - 1].body == ray[n].body || gap >= limit ||
              (fixed && gap < 0.75 * ray[n].spacing))
            continue;
          note({ray[n - 1].body, ray[n].body, gap});
        }
      });
    }
    std::vector<Neighbours> own;
    own.reserve(gaps.size());
    for (const auto& [pair, gap] : gaps) own.push_back({pair.first, pair.second, gap});
    std::ranges::for_each(concatenate_ranks(own), note);
    if (gaps.empty()) return;
    const auto& [pair, gap] = *gaps.begin();
    warnings_.push_back(fmt::format(
        "bodies '{}' and '{}'{} are {:.3g} m apart, within the coupling's reach: the gas between "
        "them ties them together, and little passes. Keep 2 gas elements between bodies, and 5 "
        "where gas must pass",
        name(pair.first), name(pair.second),
        gaps.size() > 1 ? fmt::format(", and {} more pairs,", gaps.size() - 1) : "", gap));
  }

  void check_gauge(const Probe& gauge) {
    for (int b = 0; b < count_; ++b) {
      const auto near = [&](int i) {
        const Point offset = resized<3>(nodes_.reference.template vec<D>(i)) - gauge.at;
        for (int k = 0; k < D; ++k) {
          if (abs(offset[k]) - nodes_.spacing[i] / 2 >= coupling_reach * element_width(gauge.at, k))
            return false;
        }
        return true;
      };
      if (!on_any_rank(std::ranges::any_of(nodes_.nodes_in(nodes_.bodies[b]), near))) continue;
      warnings_.push_back(
          fmt::format("gauge '{}' is within 2 gas elements of body '{}', where the coupling makes "
                      "it read low. Move it 2 elements off the face, or refine the gas there",
                      gauge.name, name(b)));
      return;
    }
  }

  /// A node overlaps if its centre lies well inside the cell of a node of the other body.
  void check_overlap(int first, int second) {
    // Two curved faces that only touch overlap by less, as their lattices are ragged.
    constexpr double least_share = 0.01;
    if (spec_.bodies[first].fixed && spec_.bodies[second].fixed) return;
    Box both;
    for (int k = 0; k < D; ++k) {
      both.min[k] = max(bounds_[first].min[k], bounds_[second].min[k]);
      both.max[k] = min(bounds_[first].max[k], bounds_[second].max[k]);
      if (both.max[k] <= both.min[k]) return;
    }
    std::vector<RayNode> near;
    Vec<double, 2> totals{};
    for (const int b : {first, second}) {
      for (const int i : nodes_.nodes_in(nodes_.bodies[b])) {
        const Point at = resized<3>(nodes_.reference.template vec<D>(i));
        totals[b == first ? 0 : 1] += std::pow(nodes_.spacing[i], D);
        if (signed_distance(both, at, D) < nodes_.spacing[i])
          near.push_back({0, at, nodes_.spacing[i], b});
      }
    }
    totals = sum_over_ranks(totals);
    near = concatenate_ranks(near);
    if (near.empty()) return;
    std::vector<Vec<double, D>> points(near.size());
    std::ranges::transform(near, points.begin(),
                           [](const RayNode& node) { return resized<D>(node.position); });
    const double widest = std::ranges::max(near, {}, &RayNode::spacing).spacing;
    double shared = 0;
    for (const auto& [a, b] : near_pairs<D>(points, widest / 2, [&](int a, int b) {
           const double half = 0.501 * max(near[a].spacing, near[b].spacing);
           return near[a].body != near[b].body &&
                  std::ranges::all_of((points[a] - points[b]).entry,
                                      [&](double part) { return abs(part) < half; });
         })) {
      shared += std::pow(min(near[a].spacing, near[b].spacing), D);
    }
    if (shared < least_share * min(totals[0], totals[1])) return;
    warnings_.push_back(
        fmt::format("bodies '{}' and '{}' overlap near {}. The mass there counts twice, and "
                    "contact does not part them. Move one, or cut it with `subtract`",
                    name(first), name(second), describe_position(0.5 * (both.min + both.max), D)));
  }

  const Case& spec_;
  const System<D>& system_;
  const Nodes<D>& nodes_;
  int count_;
  bool surface_ = spec_.coupling.method == CouplingMethod::surface;
  std::vector<RigidWall> walls_ = walls_of(spec_);
  std::vector<Box> bounds_;
  std::vector<std::string> warnings_;
};

}  // namespace

template <int D>
std::vector<std::string> layout_warnings(const Case& spec, const System<D>& system) {
  std::vector<std::string> warnings;
  if (system.solid) warnings = LayoutSurvey<D>(spec, system, system.solid->nodes()).run();
  if (spec.gas && system.gas)
    std::ranges::copy(obstacle_warnings<D>(spec, *spec.gas, *system.gas),
                      std::back_inserter(warnings));
  return warnings;
}

template std::vector<std::string> layout_warnings(const Case&, const System<2>&);
template std::vector<std::string> layout_warnings(const Case&, const System<3>&);

}  // namespace shardwave

#include "solid/connections/tie_links.hpp"

#include <set>

#include "math/point_grid.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

/// A link as the search finds it, before it is given its law.
struct TieLink {
  /// Indices into the list of nodes.
  std::array<int, 5> nodes{};
  Vec<double, 5> weights{1};
  Point arm{};
  double strength = HUGE_VAL;
  /// The depth of the tied area, or the diameter of a bar, in m.
  double depth = HUGE_VAL;
  double share = 1;
  /// The direction of a reinforcing bar.
  Point axis{};
};

class LinkFinder {
 public:
  LinkFinder(const Tie& tie, std::span<const TiedNode> nodes, const Patches& patches)
      : tie_(tie), nodes_(nodes), patches_(patches) {}

  /// Finds the links from the nodes of body `own` to body `other`.
  std::vector<TieLink> find(int own, int other) const {
    std::vector<int> members;
    std::vector<Point> points;
    double widest = 0;
    for (int n = 0; n < std::ssize(nodes_); ++n) {
      if (nodes_[n].body != own || (tie_.shape && signed_distance(*tie_.shape, nodes_[n].start, 3) >
                                                      1e-9 * nodes_[n].spacing))
        continue;
      members.push_back(n);
      points.push_back(nodes_[n].start);
      widest = max(widest, max(nodes_[n].spacing, reach_of(nodes_[n])));
    }
    if (members.empty()) return {};
    const PointGrid grid(points, widest);
    std::vector<TieLink> links = to_patches(members, grid, widest, other);
    if (nodes_[members[0]].home < 0)
      std::ranges::copy(to_solid(members, grid, widest, other), std::back_inserter(links));
    return links;
  }

  /// Links each node of a bar to the solid's nodes around it, with linear interpolation weights.
  std::vector<TieLink> from_bars() const {
    std::vector<int> members;
    std::vector<Point> points;
    double widest = 0;
    for (int n = 0; n < std::ssize(nodes_); ++n) {
      if (nodes_[n].body != tie_.bodies[0]) continue;
      members.push_back(n);
      points.push_back(nodes_[n].start);
      widest = max(widest, nodes_[n].spacing);
    }
    const PointGrid grid(points, max(widest, 1e-9));
    std::vector<TieLink> links;
    for (int place = 0; place < std::ssize(nodes_); ++place) {
      const TiedNode& node = nodes_[place];
      if (node.body != tie_.bodies[1] || node.home != place) continue;
      TieLink like;
      like.strength = 0;
      for (const int p : patches_.around(place)) {
        const Patch& bar = patches_[p];
        like.depth = bar.shape.width;
        like.axis = unit_vector(nodes_[bar.nodes[1]].start - nodes_[bar.nodes[0]].start);
        like.strength +=
            tie_.bond_strengths[bar.section] * std::numbers::pi * like.depth * bar.size / 2;
      }
      const std::size_t first = links.size();
      double sum = 0;
      grid.for_each_near(std::array{node.start}, 1.75 * widest, [&](int k) {
        like.arm = node.start - points[k];
        like.share = 1;
        for (const double apart : like.arm.entry)
          like.share *= max(1 - abs(apart) / nodes_[members[k]].spacing, 0);
        if (like.share < 0.02) return;
        like.nodes = {place, members[k], members[k], members[k], members[k]};
        like.weights = {1, -1};
        sum += like.share;
        links.push_back(like);
      });
      if (sum == 0)
        throw InputError(body_key(tie_.bodies[0], "rebar"),
                         "a bar is outside the body at " + describe_position(node.start, 3));
      for (TieLink& link : std::span(links).subspan(first)) link.strength *= link.share /= sum;
    }
    return links;
  }

 private:
  /// How far a node's material extends. In a solid, that is to the corners of its cell.
  static double reach_of(const TiedNode& node) {
    return node.home < 0 ? 0.88 * node.spacing : 1.05 * node.radius + 1e-3 * node.spacing;
  }

  std::vector<TieLink> to_patches(const std::vector<int>& members, const PointGrid& grid,
                                  double widest, int other) const {
    std::map<int, TieLink> nearest;
    std::map<int, std::optional<double>> crossed;
    for (const Patch& patch : patches_.own()) {
      if (patch.body != other) continue;
      const auto at = corners_of(patch, [&](int slot) { return nodes_[slot].start; });
      grid.for_each_near(at, 1.05 * patch.radius() + widest, [&](int k) {
        const TiedNode& node = nodes_[members[k]];
        const PatchPoint foot = nearest_on(at, patch.corners, node.start);
        TieLink link{{members[k]}, {1}, node.start - foot.position};
        if (norm(link.arm) > 1.05 * patch.radius() + reach_of(node)) return;
        for (int c = 0; c < 4; ++c) {
          link.nodes[1 + c] = patch.nodes[c];
          link.weights[1 + c] = -foot.weights[c];
        }
        const auto [entry, is_new] = nearest.try_emplace(members[k], link);
        if (!is_new && norm(link.arm) >= norm(entry->second.arm) - 1e-9 * patch.size) return;
        entry->second = link;
        crossed[members[k]] = crossing_area(members[k], patch, at);
      });
    }
    std::vector<TieLink> links;
    for (auto& [place, link] : nearest) {
      const TiedNode& node = nodes_[place];
      double area = node.home < 0 ? square(node.spacing) : area_at(place, nearest);
      if (const std::optional<double> section = crossed[place]) {
        // The links of one crossing share its area.
        const double reach = 2.5 * (node.radius + nodes_[link.nodes[1]].radius);
        area = *section / static_cast<double>(std::ranges::count_if(crossed, [&](const auto& one) {
          return one.second && norm(nodes_[one.first].start - node.start) <= reach;
        }));
      }
      link.strength = tie_.strength.value_or(HUGE_VAL) * area;
      link.depth = 2 * node.radius;
      links.push_back(link);
    }
    return links;
  }

  /// Where a beam meets a patch at an angle, and does not lie along it, they are joined by the
  /// section of the lighter beam. `at` has the corners of the patch.
  std::optional<double> crossing_area(int place, const Patch& patch,
                                      const std::array<Point, 4>& at) const {
    // A beam crosses a patch, rather than lying along it, if the sine of their angle exceeds this.
    constexpr double steep = 0.5;
    if (nodes_[place].home < 0) return std::nullopt;
    const Patch& own = patches_[patches_.around(place).front()];
    if (!own.is_beam() && !patch.is_beam()) return std::nullopt;
    const auto way_of = [](const Patch& one, const std::array<Point, 4>& corners) {
      return unit_vector(one.is_beam() ? corners[1] - corners[0] : area_vector(corners));
    };
    const Point first = way_of(own, corners_of(own, [&](int slot) { return nodes_[slot].start; }));
    const Point second = way_of(patch, at);
    const bool both = own.is_beam() && patch.is_beam();
    if ((both ? norm(cross(first, second)) : abs(dot(first, second))) < steep) return std::nullopt;
    return min(own.is_beam() ? own.shape.area() : HUGE_VAL,
               patch.is_beam() ? patch.shape.area() : HUGE_VAL);
  }

  /// A node's tributary area on the faces, edges or ends by which its elements are tied.
  double area_at(int place, const std::map<int, TieLink>& tied) const {
    double area = 0;
    for (const int p : patches_.around(place)) {
      const Patch& patch = patches_[p];
      if (std::ranges::count(patch.nodes, place) == 0) continue;
      const auto count =
          std::ranges::count_if(patch.own_nodes(), [&](int slot) { return tied.contains(slot); });
      if (patch.is_beam()) {
        area += count == 2 ? patch.shape.width * patch.size / 2 : patch.shape.area();
      } else {
        area += count == patch.corners ? square(patch.size) / (patch.corners == 3 ? 6 : 4)
                                       : patch.thickness * patch.size / 2;
      }
    }
    return area;
  }

  /// Ties two solids with central springs between neighbouring nodes.
  std::vector<TieLink> to_solid(const std::vector<int>& members, const PointGrid& grid,
                                double widest, int other) const {
    // The longest spring, in mean spacings. It is a little more than the diagonal of a cell's face.
    constexpr double reach = 1.5;
    std::vector<TieLink> links;
    // A spring's strength goes as the cosine of its angle to the normal, and so as 1 / length.
    std::map<int, Vec<double, 2>> steepness;
    for (int n = 0; n < std::ssize(nodes_); ++n) {
      const TiedNode& far = nodes_[n];
      if (far.body != other || far.home >= 0) continue;
      grid.for_each_near(std::array{far.start}, reach * (far.spacing + widest) / 2, [&](int k) {
        const TiedNode& node = nodes_[members[k]];
        if (norm(node.start - far.start) > reach * (far.spacing + node.spacing) / 2) return;
        links.push_back({{members[k], n, n, n, n}, {1, -1}, node.start - far.start});
        const double steep = 1 / max(norm(links.back().arm), 0.1 * node.spacing);
        auto& [most, squares] = steepness[members[k]].entry;
        most = max(most, steep);
        squares += square(steep);
        links.back().strength = steep;
      });
    }
    for (TieLink& link : links) {
      const auto& [most, squares] = steepness[link.nodes[0]].entry;
      link.strength *=
          tie_.strength.value_or(HUGE_VAL) * square(nodes_[link.nodes[0]].spacing) * most / squares;
    }
    return links;
  }

  const Tie& tie_;
  std::span<const TiedNode> nodes_;
  const Patches& patches_;
};

/// Links start from the nodes of a solid if there is one, and otherwise from the finer body.
std::vector<TieLink> between_bodies(const LinkFinder& finder, const Tie& tie,
                                    std::span<const TiedNode> nodes) {
  std::array links{finder.find(tie.bodies[0], tie.bodies[1]),
                   finder.find(tie.bodies[1], tie.bodies[0])};
  const auto vertices = [&](const std::vector<TieLink>& list) {
    std::set<int> found;
    for (const TieLink& link : list) {
      const int home = nodes[link.nodes[0]].home;
      found.insert(home < 0 ? link.nodes[0] : home);
    }
    return found.size();
  };
  return links[vertices(links[0]) > vertices(links[1]) ? 0 : 1];
}

}  // namespace

std::vector<Link> find_links(const Tie& tie, std::span<const TiedNode> nodes,
                             const Patches& patches) {
  const LinkFinder finder(tie, nodes, patches);
  const bool is_bond = !tie.bond_strengths.empty();
  std::vector<Link> links;
  for (const TieLink& found : is_bond ? finder.from_bars() : between_bodies(finder, tie, nodes)) {
    Link link{DuctileJoint{found.strength, found.depth},
              std::ssize(links),
              {},
              found.weights,
              found.arm,
              found.share};
    for (int k = 0; k < 5; ++k) link.ids[k] = nodes[found.nodes[k]].id;
    link.takes_moment = !is_bond && nodes[found.nodes[0]].home >= 0;
    if (is_bond) {
      link.law = BarBond{found.strength, found.depth};
      link.state.axis = found.axis;
      link.held_axes = 0;
    }
    links.push_back(link);
  }
  return links;
}

}  // namespace shardwave

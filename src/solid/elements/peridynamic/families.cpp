#include "solid/elements/peridynamic/families.hpp"

#include <algorithm>
#include <nanoflann.hpp>

#include "exec/loops.hpp"

namespace shardwave {
namespace {

/// Adapts a list of nodes for nanoflann.
struct Cloud {
  const NodeArray& fields;
  int position;
  std::span<const int> nodes;

  std::size_t kdtree_get_point_count() const { return nodes.size(); }
  double kdtree_get_pt(std::size_t point, std::size_t axis) const {
    return fields[position + static_cast<int>(axis)][nodes[point]];
  }
  template <class Bounds>
  bool kdtree_get_bbox(Bounds& /*bounds*/) const {
    return false;
  }
};

/// Hands each point that nanoflann finds within a radius to `take`.
template <class Take>
struct WithinRadius {
  using DistanceType = double;
  double radius_squared;
  Take take;

  bool full() const { return true; }
  double worstDist() const { return radius_squared; }
  void sort() const {}
  bool addPoint(double /*distance*/, std::size_t point) {
    take(static_cast<int>(point));
    return true;
  }
};

template <int D>
bool inside_horizon(const Vec<double, D>& bond, double spacing, const Influence& influence) {
  // Rounding must not decide about a lattice node that lies on the horizon itself.
  const double horizon = influence.horizon * spacing * (1 - 1e-9);
  if (influence.support == Support::sphere) return dot(bond, bond) < square(horizon);
  return std::ranges::all_of(bond.entry, [&](double part) { return abs(part) < horizon; });
}

/// The families of some members, one after another.
struct FamilyPiece {
  std::span<const int> nodes;
  std::vector<int> neighbors;
};

template <int D>
void search_body(const Cloud& cloud, std::span<const double> spacing, int own_slots,
                 const Influence& influence, std::vector<std::int64_t>& sizes,
                 std::vector<FamilyPiece>& pieces) {
  constexpr int grain = 1024;
  const nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Cloud>, Cloud, D>
      tree(D, cloud, {16});
  const double corner = influence.support == Support::box ? D : 1;
  const auto search_around = [&](int i, double reach, const auto& take) {
    WithinRadius<decltype(take)> search{corner * square(influence.horizon * reach), take};
    const Vec<double, D> at = cloud.fields.vec<D>(i, cloud.position);
    tree.findNeighbors(search, at.entry, {});
  };

  // For each node, a bound on the spacing of any that it is bonded to. On a graded mesh, using the
  // largest spacing would make each fine node search through most of the others.
  const auto [finest, coarsest] =
      std::ranges::minmax(cloud.nodes, {}, [&](int i) { return spacing[i]; });
  const bool graded = spacing[coarsest] > 1.5 * spacing[finest];
  std::vector<double> widest(cloud.nodes.size(), graded ? 0 : spacing[coarsest]);
  parallel_for_each(graded ? std::ssize(cloud.nodes) : 0, [&](int n) {
    const double own = spacing[cloud.nodes[n]];
    search_around(cloud.nodes[n], own, [&](int point) { raise_atomically(widest[point], own); });
  });

  const std::size_t first_piece = pieces.size();
  pieces.resize(first_piece + (cloud.nodes.size() + grain - 1) / grain);
  parallel_ranges(std::ssize(cloud.nodes), grain, [&](int first, int last) {
    FamilyPiece& piece = pieces[first_piece + first / grain];
    piece.nodes = cloud.nodes.subspan(first, last - first);
    std::vector<int>& found = piece.neighbors;
    for (const int& i : piece.nodes) {
      const Vec<double, D> at = cloud.fields.vec<D>(i, cloud.position);
      const std::ptrdiff_t before = std::ssize(found);
      const auto take = [&](int point) {
        const int j = cloud.nodes[point];
        if (j == i || std::min(i, j) >= own_slots) return;
        const Vec<double, D> bond = cloud.fields.vec<D>(j, cloud.position) - at;
        if (inside_horizon(bond, (spacing[i] + spacing[j]) / 2, influence)) found.push_back(j);
      };
      search_around(i, (spacing[i] + widest[&i - cloud.nodes.data()]) / 2, take);
      std::sort(found.begin() + before, found.end());
      sizes[i + 1] = std::ssize(found) - before;
    }
    found.shrink_to_fit();
  });
}

void copy_pieces(std::span<const FamilyPiece> pieces, FamilyLists& families) {
  parallel_for(std::ssize(pieces), [&](int n) {
    auto from = pieces[n].neighbors.cbegin();
    for (const int i : pieces[n].nodes) {
      const auto size = std::ssize(families.of(i));
      std::copy_n(from, size, families.neighbors.begin() + families.start[i]);
      from += size;
    }
  });
}

}  // namespace

void filter_entries(FamilyLists& families, const std::function<bool(int, std::int64_t)>& keep) {
  const int slots = static_cast<int>(families.start.size()) - 1;
  parallel_for_each(slots, [&](int i) {
    for (std::int64_t at = families.start[i]; at < families.start[i + 1]; ++at) {
      if (!keep(i, at)) families.neighbors[at] = -1;
    }
  });
  std::vector<std::int64_t> start{0};
  for (int i = 0; i < slots; ++i) {
    start.push_back(start.back() +
                    std::ranges::count_if(families.of(i), [](int j) { return j >= 0; }));
  }
  families.start = std::move(start);
  std::erase(families.neighbors, -1);
}

template <int D>
FamilyLists find_families(const NodeArray& fields, int position, std::span<const double> spacing,
                          std::span<const std::vector<int>> members, int own_slots,
                          const Influence& influence) {
  FamilyLists families{std::vector<std::int64_t>(spacing.size() + 1), {}};
  std::vector<FamilyPiece> pieces;
  for (const std::vector<int>& nodes : members) {
    if (nodes.empty()) continue;
    search_body<D>({fields, position, nodes}, spacing, own_slots, influence, families.start,
                   pieces);
  }
  for (std::size_t i = 0; i < spacing.size(); ++i) families.start[i + 1] += families.start[i];
  families.neighbors.resize(families.start.back());
  copy_pieces(pieces, families);
  return families;
}

template FamilyLists find_families<2>(const NodeArray&, int, std::span<const double>,
                                      std::span<const std::vector<int>>, int, const Influence&);
template FamilyLists find_families<3>(const NodeArray&, int, std::span<const double>,
                                      std::span<const std::vector<int>>, int, const Influence&);

}  // namespace shardwave

#include "solid/elements/peridynamic/cracks.hpp"

#include <fmt/format.h>

#include "exec/loops.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

/// Tests bonds of about one spacing against a crack, which may have no thickness.
struct CrackProbe {
  const Shape& shape;
  int dimension;
  double spacing;

  double distance(const Point& point) const { return signed_distance(shape, point, dimension); }
  double tolerance() const { return 1e-6 * spacing; }

  /// A node that lies on the crack has to belong to one side of it.
  Point moved_off(const Point& node) const {
    if (abs(distance(node)) > tolerance()) return node;
    const Point nudge = 1e-3 * spacing * Point{0.83, 0.47, dimension == 3 ? 0.29 : 0};
    return distance(node + nudge) > tolerance() ? node + nudge : node - nudge;
  }

  /// Bisects the segment until each piece is clear of the crack, or one touches it.
  bool cuts(const Point& start, const Point& end) const {
    std::vector<std::pair<Point, Point>> pieces{{moved_off(start), moved_off(end)}};
    while (!pieces.empty()) {
      const auto [from, to] = pieces.back();
      pieces.pop_back();
      const Point middle = 0.5 * (from + to);
      const double clearance = distance(middle);
      if (clearance <= tolerance()) return true;
      if (clearance > norm(to - from) / 2) continue;
      pieces.emplace_back(from, middle);
      pieces.emplace_back(middle, to);
    }
    return false;
  }
};

/// Returns how many of the node's own pairs the crack cuts.
template <int D>
int cut_family(Bonds<D>& bonds, int i, const Shape& shape) {
  const auto place = [&](int node) {
    return resized<3>(bonds.fields.template vec<D>(node, NodeField<D>::reference));
  };
  const CrackProbe crack{shape, D, bonds.fields[NodeField<D>::spacing][i]};
  const double clearance = crack.distance(place(i));
  int cut = 0;
  bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
    if (j < i || clearance > 2 * norm(bonds.span(i, j))) return;
    // A bond through a mirror is also cut by the crack's image.
    const Point source = place(bonds.images.source(j));
    const Point back = resized<3>(bonds.images.reflected(j, bonds.span(j, i)));
    if (!crack.cuts(place(i), place(j)) &&
        (j < bonds.images.first() || !crack.cuts(source, source + back)))
      return;
    PairState<D> state = bonds.state(pair);
    state.intact = 0;
    bonds.set_state(pair, state);
    ++cut;
  });
  return cut;
}

}  // namespace

template <int D>
void cut_cracks(Bonds<D>& bonds, NodeRange range, const Body& body, std::size_t index) {
  constexpr int grain = 1024;
  for (std::size_t c = 0; c < body.cracks.size() && !body.fixed; ++c) {
    const int cut = ordered_sum<int>(range.end - range.begin, grain, [&](int begin, int end) {
      int count = 0;
      for (int n = begin; n < end; ++n) count += cut_family(bonds, range.begin + n, body.cracks[c]);
      return count;
    });
    if (on_any_rank(cut > 0)) continue;
    throw InputError(body_key(index, fmt::format("cracks.{}", c)),
                     fmt::format("this crack cuts no bond of body '{}'", body.name));
  }
}

template void cut_cracks(Bonds<2>&, NodeRange, const Body&, std::size_t);
template void cut_cracks(Bonds<3>&, NodeRange, const Body&, std::size_t);

}  // namespace shardwave

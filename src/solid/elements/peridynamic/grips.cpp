#include "solid/elements/peridynamic/grips.hpp"

#include <fmt/format.h>

#include "exec/loops.hpp"
#include "solid/nodes/selection.hpp"

namespace shardwave {
namespace {

enum class Hold : char { none, loaded, gripped };

/// The consecutive free nodes that follow a node along the axis, in one direction.
struct FreeRun {
  int length = 0;
  bool ends_at_hold = false;
};

/// Balances the forces under a unit trial strain along the axis, with gripped nodes held still.
template <int D>
class GripBalance {
 public:
  GripBalance(Bonds<D>& bonds, std::vector<Hold> holds, int axis, int order)
      : bonds_(bonds),
        holds_(std::move(holds)),
        axis_(axis),
        order_(order),
        depth_(2 * (static_cast<int>(std::ceil(bonds.influence.horizon)) - 1)) {
    unit_[axis] = 1;
  }

  void run() {
    bonds_.ghosts.copy(holds_);
    find_lines();
    find_runs();
    end_body_at_thin_grips();
    find_strains();
    correct_volumes(find_unbalanced_forces());
  }

 private:
  using Vector = Vec<double, D>;

  /// Calls value(i) for each own node, and gives the ghosts theirs.
  template <class Value>
  auto at_nodes(const Value& value) const {
    std::vector<decltype(value(0))> values(holds_.size());
    parallel_for_each(bonds_.slots(), [&](int i) { values[i] = value(i); });
    bonds_.ghosts.copy(values);
    return values;
  }

  int source(int node) const { return bonds_.images.source(node); }
  bool gripped(int node) const { return holds_[source(node)] == Hold::gripped; }
  double sign(int node) const { return bonds_.images.reflected(node, unit_)[axis_]; }

  void find_lines() {
    lines_.assign(bonds_.slots(), {-1, -1});
    offsets_ = at_nodes([&](int i) {
      double nearest[2] = {HUGE_VAL, HUGE_VAL};
      double nearest_grip = HUGE_VAL;
      double offset = 0;
      bonds_.table.for_each_bond(i, [&](int j, std::uint32_t /*pair*/) {
        const Vector bond = bonds_.span(i, j);
        const double length = dot(bond, bond);
        if (gripped(j) && length < nearest_grip * (1 - 1e-9)) {
          nearest_grip = length;
          offset = -bond[axis_];
        }
        const int side = bond[axis_] > 0 ? 1 : 0;
        if (square(bond[axis_]) < (1 - 1e-4) * length || length >= nearest[side]) return;
        nearest[side] = length;
        lines_[i][side] = j < bonds_.images.first() ? j : -1;
      });
      return gripped(i) ? 0 : offset;
    });
  }

  void find_runs() {
    runs_.resize(holds_.size());
    for (int round = 0; round <= 2 * depth_; ++round) {
      runs_ = at_nodes([&](int i) {
        std::array<FreeRun, 2> runs;
        for (int side = 0; side < 2; ++side) {
          const int j = lines_[i][side];
          if (j < 0) continue;
          runs[side] = holds_[j] != Hold::none
                           ? FreeRun{0, true}
                           : FreeRun{runs_[j][side].length + 1, runs_[j][side].ends_at_hold};
        }
        return runs;
      });
    }
  }

  /// The side on which a node has a grip within `depth_` nodes, or −1. The line must be free for
  /// twice that depth, or the effect of its other end would be attributed to the grip.
  int side_of_grip(int i) const {
    const auto& runs = runs_[i];
    if (holds_[i] != Hold::none || runs[0].length + runs[1].length + 1 < 2 * depth_) return -1;
    for (int side = 0; side < 2; ++side) {
      if (runs[side].ends_at_hold && runs[side].length < depth_) return side;
    }
    return -1;
  }

  /// A grip of one layer holds its nodes, so the outer half of their cells carries nothing.
  void end_body_at_thin_grips() {
    const auto outermost = at_nodes([&](int i) -> char {
      for (int side = 0; side < 2 && holds_[i] != Hold::none; ++side) {
        const int j = lines_[i][1 - side];
        if (lines_[i][side] < 0 && j >= 0 && side_of_grip(j) == side) return 1;
      }
      return 0;
    });
    parallel_for_each(bonds_.slots(), [&](int i) {
      bonds_.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
        const int ends = outermost[i] + outermost[source(j)];
        if (j > i && ends > 0)
          bonds_.set_volume(pair, bonds_.volume(pair) * (ends == 2 ? 0.25 : 0.5),
                            bonds_.is_passive(i, j));
      });
    });
  }

  /// The relative displacement u_j − u_i along the axis.
  double jump(int i, int j) const {
    if (!gripped(i) && !gripped(j)) return bonds_.span(i, j)[axis_];
    return sign(j) * offsets_[source(j)] - offsets_[i];
  }

  auto gradient_operator(int i) const {
    MomentMatrix<double, D> moments;
    bonds_.table.for_each_bond(i, [&](int j, std::uint32_t /*pair*/) {
      moments.add(bonds_.weight(i, j), bonds_.span(i, j));
    });
    const double degree = moments.factor(bonds_.fields[NodeField<D>::spacing][i], true);
    return moments.gradient_operator(min(degree, order_));
  }

  template <class Test>
  bool any_neighbor(int i, const Test& test) const {
    bool found = false;
    bonds_.table.for_each_bond(i, [&](int j, std::uint32_t /*pair*/) { found = found || test(j); });
    return found;
  }

  void find_strains() {
    gradients_ = at_nodes([&](int i) {
      if (!any_neighbor(i, [&](int j) { return gripped(j) != gripped(i); }))
        return gripped(i) ? Vector{} : unit_;
      Basis<double, D> sum{};
      bonds_.table.for_each_bond(i, [&](int j, std::uint32_t /*pair*/) {
        sum += weighted_basis(bonds_.weight(i, j) * jump(i, j), bonds_.span(i, j));
      });
      return product(gradient_operator(i), sum);
    });
  }

  /// Calls visit(W ε, ξ, g) for each pair of a node, where g is ξ / |ξ|² along the axis.
  template <class Visit>
  void for_each_load(int i, const Visit& visit) const {
    bonds_.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      const Vector bond = bonds_.span(i, j);
      const double dual = bond[axis_] / dot(bond, bond);
      const Vector mean =
          0.5 * (gradients_[i] + sign(j) * bonds_.images.reflected(j, gradients_[source(j)]));
      const double strain = mean[axis_] + (jump(i, j) - dot(mean, bond)) * dual;
      visit(bonds_.volume(pair) / bonds_.images.share(j) * strain, bond, dual);
    });
  }

  /// The derivative of the energy, at the nodes in front of grips.
  std::vector<double> find_unbalanced_forces() const {
    std::vector<char> in_front(holds_.size());
    for (int i = 0; i < std::ssize(holds_); ++i) in_front[i] = side_of_grip(i) >= 0 ? 1 : 0;
    const auto stresses = at_nodes([&](int i) {
      if (!any_neighbor(i, [&](int j) { return in_front[source(j)] != 0; }))
        return Basis<double, D>{};
      Vector stress{};
      for_each_load(i, [&](double load, const Vector& bond, double dual) {
        stress += (load / 2) * (unit_ - dual * bond);
      });
      return dot(stress, gradient_operator(i));
    });
    const double* volume = bonds_.fields[NodeField<D>::volume];
    return at_nodes([&](int i) {
      double force = 0;
      if (in_front[i] == 0) return force;
      for_each_load(
          i, [&](double load, const Vector& /*bond*/, double dual) { force -= load * dual; });
      bonds_.table.for_each_bond(i, [&](int j, std::uint32_t /*pair*/) {
        const double weight = bonds_.weight(i, j);
        const Vector back = bonds_.images.reflected(j, bonds_.span(j, i));
        force += sign(j) *
                 dot(stresses[source(j)], weighted_basis(weight * volume[i] / volume[j], back));
        force -= dot(stresses[i], weighted_basis(weight, bonds_.span(i, j)));
      });
      return force;
    });
  }

  void correct_volumes(const std::vector<double>& forces) {
    // A pair keeps at least this share of its volume. The limit can only make an interval stronger.
    constexpr double least_share = 0.5;
    // Each node's force, with those of the nodes beyond it.
    std::vector<double> sums = forces;
    for (int round = 1; round < depth_; ++round) {
      sums = at_nodes([&](int i) {
        const int side = side_of_grip(i);
        if (side < 0) return 0.0;
        const int beyond = lines_[i][1 - side];
        return forces[i] + (beyond >= 0 && side_of_grip(beyond) == side ? sums[beyond] : 0);
      });
    }
    for (int i = 0; i < bonds_.slots(); ++i) {
      for (int side = 0; side < 2; ++side) {
        const int j = lines_[i][side];
        if (j < 0) continue;
        // Each rank has its own copy of a pair with a ghost.
        const bool ghost_in_front = j >= bonds_.slots() && side_of_grip(j) == 1 - side;
        if (side_of_grip(i) != side && !ghost_in_front) continue;
        const double along = bonds_.span(i, j)[axis_];
        const std::uint32_t pair = bonds_.table.find_pair(i, j);
        const double volume = bonds_.volume(pair);
        const double change = ghost_in_front ? -sums[j] * along : sums[i] * along;
        bonds_.set_volume(pair, max(volume + change, least_share * volume),
                          bonds_.is_passive(i, j));
      }
    }
  }

  Bonds<D>& bonds_;
  std::vector<Hold> holds_;
  int axis_;
  int order_;
  /// The number of nodes in front of a grip that it affects.
  int depth_;
  Vector unit_{};
  /// The next node on each side along the axis, or −1.
  std::vector<std::array<int, 2>> lines_;
  std::vector<std::array<FreeRun, 2>> runs_;
  /// The displacement of a node that is bonded to a gripped one.
  std::vector<double> offsets_;
  std::vector<Vector> gradients_;
};

}  // namespace

template <int D>
void balance_at_grips(Bonds<D>& bonds, const Nodes<D>& nodes, std::span<const Body> bodies,
                      int order) {
  for (int axis = 0; axis < D; ++axis) {
    std::vector<Hold> holds(bonds.ghosts.slots(), Hold::none);
    for (std::size_t b = 0; b < bodies.size(); ++b) {
      if (!bodies[b].has_bonds() || bodies[b].format_1_layout) continue;
      int index = 0;
      for (const Load& load : bodies[b].loads) {
        for (const int i : chosen_nodes(nodes, bodies, b, load, fmt::format("load.{}", index++))) {
          if (load.force[axis] != 0) holds[i] = Hold::loaded;
        }
      }
      for (const int i : nodes.nodes_in(nodes.bodies[b])) {
        if ((nodes.constrained[i] >> axis & 1) != 0) holds[i] = Hold::gripped;
      }
    }
    if (on_any_rank(std::ranges::count(holds, Hold::none) < std::ssize(holds)))
      GripBalance<D>(bonds, std::move(holds), axis, order).run();
  }
}

template void balance_at_grips(Bonds<2>&, const Nodes<2>&, std::span<const Body>, int);
template void balance_at_grips(Bonds<3>&, const Nodes<3>&, std::span<const Body>, int);

}  // namespace shardwave

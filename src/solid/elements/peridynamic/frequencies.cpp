/// Measures the highest natural frequency of each body at time 0.
#include "math/hash.hpp"
#include "math/tridiagonal.hpp"
#include "solid/elements/peridynamic/bond_forces.hpp"
#include "solid/elements/peridynamic/nearest_bonds.hpp"

namespace shardwave {
namespace {

/// Lanczos's method for one body, on M⁻¹ K, with the masses as the inner product.
template <int D>
class Lanczos {
 public:
  /// Starts from a random vector, which it puts in `mode`.
  Lanczos(const Nodes<D>& nodes, NodeRange body, NodeArray& mode)
      : nodes_(nodes), members_(nodes.nodes_in(body)), mode_(mode), earlier_(members_.size()) {
    // The strain is small enough to stay elastic, even if a mode concentrates at one node.
    constexpr double strain = 1e-8;
    for (const int i : members_) {
      for (int k = 0; k < D; ++k) {
        mode[k][i] =
            strain * nodes.spacing[i] * (2 * uniform_from(mix_bits(D * nodes.id[i] + k)) - 1);
      }
    }
    norm_squared_ =
        sum([&](std::size_t /*n*/, int i) { return nodes.mass[i] * dot(at(i), at(i)); });
  }

  /// Takes the force at `mode`, and puts the next vector there.
  template <class Force>
  void step(const Force& force) {
    const double last = beside_.empty() ? 0 : beside_.back();
    if (!beside_.empty() && !(last > 1e-6 * diagonal_[0])) return;
    const double diagonal =
        sum([&](std::size_t /*n*/, int i) { return -dot(at(i), force(i)); }) / norm_squared_;
    const double next_squared = sum([&](std::size_t n, int i) {
      const Vector next = (-1 / nodes_.mass[i]) * force(i) - diagonal * at(i) - last * earlier_[n];
      earlier_[n] = at(i);
      mode_.at(i).set(0, next);
      return nodes_.mass[i] * dot(next, next);
    });
    diagonal_.push_back(diagonal);
    beside_.push_back(sqrt(next_squared / norm_squared_));
    for (const int i : members_)
      mode_.at(i).set(0, (next_squared > 0 ? 1 / beside_.back() : 0) * at(i));
  }

  double highest_frequency() const { return sqrt(largest_eigenvalue(diagonal_, beside_)); }

 private:
  using Vector = Vec<double, D>;

  Vector at(int node) const { return mode_.vec<D>(node); }

  template <class Term>
  double sum(const Term& term) const {
    double total = 0;
    for (std::size_t n = 0; n < members_.size(); ++n) total += term(n, members_[n]);
    return sum_over_ranks(total);
  }

  const Nodes<D>& nodes_;
  std::vector<int> members_;
  NodeArray& mode_;
  std::vector<Vector> earlier_;
  double norm_squared_ = 0;
  std::vector<double> diagonal_;
  std::vector<double> beside_;
};

}  // namespace

/// The local estimate of frequency is calibrated on thick lattices of one material. Thin bodies,
/// symmetry planes, material interfaces and meshes can exceed it, so it is raised to the measured
/// frequency. With the nearest bonds it is 1.5 times too high at corners, and is also lowered.
template <int D>
void BondForces<D>::calibrate_frequencies(const Nodes<D>& nodes, std::span<const Body> bodies) {
  // After these iterations, a mode 5% above all others has outgrown them by 10⁶, and the error
  // among close modes is under 1%.
  constexpr int iterations = 24;
  constexpr double margin = 1.01;
  // The margin for a bound that has no other safety factor.
  constexpr double wide_margin = 1.03;
  std::vector<double> estimated(nodes.bodies.size());
  for (const Part& part : parts_) estimated[part.body] = max(estimated[part.body], part.frequency);
  NodeArray mode(D, nodes.slots);
  std::vector<std::optional<Lanczos<D>>> searches(estimated.size());
  for (std::size_t b = 0; b < estimated.size(); ++b) {
    if (estimated[b] > 0) searches[b].emplace(nodes, nodes.bodies[b], mode);
  }
  const auto force_on = [&](int i) { return bonds_.fields.template vec<D>(i, Field::force); };
  for (int iteration = 0; iteration < iterations; ++iteration) {
    evaluate(mode, endless_step, false);
    for (auto& search : searches) {
      if (search) search->step(force_on);
    }
  }
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    Part& part = parts_[p];
    const auto& search = searches[part.body];
    if (!search) continue;
    const double measured = search->highest_frequency();
    part.vibration_speed *= max(margin * measured / estimated[part.body], 1);
    if (nearest_ && !may_keep_all_bonds(bodies[part.body]))
      bonds_.stiffness_cap[p] = square(wide_margin * measured / part.vibration_speed);
  }
  std::ranges::fill(bonds_.stale, 1);
  evaluate(NodeArray(D, nodes.slots), endless_step, false);
  account_for_sweep();
}

template void BondForces<2>::calibrate_frequencies(const Nodes<2>&, std::span<const Body>);
template void BondForces<3>::calibrate_frequencies(const Nodes<3>&, std::span<const Body>);

}  // namespace shardwave

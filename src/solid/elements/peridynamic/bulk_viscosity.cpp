#include "solid/elements/peridynamic/bulk_viscosity.hpp"

namespace shardwave {

template <int D>
BulkViscosity<D>::BulkViscosity(const Nodes<D>& nodes, const Bonds<D>& bonds,
                                std::span<const Body> bodies, double coefficient)
    : force_(D, nodes.slots) {
  for (std::size_t p = 0; p < nodes.parts.size(); ++p) {
    const Material& material = nodes.parts[p].material;
    const double modulus = Elasticity(material).wave_modulus(bodies[nodes.parts[p].body].plane);
    impedances_.push_back(bonds.laws[p].breaks() ? coefficient * sqrt(material.density * modulus)
                                                 : 0);
    densities_.push_back(material.density);
    cracks_.emplace_back(-1, 1);
    if (const auto& smeared = bonds.laws[p].traits().smeared_cracks)
      cracks_.back() = {bonds.laws[p].row_of(variable::crack_width), smeared->full_width};
  }
  list_dashpots(bonds);
}

template <int D>
void BulkViscosity<D>::list_dashpots(const Bonds<D>& bonds) {
  using Field = NodeField<D>;
  // `reach` is in spacings, and takes in 8 lattice neighbours in 2D and 18 in 3D. With `scale`, the
  // dashpots resist a plane wave as the viscosity η does.
  constexpr double reach = 1.55;
  constexpr double scale = D == 2 ? 2.0 / 3 : 0.5;
  const double* spacing = bonds.fields[Field::spacing];
  const double* volume = bonds.fields[Field::volume];
  const auto part_of = [&](int node) {
    return bonds.table.block_parts[bonds.images.source(node) / block_size];
  };
  first_.assign(1, 0);
  dashpots_.clear();
  decay_rates_.assign(impedances_.size(), 0);
  for (int i = 0; i < bonds.slots(); ++i) {
    Vec<double, D> sums{};
    bonds.table.for_each_bond(i, [&](int j, std::uint32_t pair) {
      const Vec<double, D> span = bonds.span(i, j);
      const double mean_spacing = (spacing[i] + spacing[j]) / 2;
      const double impedance = min(impedances_[part_of(i)], impedances_[part_of(j)]);
      if (impedance == 0 || norm(span) > reach * mean_spacing) return;
      const double strength = scale * impedance * mean_spacing * min(volume[i], volume[j]) /
                              max(dot(span, span), square(mean_spacing));
      dashpots_.push_back({j, pair, strength, static_cast<int>(bonds.part_of(pair))});
      for (int k = 0; k < D; ++k) sums[k] += strength * square(span[k]) / dot(span, span);
    });
    if (dashpots_.size() > first_.back()) {
      double& rate = decay_rates_[part_of(i)];
      rate = max(rate, 2 * std::ranges::max(sums.entry) / (densities_[part_of(i)] * volume[i]));
    }
    first_.push_back(dashpots_.size());
  }
  for (double& rate : decay_rates_) rate = max_over_ranks(rate);
}

template <int D>
double BulkViscosity<D>::add_forces(Bonds<D>& bonds, const Chunk& chunk, double dt, bool commit) {
  using Field = NodeField<D>;
  using Vector = Vec<double, D>;
  const NodeArray& fields = bonds.fields;
  const auto place = [&](int node) {
    return fields.vec<D>(node, Field::reference) + fields.vec<D>(node, Field::displacement);
  };
  double work = 0;
  for (int i = chunk.first_block * block_size; i < chunk.end_block * block_size; ++i) {
    if (first_[i] == first_[i + 1]) continue;
    const Vector own = place(i);
    const Vector step = fields.vec<D>(i, Field::step);
    Vector force{};
    for (const Dashpot& dashpot :
         std::span(dashpots_).subspan(first_[i], first_[i + 1] - first_[i])) {
      // A softening bond loses its dashpot early, so that damping adds little to the fracture
      // energy.
      const auto& [row, full_width] = cracks_[dashpot.part];
      const double cracked = row < 0 ? 0 : min(bonds.law_value(dashpot.pair, row) / full_width, 1);
      const double hold = square(square(bonds.intact(dashpot.pair) * (1 - cracked)));
      if (hold == 0) continue;
      const Vector span = place(dashpot.other) - own;
      const double stretching = dot(fields.vec<D>(dashpot.other, Field::step) - step, span);
      force += (hold * dashpot.strength * stretching / (dt * max(dot(span, span), 1e-300))) * span;
    }
    bonds.fields.at(i).add(Field::force, force);
    work -= dot(force_.vec<D>(i) + force, step) / 2;
    if (commit) force_.at(i).set(0, force);
  }
  return work;
}

template class BulkViscosity<2>;
template class BulkViscosity<3>;

}  // namespace shardwave

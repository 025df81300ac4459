#include "paper/coupling/penalty/penalty_coupling.hpp"

#include "gas/common/ambient.hpp"

namespace shardwave {
namespace {

/// C = E Δt_ref / h², the paper's (22) at β = 1.
/// Δt_ref is h / (4 √(E/ρ)) unless it is given.
double penalty_stiffness(const CouplingSpec& spec, const Material& material, double spacing) {
  const double bar_speed = sqrt(material.youngs_modulus / material.density);
  return material.youngs_modulus * spec.reference_step.value_or(spacing / (4 * bar_speed)) /
         square(spacing);
}

/// The default penalty is ρ c / 4 h, so a soft wall would leak gas where steel does not. A material
/// below this impedance, about that of steel, gets steel's penalty in the projected term, which
/// leaves its own vibration alone.
constexpr double tight_impedance = 3e7;

/// The ratio of that tighter penalty to the paper's. A case that asks for the paper's coupling
/// gets 1.
double tightening(const CouplingSpec& spec, const Material& material) {
  if (!spec.flux_blocking || !spec.implicit || spec.reference_step) return 1;
  return max(tight_impedance / sqrt(material.youngs_modulus * material.density), 1);
}

/// The gain of a backward Euler step.
double implicit_gain(double beta, double strength, double inverse_mass, double dt) {
  const double gain = beta * strength * dt;
  return gain / (1 + gain * inverse_mass);
}

}  // namespace

template <int D>
PenaltyCoupling<D>::PenaltyCoupling(const CouplingSpec& spec, GridGas<D>& gas,
                                    SolidSolver<D>& solid, double damping)
    : Base(gas, solid, {damping, spec.beta - damping, implicit_gain}),
      spec_(spec),
      ambient_impedance_(ambient_impedance<D>(gas.spec)),
      intact_strength_(solid.nodes().slots) {
  const Nodes<D>& nodes = solid.nodes();
  for (const NodePart& part : nodes.parts) {
    const double factor = tightening(spec, part.material);
    if (factor > 1) exchange_.law.projected = spec.beta;
    for (int i = part.range.begin; i < part.range.end; ++i) {
      exchange_.damping_share[i] = 1 / factor;
      intact_strength_[i] =
          factor * nodes.volume[i] * penalty_stiffness(spec, part.material, nodes.spacing[i]);
    }
  }
  strength_ = intact_strength_;
}

/// Damage weakens the penalty, by the paper's (23).
template <int D>
void PenaltyCoupling<D>::begin_step(double dt) {
  if (spec_.damage && !solid_.at_rest()) {
    parallel_for_each(std::ssize(strength_), [&](int i) {
      strength_[i] = intact_strength_[i] * (1 - solid_.nodes().damage[i]);
    });
  }
  Base::begin_step(dt);
}

/// The blocking is s = k / (k + m), where k is the penalty's impulse per unit slip on ambient gas
/// of mass m, in the time that sound takes to cross half of it. So blocking does not ease as the
/// blast grows stronger. The splines' tails are cut off first, or a body would look over an element
/// too large on each side.
template <int D>
void PenaltyCoupling<D>::block_fluxes() {
  if (!spec_.flux_blocking) return;
  // The largest of a node's three splines is never under ½. A cut-off nearer to that leaks.
  constexpr double tail = 3.0 / 8;
  transfer_.template spread_patches<Parity::even>(
      [&](int place, ControlPatch<D>& sums) {
        const Stencil<D> core = make_vec<D>([&](int k) {
          return make_vec<3>([&](int n) { return max(transfer_.stencil(place)[k][n] - tail, 0); });
        });
        distribute(core, {strength_[transfer_.node(place)]}, sums);
      },
      [&](int point, const Vec<double, D>& sum) {
        if (point >= transfer_.own_points()) return;
        double width = 0;
        for (int k = 0; k < D; ++k)
          width = max(width, gas_.grid.axes[k].mass(penalties_[point].point[k]));
        const double grip = spec_.beta * sum[0] * width / 2;
        penalties_[point].blocking = grip / (grip + ambient_impedance_ * this->point_volume(point));
      });
}

template <int D>
void PenaltyCoupling<D>::finish_exchange(double dt) {
  parallel_for_each(std::ssize(penalties_), [&](int point) {
    this->acceleration_[point] += (1 / dt) * (exchange_.velocity[point] - penalties_[point].target);
  });
  Base::finish_exchange(dt);
}

template class PenaltyCoupling<2>;
template class PenaltyCoupling<3>;

}  // namespace shardwave

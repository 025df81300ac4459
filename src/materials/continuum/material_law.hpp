/// A material's whole law: strain increment in, new stress and damage out.
#pragma once

#include <type_traits>
#include <utility>
#include <vector>

#include "materials/continuum/hyperelasticity.hpp"
#include "materials/continuum/rate_effect.hpp"
#include "materials/continuum/registry.hpp"

namespace shardwave {

/// Calls visit(std::type_identity<Law>) for each of a registry's laws.
template <class Laws, std::size_t index = 0, class Visit>
constexpr void for_each_law(const Visit& visit) {
  visit(std::type_identity<std::variant_alternative_t<index, Laws>>{});
  if constexpr (index + 1 < std::variant_size_v<Laws>) for_each_law<Laws, index + 1>(visit);
}

/// std::visit, as a chain of branches that inlines into a kernel. It leaves out the laws that have
/// more than `max_state` variables.
template <std::size_t max_state, std::size_t index = 0, class Laws, class Use>
SHARDWAVE_INLINE void with_law(const Laws& laws, const Use& use) {
  if constexpr (std::variant_alternative_t<index, Laws>::state.size() <= max_state) {
    if (const auto* law = std::get_if<index>(&laws)) return use(*law);
  }
  if constexpr (index + 1 < std::variant_size_v<Laws>) with_law<max_state, index + 1>(laws, use);
}

/// −1 if it is not among them.
template <class Variables>
constexpr int find_variable(const Variables& variables, const StateVariable& wanted) {
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (variables[k].name == wanted.name) return static_cast<int>(k);
  }
  return -1;
}

/// No mix of materials has more distinct variables.
inline constexpr int max_state_variables = [] {
  std::size_t count = 1;
  const auto add = [&](auto law) { count += decltype(law)::type::state.size(); };
  for_each_law<FlowLaw>(add);
  for_each_law<FailureLaw>(add);
  return static_cast<int>(count);
}();

/// An element stores `variables()` for each point, however it likes, and shows them as `Rows`: a
/// type with get(row) and set(row, value).
class MaterialLaw {
 public:
  /// With `plane_stress`, σ_zz = 0, and D must be 2.
  explicit MaterialLaw(const Material& material, bool plane_stress = false);

  /// The flow law's, the failure law's, and in plane stress the thickness.
  SHARDWAVE_INLINE std::span<const StateVariable> variables() const { return variables_; }
  /// Its place among those, or −1.
  int row_of(const StateVariable& wanted) const { return find_variable(variables_, wanted); }
  const LawTraits& traits() const { return traits_; }
  SHARDWAVE_INLINE double youngs_modulus() const { return youngs_modulus_; }

  SHARDWAVE_INLINE bool yields() const { return yields_; }
  SHARDWAVE_INLINE bool breaks() const { return failure_.index() != 0; }
  SHARDWAVE_INLINE bool has_crack_band() const { return onset_row_ >= 0; }
  bool smears_cracks() const { return traits_.smeared_cracks.has_value(); }
  SHARDWAVE_INLINE bool plane_stress() const { return thickness_row_ >= 0; }
  /// The stress at which it first yields or breaks in uniaxial tension; infinite if it never does.
  double strength() const;
  /// Whether it is a stress that breaks it.
  bool is_brittle() const;

  /// Whether the members below may be called with `lean`. They then hold only the laws with little
  /// state, so that the kernel around them fits the registers.
  bool is_lean() const {
    return failure_row_ <= lean_flow_state && !rate_.acts() &&
           variables_.size() == static_cast<std::size_t>(failure_row_);
  }

  template <class Real, bool lean = false, class Rows>
  SHARDWAVE_INLINE Real thickness(const Rows& rows) const {
    return !lean && plane_stress() ? rows.get(thickness_row_) : Real(1);
  }

  /// Takes a step of small strain, and writes the new variables if `commit`. `thickness` comes from
  /// the above.
  template <class Real, int D, class Rows>
  SHARDWAVE_INLINE void advance(MaterialPoint<Real, D>& point, Real& thickness, const Rows& rows,
                                const MaterialStep<Real, D>& step, bool commit) const {
    point.stress += elasticity_.stress(step.strain);
    correct<false>(point, thickness, rows, step, commit);
  }

  /// A step at finite strain, by the deformation I + g, has three stages: prepare, predict and
  /// finish.
  template <class Real, int D>
  SHARDWAVE_INLINE ElasticScalars<Real> prepare(const Symmetric<Real, D>& stress,
                                                const Mat<Real, D>& g) const {
    return elastic_scalars(elasticity_, g, Real(0), stress);
  }

  template <class Real, int D>
  struct Trial {
    /// Green's strain of the step.
    Symmetric<Real, D> strain;
    /// The rise of the stored energy, less half of the trial stress's work on that strain.
    Real work;
  };

  /// Gives `point` the elastic trial stress.
  template <bool lean = false, class Real, int D>
  SHARDWAVE_INLINE Trial<Real, D> predict(MaterialPoint<Real, D>& point, const Mat<Real, D>& g,
                                          ElasticScalars<Real> scalars) const {
    auto strain = make_symmetric<D>(
        Real(0), [&](int i, int j) { return Real(0.5) * (g[i][j] + g[j][i] + dot(g[i], g[j])); });
    Real g_zz(0);
    if (D == 2 && !lean && plane_stress()) {
      strain[2] = -elasticity_.lame / elasticity_.wave_modulus(Plane::strain) *
                  small_log1p(volume_change(g));
      // What is left of σ_zz is later taken out by the linear law, which conserves no energy at
      // finite strain. This try leaves next to none.
      Symmetric<Real, D> tried = point.stress;
      g_zz = small_expm1(strain[2]);
      deform_elastically(elasticity_, g, g_zz, elastic_scalars(elasticity_, g, g_zz, tried), tried);
      strain[2] -= (1 / elasticity_.wave_modulus(Plane::strain)) * tried[2];
      g_zz = small_expm1(strain[2]);
      scalars = elastic_scalars(elasticity_, g, g_zz, point.stress);
    }
    const Real stored =
        point.intact * deform_elastically(elasticity_, g, g_zz, scalars, point.stress);
    // By the trapezoidal rule, stress that the return mapping takes away does half of its work.
    return {strain, stored - Real(0.5) * point.intact * contract(point.stress, strain)};
  }

  /// The return mapping and the damage, from that trial. Returns the work of the stress in the
  /// whole step, for each unit of the volume before it.
  template <bool lean = false, class Real, int D, class Rows>
  SHARDWAVE_INLINE Real finish(MaterialPoint<Real, D>& point, Real& thickness, const Rows& rows,
                               const Mat<Real, D>& g, const Trial<Real, D>& trial, double duration,
                               bool commit) const {
    const Symmetric<Real, D>& strain = trial.strain;
    MaterialStep<Real, D> step{strain, duration, D == 2 && !lean && plane_stress() ? 1 : 0};
    if constexpr (!lean) {
      step.spin[2] = Real(0.5) * (g[1][0] - g[0][1]);
      if constexpr (D == 3)
        step.spin =
            Real(0.5) * Vec<Real, 3>{g[2][1] - g[1][2], g[0][2] - g[2][0], g[1][0] - g[0][1]};
    }
    correct<lean>(point, thickness, rows, step, commit);
    return trial.work + Real(0.5) * point.intact * contract(point.stress, strain);
  }

  /// Takes a step of small strain in a shell, whose σ_zz is 0, or with two `free_axes` in a beam,
  /// whose σ_yy is 0 too. The step has no strain along those. Returns what each then takes.
  template <int free_axes, class Real, class Rows>
  SHARDWAVE_INLINE Real advance_unconfined(MaterialPoint<Real, 2>& point, const Rows& rows,
                                           MaterialStep<Real, 2> step) const {
    // What is left after that is taken out elastically, and the next step returns to the surface.
    constexpr double tolerance = 2e-3;
    constexpr int max_tries = 8;
    const double modulus = free_axes * elasticity_.lame + 2 * elasticity_.shear;
    const auto widen = [&](Symmetric<Real, 2>& stress, const Real& strain) {
      stress = plus_isotropic(stress, (free_axes * elasticity_.lame) * strain);
      for (int k = 3 - free_axes; k < 3; ++k) {
        stress[k] += (2 * elasticity_.shear) * strain;
        step.strain[k] += strain;
      }
    };
    step.free_axes = free_axes;
    step.co_rotates = true;
    point.stress += elasticity_.stress(step.strain);
    widen(point.stress, (-1 / modulus) * point.stress[2]);
    PlasticFlow<Real> flow;
    if (yields_) {
      const bool opening = has_crack_band() && any(rows.get(onset_row_) > Real(0));
      Symmetric<Real, 2> trial = point.stress;
      std::array<Real, most_flow_state> state{};
      for (int tries = 1;; ++tries) {
        update_stress<false>(point, rows, step, opening, flow, [&](const auto& own) {
          for (std::size_t row = 0; row < own.size(); ++row) state[row] = own[row];
        });
        // A point that has converged stays as it is, so that it does not depend on its pack.
        const auto goes_on =
            square(point.stress[2]) > square(tolerance) * contract(point.stress, point.stress);
        if (tries == max_tries || !any(goes_on)) break;
        const Real left = select(goes_on, point.stress[2], Real(0));
        // Newton's method, with the tangent of perfect plasticity.
        const auto relief = deviatoric(trial - point.stress);
        const Real share = relief[2] * relief[2] / max(contract(relief, relief), Real(1e-100));
        widen(trial, -left / (modulus - (2 * free_axes * elasticity_.shear) * share));
        point.stress = trial;
      }
      widen(point.stress, (-1 / modulus) * point.stress[2]);
      for (int row = 0; row < most_flow_state; ++row) {
        if (row < failure_row_) rows.set(row, state[row]);
      }
    }
    if (breaks()) weaken<false>(point, rows, step, flow, true);
    return step.strain[2];
  }

 private:
  static constexpr int most_flow_state = [] {
    std::size_t most = 0;
    for_each_law<FlowLaw>(
        [&](auto law) { most = std::max(most, decltype(law)::type::state.size()); });
    return static_cast<int>(most);
  }();
  static constexpr int lean_flow_state = 1;

  /// From a trial stress, which has taken the step's strain elastically.
  template <bool lean, class Real, int D, class Rows>
  SHARDWAVE_INLINE void correct(MaterialPoint<Real, D>& point, Real& thickness, const Rows& rows,
                                MaterialStep<Real, D> step, bool commit) const {
    // A crack band opens elastically, so what may yield is the stress that it still carries.
    const bool opening =
        !lean && has_crack_band() && yields_ && any(rows.get(onset_row_) > Real(0));
    PlasticFlow<Real> flow;
    if (D == 2 && !lean && plane_stress()) {
      Real trial[max_state_variables] = {};
      update_in_plane_stress(point, rows, step, opening, flow, trial);
      thickness *= (Real(2) + step.strain[2]) / (Real(2) - step.strain[2]);
      for (int row = 0; commit && row < failure_row_; ++row) rows.set(row, trial[row]);
      if (commit) rows.set(thickness_row_, thickness);
    } else {
      update_stress<lean>(point, rows, step, opening, flow, [&](const auto& own) {
        if (commit) write_state(rows, 0, own);
      });
    }
    weaken<lean>(point, rows, step, flow, commit);
  }

  template <bool lean, class Real, int D, class Rows>
  SHARDWAVE_INLINE void weaken(MaterialPoint<Real, D>& point, const Rows& rows,
                               const MaterialStep<Real, D>& step, const PlasticFlow<Real>& flow,
                               bool commit) const {
    with_law<lean ? 0 : max_state_variables>(failure_, [&]<class Law>(const Law& law) {
      auto own = read_state<Law, Real>(rows, failure_row_);
      law.weaken(point, own, step, flow);
      if (commit) write_state(rows, failure_row_, own);
    });
  }

  template <class Law, class Real, class Rows>
  SHARDWAVE_INLINE static auto read_state(const Rows& rows, int first) {
    return [&]<std::size_t... k>(std::index_sequence<k...>) {
      return std::array<Real, sizeof...(k)>{rows.get(first + static_cast<int>(k))...};
    }
    (std::make_index_sequence<Law::state.size()>{});
  }

  template <class Rows, class Real, std::size_t count>
  SHARDWAVE_INLINE static void write_state(const Rows& rows, int first,
                                           const std::array<Real, count>& own) {
#pragma GCC unroll 16
    for (const Real& value : own) rows.set(first++, value);
  }

  template <const StateVariable& wanted, class Law, class Real, std::size_t count>
  SHARDWAVE_INLINE static Real value_of(const std::array<Real, count>& own) {
    if constexpr (constexpr int place = find_variable(Law::state, wanted); place >= 0) {
      return own[place];
    } else {
      return Real(0);
    }
  }

  /// The flow law's return mapping. It hands the new state to `take`.
  template <bool lean, class Real, int D, class Rows, class Take>
  SHARDWAVE_INLINE void update_stress(MaterialPoint<Real, D>& point, const Rows& rows,
                                      const MaterialStep<Real, D>& step, bool opening,
                                      PlasticFlow<Real>& flow, const Take& take) const {
    const Real carried = max(point.intact, Real(1e-12));
    if (opening) point.stress = carried * point.stress;
    with_law<lean ? lean_flow_state : max_state_variables>(flow_, [&]<class Law>(const Law& law) {
      auto own = read_state<Law, Real>(rows, 0);
      const Symmetric<Real, D> trial = point.stress;
      flow.strain_before = value_of<variable::plastic_strain, Law>(own);
      law.return_map(point.stress, own, step);
      flow.strain = value_of<variable::plastic_strain, Law>(own);
      if constexpr (!lean && Law::state.size() == 1) {
        if (rate_.acts()) {
          const Real share = rate_.share_of_flow<Real, D>(trial, point.stress, flow, step.duration);
          point.stress = trial + share * (point.stress - trial);
          own[0] = flow.strain = flow.strain_before + share * (flow.strain - flow.strain_before);
        }
      }
      flow.heat = value_of<variable::heat, Law>(own);
      take(own);
    });
    if (opening) point.stress = (Real(1) / carried) * point.stress;
  }

  /// Finds the Δε_zz that leaves σ_zz = 0, by secants. Their slope lies between the bulk modulus
  /// and the elastic one; holding it there makes the search converge from any start.
  template <class Real, int D, class Rows>
  SHARDWAVE_INLINE void update_in_plane_stress(MaterialPoint<Real, D>& point, const Rows& rows,
                                               MaterialStep<Real, D>& step, bool opening,
                                               PlasticFlow<Real>& flow, Real* trial) const {
    Symmetric<Real, D>& strain = step.strain;
    constexpr int max_tries = 12;
    const Real steepest(elasticity_.wave_modulus(Plane::strain));
    const Real flattest(elasticity_.bulk);
    const Real tolerance = 1e-12 * steepest;
    const Symmetric<Real, D> start = point.stress;
    const Real guess = strain[2];
    strain[2] -= start[2] / steepest;
    Real last_change(0);
    Real last_stress(0);
    for (int tries = 1;; ++tries) {
      point.stress = plus_isotropic(start, elasticity_.lame * (strain[2] - guess));
      point.stress[2] += 2 * elasticity_.shear * (strain[2] - guess);
      update_stress<false>(point, rows, step, opening, flow, [&](const auto& own) {
        for (std::size_t row = 0; row < own.size(); ++row) trial[row] = own[row];
      });
      const Real stress = point.stress[2];
      if (tries == max_tries || !any(abs(stress) > tolerance)) break;
      const auto has_secant = last_change != Real(0);
      const Real secant = (stress - last_stress) / select(has_secant, last_change, Real(1));
      last_change = -stress / select(has_secant, min(max(secant, flattest), steepest), steepest);
      last_stress = stress;
      strain[2] += last_change;
    }
  }

  Elasticity elasticity_;
  FlowLaw flow_;
  FailureLaw failure_;
  RateEffect rate_;
  LawTraits traits_;
  double youngs_modulus_;
  std::span<const StateVariable> variables_;
  /// The failure law's first row; and two rows that are −1 where there is none.
  int failure_row_ = 0;
  int onset_row_ = -1;
  int thickness_row_ = -1;
  bool yields_ = false;
};

static_assert(std::is_trivially_copyable_v<MaterialLaw>);

}  // namespace shardwave

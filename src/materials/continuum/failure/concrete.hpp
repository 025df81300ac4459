/// Concrete: rotating cracks that close again, and plasticity in compression.
///
/// Cracks. A no-tension material would open cracks along the principal axes (Freddi and
/// Royer-Carfagni, 2010). Each crack here opens by a share ω of that, so it carries compression
/// along its plane, and across it once it has closed. ω comes from a damage tensor, so a crack does
/// not weaken the other directions. Its stress falls bilinearly with its width, as in CDPM2 (Grassl
/// and others, 2013).
///
/// Crushing. The compressive stresses stay inside Menétrey and Willam's surface (1995), which
/// hardens up to the strength. Then it loses its cohesion over the crushing energy, and keeps its
/// friction. Pores close under high pressure.
///
/// It changes the stress itself, so it takes the place of both a flow law and a failure law.
#pragma once

#include "materials/continuum/concrete_constants.hpp"
#include "materials/continuum/principal_values.hpp"

namespace shardwave {

struct Concrete {
  using Spec = ConcreteSpec;
  static constexpr std::string_view model = "concrete";
  static constexpr std::string_view chosen_by = "compressive_strength";

  /// `band_onset` is the largest ω, and `relief` the stress that cracks have taken away.
  static constexpr std::array state{
      variable::band_strength,    variable::band_toughness,    variable::band_onset,
      variable::plastic_strain,   variable::crack_width,       variable::crushing,
      variable::crush_band,       StateVariable{"compaction"}, StateVariable{"rate_squared"},
      StateVariable{"relief_xx"}, StateVariable{"relief_yy"},  StateVariable{"relief_zz"},
      StateVariable{"relief_xy"}, StateVariable{"relief_yz"},  StateVariable{"relief_xz"},
      variable::damage_xx,        variable::damage_yy,         StateVariable{"damage_zz"},
      variable::damage_xy,        StateVariable{"damage_yz"},  StateVariable{"damage_xz"}};

  /// The width at which a crack carries no stress, in units of G / f_t. The knee of the softening
  /// curve is at 0.15 of that width, and 0.3 f_t.
  static constexpr double full_opening = 4.444;

  /// The band width in a solid, in spacings. A crack strains the bond across it, which has a third
  /// of a cell's volume, and those within the two layers beside it, which have two thirds of each.
  static constexpr double band_spacings = 5.0 / 3;

  static Spec read(const LawKeys& keys) { return read_concrete_constants(keys); }

  static LawTraits traits(const Spec& spec) {
    // The compression zone is a small part of a section's depth, and needs many points to resolve.
    constexpr int section_points = 11;
    return {
        CrackBand{spec.tensile_strength, spec.fracture_energy},
        SmearedCracks{full_opening * spec.fracture_energy / spec.tensile_strength, band_spacings},
        section_points};
  }

  Concrete(const Spec& constants, const Material& material)
      : spec(constants),
        elasticity(material),
        modulus(material.youngs_modulus),
        rate(material.rate.model),
        hardening_strain(
            max(spec.peak_strain - spec.compressive_strength / modulus, 0.1 * spec.peak_strain)) {
    const double ratio = spec.tensile_strength / spec.compressive_strength;
    const double shape =
        ratio / spec.biaxial_ratio * (square(spec.biaxial_ratio) - 1) / (1 - square(ratio));
    eccentricity = (1 + shape) / (2 - shape);
    friction = 3 * (1 / ratio - ratio) * eccentricity / (eccentricity + 1);
  }

  double strength() const { return spec.tensile_strength; }

  template <class Real, int D>
  SHARDWAVE_INLINE void weaken(MaterialPoint<Real, D>& point, std::array<Real, state.size()>& own,
                               const MaterialStep<Real, D>& step,
                               const PlasticFlow<Real>& /*flow*/) const {
    // The strain rate is a running mean with this weight, so that ringing does not set it.
    constexpr double newest = 0.1;
    const double per_rate = 1 / (square(max(step.duration, 1e-30)) * (1 + 2 * square(0.2)));
    own[rate_squared] +=
        newest * (per_rate * contract(step.strain, step.strain) - own[rate_squared]);
    const Real elastic_limit(first_yield * spec.compressive_strength);
    if (all(own[damage] + own[plastic] == Real(0)) &&
        all(contract(point.stress, point.stress) < square(min(own[limit], elastic_limit)) ||
            point.intact <= Real(0)))
      return;
    Vec<Real, 6> relief = make_vec<6>([&](int k) { return own[first_relief + k]; });
    Vec<Real, 6> cracks = make_vec<6>([&](int k) { return own[first_damage + k]; });
    if (!step.co_rotates) {
      relief = turned(relief, step.spin);
      cracks = turned(cracks, step.spin);
    }
    Vec<Real, 6> stress = relief;
    for (int k = 0; k < symmetric_size<D>; ++k) stress[k] += point.stress[k];
    Real least(0);
    if (D == 2 && step.free_axes > 0) {
      const double lame =
          step.free_axes == 2 ? 0 : elasticity.wave_modulus(Plane::stress) - 2 * elasticity.shear;
      least = respond<2>(stress, relief, cracks, own, lame,
                         step.free_axes == 2 ? modulus : 2 * elasticity.shear);
    } else {
      least = respond<3>(stress, relief, cracks, own, elasticity.lame, 2 * elasticity.shear);
    }
    for (int k = 0; k < 6; ++k) {
      own[first_relief + k] = relief[k];
      own[first_damage + k] = cracks[k];
    }
    for (int k = 0; k < symmetric_size<D>; ++k) point.stress[k] = stress[k];
    if (step.co_rotates) return;
    // A bond is kept until its crack is wide, since it may close again or act as a strut.
    constexpr double parting_strain = 0.3;
    const auto parted =
        own[damage] >= Real(1) && least > Real(-spec.tensile_strength) &&
        own[width] * own[toughness] > Real(parting_strain * spec.fracture_energy / band_spacings);
    point.intact = select(parted, Real(0), point.intact);
  }

  Spec spec;
  Elasticity elasticity;
  double modulus;
  RateSpec::Model rate;
  /// The plastic strain at the compressive strength.
  double hardening_strain;
  double eccentricity;
  double friction;

 private:
  enum Row {
    limit,
    toughness,
    damage,
    plastic,
    width,
    crushed,
    crush_share,
    compaction,
    rate_squared,
    first_relief,
    first_damage = first_relief + 6
  };
  /// The stress at first yield, as a share of the compressive strength.
  static constexpr double first_yield = 0.4;

  template <class Real>
  SHARDWAVE_INLINE static Vec<Real, 6> turned(const Vec<Real, 6>& a, const Vec<Real, 3>& spin) {
    const Mat<Real, 3> rows = to_matrix<3>(a);
    const auto swing = make_vec<3>([&](int k) { return cross(spin, rows[k]); });
    return a + make_symmetric<3>(Real(0), [&](int i, int j) { return swing[i][j] + swing[j][i]; });
  }

  template <class Real>
  SHARDWAVE_INLINE Real tension_gain(const Real& squared) const {
    const bool malvar = rate == RateSpec::Model::malvar;
    const double power = malvar ? 1 / (1 + 0.8e-6 * spec.compressive_strength) : 0.018;
    const double knee = std::log(malvar ? 1e6 : 1e7);
    // The curves were fitted up to 160/s and 300/s.
    const Real speed =
        min(Real(0.5) * log(max(1e12 * squared, Real(1))), Real(std::log(malvar ? 160e6 : 300e6)));
    return exp(power * min(speed, Real(knee)) + (1.0 / 3) * max(speed - knee, Real(0)));
  }

  /// Returns ω along each principal axis. Axes with nearly equal values are ill-defined, and share
  /// their damage.
  template <class Real, int N>
  SHARDWAVE_INLINE static Vec<Real, N> damage_along(const PrincipalValues<Real, N>& axes,
                                                    const Vec<Real, 6>& cracks) {
    constexpr double near = 0.01;
    const Vec<Real, N>& values = axes.values;
    const Real inverse = Real(1 / near) / (abs(values[0]) + abs(values[N - 1]) + Real(1e-30));
    Vec<Real, N> found;
    for (int k = 0; k < N; ++k) {
      Real sum(0);
      const auto weights = make_vec<N>([&](int j) {
        const Real weight = max(Real(1) - square(inverse * (values[j] - values[k])), Real(0));
        sum += weight;
        return weight;
      });
      found[k] = min(max(contract(cracks, axes.with(weights)) / sum, Real(0)), Real(1));
    }
    return found;
  }

  /// Turns the trial `stress` into the true one, and updates `relief` and `cracks`. Returns the
  /// smallest principal stress.
  template <int N, class Real, class Own>
  SHARDWAVE_INLINE Real respond(Vec<Real, 6>& stress, Vec<Real, 6>& relief, Vec<Real, 6>& cracks,
                                Own& own, double lame, double twice_shear) const {
    using Values = Vec<Real, N>;
    const PrincipalValues<Real, N> axes(stress);
    const Values& whole = axes.values;
    // The strains of the cracks that would leave no tension, and their sum.
    Real opening(0);
    Real sum(0);
    for (int k = 0; k < N; ++k)
      opening = max(opening, (1 / (twice_shear + (k + 1) * lame)) * (sum += whole[k]));
    const Values strains = make_vec<N>(
        [&](int k) { return (1 / twice_shear) * max(whole[k] - lame * opening, Real(0)); });
    const auto relief_of = [&](const Values& shares) {
      const Real swelling = lame * dot(shares, strains);
      return make_vec<N>([&](int k) { return twice_shear * shares[k] * strains[k] + swelling; });
    };
    const Values before = damage_along(axes, cracks);
    const Values held = whole - relief_of(before);
    const Values stiff = (twice_shear + lame) * strains;
    const Real peak = cracking_stress(own, held[0] + before[0] * stiff[0], held[N - 1]);
    // Each crack unloads the others, so the second pass corrects the first.
    Values after = before;
    for (int pass = 0; pass < 2; ++pass) {
      const Values left = whole - relief_of(after);
      for (int k = 0; k < N; ++k) {
        const Real pull = left[k] + after[k] * stiff[k];
        after[k] = min(max(before[k], damage_at(own, pull, stiff[k], strains[k], peak)), Real(1));
      }
    }
    const Real band = spec.fracture_energy / max(own[toughness], Real(1e-9));
    cracks += axes.with(after - before);
    own[damage] = max(own[damage], after[0]);
    own[width] = max(own[width], after[0] * strains[0] * band);
    const Values taken = relief_of(after);
    Values values = whole - taken;
    if (any(values[N - 1] < -first_yield * spec.compressive_strength * (Real(1) - own[crushed])))
      crush(own, values, own[crush_share] * band);
    relief = axes.with(taken);
    stress = axes.with(values);
    return values[N - 1];
  }

  template <class Real, class Own>
  SHARDWAVE_INLINE Real cracking_stress(Own& own, const Real& pull, const Real& least) const {
    // Lateral compression lowers the cracking stress, as in Kupfer and Gerstle (1973).
    const Real share =
        (Real(1) - own[crushed]) *
        min(max(Real(1) + (0.8 / spec.compressive_strength) * least, Real(0.2)), Real(1));
    const auto starts = own[damage] <= Real(0) && pull > share * own[limit];
    if (rate == RateSpec::Model::none || !any(starts)) return share * own[limit];
    // A crack keeps the strength that it started with: the rate inside it depends on the spacing.
    const Real raised = own[limit] * tension_gain(own[rate_squared]);
    own[limit] = select(starts && pull > share * raised, raised, own[limit]);
    return share * select(starts, raised, own[limit]);
  }

  /// The ω at which a crack's stress, pull − ω stiff, lies on its softening curve.
  template <class Real, class Own>
  SHARDWAVE_INLINE Real damage_at(const Own& own, const Real& pull, const Real& stiff,
                                  const Real& strain, const Real& peak) const {
    const Real open = strain * min(own[limit], Real(spec.tensile_strength)) /
                      max(full_opening * own[toughness], Real(1e-9));
    const auto on_line = [&](double start, double slope) {
      return (pull - start * peak) /
             max(stiff - slope * peak * open, Real(1e-6) * peak + Real(1e-20));
    };
    return min(on_line(1, 0.7 / 0.15), on_line(0.3 / 0.85, 0.3 / 0.85));
  }

  template <class Real, int N, class Own>
  SHARDWAVE_INLINE void crush(Own& own, Vec<Real, N>& values, const Real& band) const {
    // The Model Code's steeper branch above 30/s is left out, as it is the specimens' inertia.
    const Real peak = spec.compressive_strength *
                      (rate == RateSpec::Model::none
                           ? Real(1)
                           : exp(0.007 * log(max(own[rate_squared] / square(3e-5), Real(1)))));
    const auto push = make_vec<3>([&](int k) {
      return k < 3 - N ? Real(0) : min(values[std::max(k - (3 - N), 0)], Real(0)) / peak;
    });
    const Real mean = (1.0 / 3) * (push[0] + push[1] + push[2]);
    const auto deviator = make_vec<3>([&](int k) { return push[k] - mean; });
    const Real radius = sqrt(max(dot(deviator, deviator), Real(1e-30)));
    const Real slope = (friction / sqrt(6.0)) *
                       roundness(min(max(sqrt(1.5) * deviator[0] / radius, Real(0.5)), Real(1)));
    const Real to_go = max(Real(1) - (1 / hardening_strain) * own[plastic], Real(0));
    const Real size = Real(1) - (1 - first_yield) * square(to_go);
    const Real yielding =
        modulus / (modulus + (2 * (1 - first_yield) / hardening_strain) * peak * to_go);
    const Real cohesion = Real(1) - own[crushed];
    Real flow(0);
    if constexpr (N == 2) {
      // The return mapping is toward the origin, which keeps the state one of plane stress.
      const Real linear = slope * radius + friction * mean;
      const Real load = Real(0.5) * (linear + sqrt(square(linear) + Real(6) * square(radius)));
      const Real share =
          yielding * max(Real(1) - size * cohesion / max(load, Real(1e-30)), Real(0));
      for (int k = 0; k < 2; ++k) values[k] -= share * peak * push[1 + k];
      flow = (-1 / modulus) * share * peak * push[2];
    } else {
      const Real room = square(cohesion) - friction * mean / size;
      const Real reach = (1.0 / 3) * size * (sqrt(square(slope) + Real(6) * room) - slope);
      const Real share = yielding * max(Real(1) - reach / radius, Real(0));
      values -= (share * peak) * deviator;
      // Richart and others (1928): the strain at the peak grows with the confinement.
      flow = (sqrt(1.5) / (3 * elasticity.shear)) * share * peak * radius /
             (Real(1) - Real(20.5) * push[0]);
      compact(own, values);
    }
    own[plastic] += flow;
    // Plane stress has no friction, and keeps a fifth of its strength instead (Kent and Park,
    // 1971).
    own[crushed] = min(max(own[plastic] - hardening_strain, Real(0)) * band *
                           (spec.compressive_strength / (2 * spec.crushing_energy)),
                       Real(N == 2 ? 0.8 : 0.99));
  }

  /// Willam and Warnke's elliptic function: 1 in uniaxial compression, and 1 / e in biaxial.
  template <class Real>
  SHARDWAVE_INLINE Real roundness(const Real& cosine) const {
    const double e = eccentricity;
    const Real part = (4 * (1 - e * e)) * square(cosine);
    return (part + square(2 * e - 1)) /
           ((2 * (1 - e * e)) * cosine + (2 * e - 1) * sqrt(max(part + (5 * e - 4) * e, Real(0))));
  }

  template <class Real, class Own>
  SHARDWAVE_INLINE void compact(Own& own, Vec<Real, 3>& values) const {
    // The pressure at which all pores have closed (Holmquist, Johnson and Cook, 1993).
    constexpr double locking_pressure = 0.8e9;
    const double slope = max(locking_pressure - spec.compaction_pressure, 0) / spec.porosity;
    const Real excess = (-1.0 / 3) * (values[0] + values[1] + values[2]) -
                        spec.compaction_pressure - slope * own[compaction];
    const Real closed = max(
        min((1 / (elasticity.bulk + slope)) * excess, spec.porosity - own[compaction]), Real(0));
    own[compaction] += closed;
    for (Real& value : values.entry) value += elasticity.bulk * closed;
  }
};

}  // namespace shardwave

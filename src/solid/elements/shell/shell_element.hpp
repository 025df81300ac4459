/// One step of a co-rotational Reissner–Mindlin shell with one integration point in its plane.
///
/// Membrane strain and curvature are taken at the centre, with the terms of a warped shape.
/// Transverse shear is tied at the middles of the sides, as in Dvorkin and Bathe's MITC4 (1984).
/// Hourglass modes have the stiffness that makes pure bending exact, as in Belytschko and
/// Leviathan's physical stabilisation (1994). The membrane strains vanish in a rigid rotation of
/// any size. The forces are the transpose of the strains.
#pragma once

#include "solid/elements/shell/shell_geometry.hpp"
#include "solid/nodes/node_array.hpp"

namespace shardwave {

/// A point's variables, as MaterialLaw takes them.
template <class Real>
struct PlyPointRows {
  SHARDWAVE_INLINE Real get(int row) const { return rows.get(first + row); }
  SHARDWAVE_INLINE void set(int row, const Real& value) const { rows.set(first + row, value); }

  NodeView<Real> rows;
  int first;
};

template <class Real, bool slips>
class ShellElement {
 public:
  using Vector = Vec<Real, 3>;
  using Flat = Vec<Real, 2>;
  /// Four vectors of an element: either its values at the corners, or their modes (see modes_of).
  using Field = Vec<Vector, 4>;

  SHARDWAVE_INLINE ShellElement(const LayupView& layup, NodeView<Real> rows, const Field& corners)
      : layup_(layup),
        rows_(rows),
        shape_(corners, rows.template get<Vec<Flat, 2>>(ShellRow::dual)),
        stiffness_(layup, shape_, rows.get(ShellRow::thickness), rows.get(ShellRow::triangle),
                   rows.get(ShellRow::membrane_left), rows.get(ShellRow::bending_left)) {
    // Damage on one side couples stretch, bending and slip, which can treble the stiffness left.
    const Real left = max(rows.get(ShellRow::membrane_left), rows.get(ShellRow::bending_left));
    const Real coupled = layup.breaks ? Real(1) / max(left, Real(1.0 / 3)) : Real(1);
    // Slip works through every ply, so it may keep more of its stiffness than bending does.
    const Real slipping =
        slips ? stiffness_.bending * left / rows.get(ShellRow::bending_left) : Real(0);
    highest = max(
        coupled * stiffness_.highest(rows.get(ShellRow::mass), rows.get(ShellRow::rotary_inertia)),
        rows.get(ShellRow::stiffness_floor) +
            coupled * rows.get(ShellRow::slip_inverse_inertia) * slipping * stiffness_.reach);
    if (layup.breaks) {
      const Real most = rows.get(ShellRow::stiffness_cap);
      // A brittle piece has no damping. At the stability limit, central differences would show its
      // ringing with five times the true energy, so it is softened to half that frequency.
      softening_ = min((layup.flows ? 1 : 0.25) * most / highest, Real(1));
      highest = max(min(highest, most), rows.get(ShellRow::stiffness_floor));
    }
  }

  /// Takes the corners' increments of displacement, rotation and slip, and overwrites them with the
  /// internal forces and moments.
  SHARDWAVE_INLINE void advance(Field& displacement, Field& rotation, Field& slip, double dt) {
    const Field u = in_own_axes(displacement);
    const Field r = in_own_axes(rotation);
    const Vec<Vector, 2> du = gradient(u);
    const Vector q = hourglass(u);
    const Real warp = shape_.twist[2];
    // The mean membrane strain that results from a change of warp.
    const Real bulge = Real(1.0 / 3) * (warp * q[2] - Real(0.5) * dot(q, q));
    const Vector strain =
        Vector{du[0][0] - Real(0.5) * dot(du[0], du[0]), du[1][1] - Real(0.5) * dot(du[1], du[1]),
               Real(0.5) * (du[0][1] + du[1][0] - dot(du[0], du[1]))} +
        bulge * shape_.spread;
    // The element's in-plane rotation less the nodes' drilling rotation. It bends a warped element.
    const Real lag = Real(0.5) * (du[0][1] - du[1][0]) - r[0][2];
    const auto& [first, second] = shape_.dual.entry;
    const Real off_diagonal = warp * (first[0] * second[1] + first[1] * second[0]);
    const Vector lag_curvature{-off_diagonal, off_diagonal,
                               warp * (first[0] * second[0] - first[1] * second[1])};
    Vector slip_curvature = filled<Vector>(0);
    if constexpr (slips) slip_curvature = curvature_of(in_own_axes(slip));
    const Resultants sums =
        integrate(strain, curvature_of(r) + lag * lag_curvature, slip_curvature, dt);

    Field force = filled<Field>(0);
    Field moment = filled<Field>(0);
    resist_shear(u, r, force, moment);
    const Vector p = hourglass(r);
    const Vec<Real, 4> held = resist_hourglass(u, q, p, sums.softness);
    const Vec<Real, 4> drilled =
        resist<4>(ShellRow::drilling, {lag, r[1][2], r[2][2], r[3][2]},
                  filled_with(stiffness_.drilling), sums.softness, hourglass_work);
    const Real on_lag = drilled[0] + contract_flat(sums.moment, lag_curvature);
    const Vector& n = sums.force;
    add_on_gradient({Vector{n[0], n[2] + Real(0.5) * on_lag, Real(0)},
                     Vector{n[2] - Real(0.5) * on_lag, n[1], Real(0)}},
                    force);
    add_on_curvature(sums.moment, moment);
    moment[0][2] -= on_lag;
    for (int k = 1; k < 4; ++k) moment[k][2] += drilled[k];
    const Flat on_q = held[0] * shape_.base[0] + held[1] * shape_.base[1];
    const Flat on_p = held[2] * shape_.base[0] + held[3] * shape_.base[1];
    add_on_hourglass({on_q[0], on_q[1], Real(1.0 / 3) * warp * contract_flat(n, shape_.spread)},
                     force);
    add_on_hourglass({-on_p[1], on_p[0], Real(0)}, moment);
    for (int a = 0; a < 2; ++a) force[1 + a][2] += warp * held[a];

    displacement = in_space(force);
    rotation = in_space(moment);
    if constexpr (slips) {
      Field sliding = filled<Field>(0);
      add_on_curvature(sums.slip_moment, sliding);
      slip = in_space(sliding);
    }
  }

  /// The square of the tangent by which its normal tilts from its centre to its sides.
  SHARDWAVE_INLINE Real squared_tilt() const {
    return Real(8) * square(shape_.twist[2] / shape_.area) *
           (dot(shape_.base[0], shape_.base[0]) + dot(shape_.base[1], shape_.base[1]));
  }

  /// A bound on the square of the element's highest frequency, in 1/s².
  Real highest;
  /// The work of the step. `work` leaves out `hourglass_work`.
  Real work = Real(0);
  Real hourglass_work = Real(0);

 private:
  /// The stress resultants, integrated over the element's area. Their components are xx, yy and xy.
  struct Resultants {
    Vector force = filled<Vector>(0);
    Vector moment = filled<Vector>(0);
    Vector slip_moment = filled<Vector>(0);
    /// The points' tangent stiffness in this step, over their elastic stiffness.
    Real softness = Real(1);
  };

  SHARDWAVE_INLINE static Real contract_flat(const Vector& a, const Vector& b) {
    return a[0] * b[0] + a[1] * b[1] + Real(2) * a[2] * b[2];
  }
  SHARDWAVE_INLINE static Vec<Real, 4> filled_with(const Real& value) {
    return {value, value, value, value};
  }

  SHARDWAVE_INLINE Field in_own_axes(const Field& corners) const {
    const Field modes = modes_of(corners);
    return make_vec<4>([&](int k) { return product(shape_.axes, modes[k]); });
  }
  SHARDWAVE_INLINE Field in_space(const Field& modes) const {
    return to_corners(make_vec<4>([&](int k) { return dot(modes[k], shape_.axes); }));
  }

  SHARDWAVE_INLINE Vec<Vector, 2> gradient(const Field& f) const {
    return make_vec<2>([&](int k) { return shape_.dual[0][k] * f[1] + shape_.dual[1][k] * f[2]; });
  }
  SHARDWAVE_INLINE void add_on_gradient(const Vec<Vector, 2>& load, Field& f) const {
    for (int a = 0; a < 2; ++a) f[1 + a] += dot(shape_.dual[a], load);
  }

  /// The part along ξ η that no linear field has.
  SHARDWAVE_INLINE Vector hourglass(const Field& f) const {
    return f[3] - shape_.skew[0] * f[1] - shape_.skew[1] * f[2];
  }
  SHARDWAVE_INLINE void add_on_hourglass(const Vector& load, Field& f) const {
    f[3] += load;
    for (int a = 0; a < 2; ++a) f[1 + a] -= shape_.skew[a] * load;
  }

  SHARDWAVE_INLINE Vector curvature_of(const Field& r) const {
    const Vec<Vector, 2> dr = gradient(r);
    return {dr[0][1], -dr[1][0], Real(0.5) * (dr[1][1] - dr[0][0])};
  }
  SHARDWAVE_INLINE void add_on_curvature(const Vector& m, Field& f) const {
    add_on_gradient({Vector{-m[2], m[0], Real(0)}, Vector{-m[1], m[2], Real(0)}}, f);
  }

  /// Updates the generalised forces from `row` on with their strain increments. They load with the
  /// material's tangent stiffness but unload elastically, and so create no energy.
  template <int N>
  SHARDWAVE_INLINE Vec<Real, N> resist(int row, const Vec<Real, N>& strain,
                                       const Vec<Real, N>& modulus, const Real& softness,
                                       Real& done) {
    const auto before = rows_.template get<Vec<Real, N>>(row);
    const auto after = make_vec<N>([&](int k) {
      const Real share = select(before[k] * strain[k] > Real(0), softness, Real(1));
      return before[k] + softening_ * share * modulus[k] * strain[k];
    });
    rows_.set(row, after);
    done += Real(0.5) * dot(before + after, strain);
    return after;
  }

  SHARDWAVE_INLINE Vec<Real, 4> resist_hourglass(const Field& u, const Vector& q, const Vector& p,
                                                 const Real& softness) {
    Vec<Real, 4> strain;
    Vec<Real, 4> modulus;
    for (int a = 0; a < 2; ++a) {
      const Flat& g = shape_.base[a];
      strain[a] = g[0] * q[0] + g[1] * q[1] + shape_.twist[2] * u[1 + a][2] - dot(u[1 + a], q);
      strain[2 + a] = g[0] * p[1] - g[1] * p[0];
      const Real scale = Real((1 - square(layup_.poissons_ratio)) / 3) / square(dot(g, g));
      modulus[a] = scale * stiffness_.membrane;
      modulus[2 + a] = scale * stiffness_.bending;
    }
    return resist<4>(ShellRow::hourglass, strain, modulus, softness, hourglass_work);
  }

  SHARDWAVE_INLINE void resist_shear(const Field& u, const Field& r, Field& force, Field& moment) {
    // For the sides along ξ and along η, at −1 and at 1.
    Vector edges[2][2];
    Vector directors[2][2];
    Flat mean;
    Flat slope;
#pragma GCC unroll 2
    for (int a = 0; a < 2; ++a) {
      Real shears[2];
#pragma GCC unroll 2
      for (int end = 0; end < 2; ++end) {
        const Real side(2 * end - 1);
        const Flat tilt = (-side * shape_.twist[2]) * shape_.dual[a];
        const Vector moved = u[1 + a] + side * u[3];
        edges[a][end] = Vector{shape_.base[a][0], shape_.base[a][1], Real(0)} + side * shape_.twist;
        directors[a][end] = {tilt[0], tilt[1], Real(1)};
        shears[end] = dot(moved - cross(r[0] + side * r[2 - a], edges[a][end] - Real(0.5) * moved),
                          directors[a][end]);
      }
      mean[a] = Real(0.5) * (shears[1] + shears[0]);
      slope[a] = Real(0.5) * (shears[1] - shears[0]);
    }
    const Flat uniform = dot(mean, shape_.dual);
    const Real distorted = dot(mean, shape_.skew);
    const Real& k = stiffness_.shear;
    const Vec<Real, 4> load = resist<4>(
        ShellRow::shear, {uniform[0], uniform[1], slope[0] - distorted, slope[1] - distorted},
        {k, k, Real(1.0 / 3) * k * dot(shape_.dual[0], shape_.dual[0]),
         Real(1.0 / 3) * k * dot(shape_.dual[1], shape_.dual[1])},
        Real(1), work);
#pragma GCC unroll 2
    for (int a = 0; a < 2; ++a) {
      const Real on_mean =
          dot(Flat{load[0], load[1]}, shape_.dual[a]) - (load[2] + load[3]) * shape_.skew[a];
#pragma GCC unroll 2
      for (int end = 0; end < 2; ++end) {
        const Real side(2 * end - 1);
        const Vector push = (Real(0.5) * (on_mean + side * load[2 + a])) * directors[a][end];
        const Vector couple = cross(push, edges[a][end]);
        force[1 + a] += push;
        force[3] += side * push;
        moment[0] += couple;
        moment[2 - a] += side * couple;
      }
    }
  }

  SHARDWAVE_INLINE Resultants integrate(const Vector& strain, const Vector& curvature,
                                        const Vector& slip_curvature, double dt) {
    // Below this share of their stiffness, hourglass modes would be uncontrolled.
    constexpr double least_softness = 0.02;
    Resultants sums;
    Real thickness(0);
    Flat left = filled<Flat>(0);
    Flat answer = filled<Flat>(1e-100);
    for (const Ply& ply : layup_.plies) {
      const Real own = rows_.get(ShellRow::first_thickness) * rows_.get(ply.row);
      const double nu = ply.poissons_ratio;
      Real thinning(0);
      for (const PlyPoint& point : ply.points) {
        Vector step = strain + (point.height * own) * curvature;
        if constexpr (slips) step += (point.lever * own) * slip_curvature;
        const Vector stored = rows_.template get<Vector>(point.row);
        MaterialPoint<Real, 2> state{{stored[0], stored[1], Real(0), stored[2]},
                                     rows_.get(point.row + PlyPoint::intact)};
        const Real was_intact = state.intact;
        const Vector taken = softening_ * step;
        const Real across = ply.law.advance_unconfined<1>(
            state, PlyPointRows<Real>{rows_, point.row + PlyPoint::variables},
            MaterialStep<Real, 2>{{taken[0], taken[1], Real(0), taken[2]}, dt});
        if (layup_.breaks) state.intact = max(state.intact, rows_.get(ShellRow::adrift));
        const Vector stress{state.stress[0], state.stress[1], state.stress[3]};
        rows_.set(point.row, stress);
        rows_.set(point.row + PlyPoint::intact, state.intact);

        const Real volume = point.weight * own * shape_.area;
        const Vector load = (volume * state.intact) * stress;
        const Real before = volume * was_intact * contract_flat(stored, step);
        const Real after = contract_flat(load, step);
        work += Real(0.5) * (before + after);
        answer += Flat{after - before,
                       ply.modulus * volume * was_intact *
                           ((1 - nu) * contract_flat(step, step) + nu * square(step[0] + step[1]))};
        sums.force += load;
        sums.moment += (point.height * own) * load;
        if constexpr (slips) sums.slip_moment += (point.lever * own) * load;
        thinning += point.weight * state.intact * across;
        left +=
            (point.weight * ply.modulus * state.intact) * Flat{Real(1), Real(square(point.height))};
      }
      const Real stretch =
          max(rows_.get(ply.row) * (Real(1) + (1 / ply.share) * thinning), Real(0.01));
      rows_.set(ply.row, stretch);
      thickness += ply.share * stretch;
    }
    for (const BarPly& bars : layup_.bars)
      stretch_bars(bars, strain, curvature, dt, sums, answer[0]);
    rows_.set(ShellRow::thickness, thickness * rows_.get(ShellRow::first_thickness));
    if (layup_.softens)
      sums.softness = min(max(answer[0] / answer[1], Real(least_softness)), Real(1));
    if (layup_.breaks) follow_damage(left);
    return sums;
  }

  SHARDWAVE_INLINE void stretch_bars(const BarPly& bars, const Vector& strain,
                                     const Vector& curvature, double dt, Resultants& sums,
                                     Real& answer) {
    const Real volume = rows_.get(bars.row);
    if (!any(volume > Real(0))) return;
    const auto along = rows_.template get<Vector>(bars.row + BarPly::direction);
    const Real step = contract_flat(along, strain + Real(bars.height) * curvature);
    MaterialPoint<Real, 2> state{{rows_.get(bars.row + BarPly::stress), Real(0), Real(0), Real(0)},
                                 rows_.get(bars.row + BarPly::intact)};
    const Real before = volume * state.intact * state.stress[0];
    bars.law.advance_unconfined<2>(
        state, PlyPointRows<Real>{rows_, bars.row + BarPly::variables},
        MaterialStep<Real, 2>{{softening_ * step, Real(0), Real(0), Real(0)}, dt});
    state.intact = max(state.intact, rows_.get(ShellRow::adrift));
    rows_.set(bars.row + BarPly::stress, Flat{state.stress[0], state.intact});
    const Real after = volume * state.intact * state.stress[0];
    work += Real(0.5) * (before + after) * step;
    answer += (after - before) * step;
    sums.force += after * along;
    sums.moment += (bars.height * after) * along;
  }

  /// Scales the stored generalised forces down with the stiffness that damage has left.
  SHARDWAVE_INLINE void follow_damage(const Flat& left) {
    const Flat now{max(left[0] * (1 / layup_.membrane), Real(1e-9)),
                   max(left[1] * (1 / layup_.bending), Real(1e-9))};
    const Flat before = rows_.template get<Flat>(ShellRow::membrane_left);
    const auto weaker = now[0] < (1 - 1e-9) * before[0];
    if (!any(weaker)) return;
    rows_.set(ShellRow::weakened, select(weaker, Real(1), rows_.get(ShellRow::weakened)));
    const Flat kept =
        make_vec<2>([&](int k) { return select(weaker, now[k] / before[k], Real(1)); });
    rows_.set(ShellRow::membrane_left, Flat{kept[0] * before[0], kept[1] * before[1]});
    stiffness_.membrane *= kept[0];
    for (Real* own : {&stiffness_.bending, &stiffness_.shear, &stiffness_.drilling})
      *own *= kept[1];
    for (int row = ShellRow::shear; row < ShellRow::count; ++row) {
      const bool of_membrane = row == ShellRow::hourglass || row == ShellRow::hourglass + 1;
      rows_.set(row, kept[of_membrane ? 0 : 1] * rows_.get(row));
    }
  }

  const LayupView& layup_;
  NodeView<Real> rows_;
  ShellGeometry<Real> shape_;
  ShellStiffness<Real> stiffness_;
  Real softening_ = Real(1);
};

}  // namespace shardwave

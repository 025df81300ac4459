/// The end of a pass along one row of control points: from the rate G to the new state.
#pragma once

#include "paper/spline/pass.hpp"

namespace shardwave {

template <class Real, int D>
class RowUpdate {
 public:
  using State = GasState<Real, D>;

  SHARDWAVE_INLINE RowUpdate(const Pass<D>& pass, PassReport<D>& report)
      : pass_(pass),
        report_(report),
        inverse_alpha_m_(1 / pass.alpha.alpha_m),
        inverse_dt_(1 / pass.dt) {}

  /// R' from R and G, at a point or at a face.
  SHARDWAVE_INLINE State next_rate(const State& old_rate, const State& rate) const {
    return old_rate + Real(inverse_alpha_m_) * (rate - old_rate);
  }

  SHARDWAVE_INLINE void predict(const GridIndex<D>& point, const Real& index) {
    const State before = level(point, 0);
    const Real share(1 - pass_.alpha.alpha_m / pass_.alpha.gamma);
    write_spline(point, index, before, before, share * level(point, GasFields<D>::rate));
  }

  SHARDWAVE_INLINE void correct(const GridIndex<D>& point, const AxisWeights<Real>& along_x,
                                const State& rate) {
    const State before = level(point, 0);
    const State old_rate = level(point, GasFields<D>::rate);
    const State new_rate = next_rate(old_rate, rate);
    const State unpenalised =
        before + Real(pass_.dt) * (old_rate + Real(pass_.alpha.gamma) * (new_rate - old_rate));
    if (pass_.last) {
      pass_.after.set(point, GasFields<D>::rate, new_rate);
      write_level(point, along_x, before, unpenalised);
    } else {
      write_spline(point, along_x.index, before, unpenalised, rate);
    }
  }

  SHARDWAVE_INLINE void finish(GridIndex<D> row) {
    report_.fastest = max(report_.fastest, max_of_lanes(fastest_));
    if (!any(highest_ >= Real(0))) return;
    IndexBox<D> disturbed = IndexBox<D>::around(row);
    disturbed.begin[0] = static_cast<int>(-max_of_lanes<Real>(0.0 - lowest_));
    disturbed.end[0] = static_cast<int>(max_of_lanes(highest_)) + 1;
    report_.disturbed[row[D - 1]].include(disturbed);
  }

 private:
  SHARDWAVE_INLINE State level(const GridIndex<D>& point, int field) const {
    return pass_.before.template get<Real, D + 2>(point, field);
  }

  /// This state only serves to evaluate fluxes, so it may be kept positive point by point.
  SHARDWAVE_INLINE void write_spline(const GridIndex<D>& point, const Real& index,
                                     const State& before, const State& unpenalised,
                                     const State& rate) {
    const State after =
        pass_.penalties.template apply<Real>(point, pass_.dt, before, unpenalised, false);
    State state = before + Real(pass_.alpha.alpha_f) * (after - before);
    const auto sound = stays_above_floor(before, state);
    if (!all(sound)) state = select_each(sound, state, drawn_back(before, state));
    const auto still = pass_.still.template matches<Real>(state);
    pass_.next_spline.set(
        point, 0,
        select_each(still, broadcast<Real>(pass_.still.primitive), pass_.gas.primitive(state)));
    pass_.next_spline.set(
        point, GasFields<D>::rate,
        select_each(still, filled<State>(0), rate + Real(inverse_dt_) * (after - unpenalised)));
    lowest_ = select(still, lowest_, min(lowest_, index));
    highest_ = select(still, highest_, max(highest_, index));
  }

  SHARDWAVE_INLINE void write_level(const GridIndex<D>& point, const AxisWeights<Real>& along_x,
                                    const State& before, const State& unpenalised) {
    const State after =
        pass_.penalties.template apply<Real>(point, pass_.dt, before, unpenalised, true);
    pass_.after.set(point, 0, after);
    const auto inverse_size = make_vec<D>([&](int k) {
      return k == 0 ? along_x.inverse_size : Real(pass_.weights[k][point[k]].inverse_size);
    });
    const Real signal = signal_rate(pass_.gas, after, inverse_size);
    const auto sound = stays_above_floor(before, after) && signal < Real(1e300);
    const auto counts = along_x.mass > Real(0) && !pass_.still.template matches<Real>(after);
    fastest_ = select(sound && counts, max(fastest_, signal), fastest_);
    if (all(sound)) return;
    double troubled[lanes<Real>];
    store_to(troubled, select(sound, Real(0), along_x.mass));
    for (int lane = 0; lane < lanes<Real>; ++lane) {
      if (troubled[lane] > 0) report_.note_trouble(report_.trouble_list, shifted(point, 0, lane));
    }
  }

  const Pass<D>& pass_;
  PassReport<D>& report_;
  double inverse_alpha_m_;
  double inverse_dt_;
  Real fastest_ = Real(0);
  /// The range in x of the points that are not still.
  Real lowest_ = Real(std::numeric_limits<int>::max());
  Real highest_ = Real(-1);
};

}  // namespace shardwave

/// Quadrature along a row of elements, by sum factorisation, for a sweep that marches in y.
///
/// A line is the two Gauss points of an element that share their x and z. The spline is
/// contracted in x and z once for each row of control points, and in y for each line. The fluxes
/// go straight back onto the rows of control points in y.
#pragma once

#include "paper/spline/pass.hpp"
#include "paper/spline/stabilised_flux.hpp"

namespace shardwave {

/// The spline, or its slope, at Gauss point q. It is written in differences, so a constant is
/// exact.
template <class Entry, class Weight>
SHARDWAVE_INLINE Entry spline_value(const AxisWeights<Weight>& weights, int q, const Entry& below,
                                    const Entry& middle, const Entry& above) {
  return middle + weights.value[0][q] * (below - middle) + weights.value[1][q] * (above - middle);
}

/// The spline of a rate or a slope, which is zero in still gas. This form needs fewer registers.
template <class Entry, class Weight>
SHARDWAVE_INLINE Entry spline_sum(const AxisWeights<Weight>& weights, int q, const Entry& below,
                                  const Entry& middle, const Entry& above) {
  return weights.own_value[q] * middle + weights.value[0][q] * below + weights.value[1][q] * above;
}

template <class Entry, class Weight>
SHARDWAVE_INLINE Entry spline_slope(const AxisWeights<Weight>& weights, int q, const Entry& below,
                                    const Entry& middle, const Entry& above) {
  return weights.slope[0][q] * (below - middle) + weights.slope[1][q] * (above - middle);
}

/// The weights of the four-point rule, for a pack of elements along x and an axis across it.
///
/// That rule keeps the Gauss points at every other corner of an element, which integrate every
/// monomial that the eight do except xyz. Neighbours take opposite corners, so on even knots that
/// error cancels. The lanes of a line thus alternate between the two Gauss points, and each is
/// stored here as point 0.
template <class Real>
struct AlternateWeights {
  SHARDWAVE_INLINE void set(const AxisWeights<double>* element, int first_point) {
    const auto in_turn = [&](const Vec<double, 2>& pair, double scale) {
      double values[lanes<Real>];
      for (int k = 0; k < lanes<Real>; ++k) values[k] = scale * pair[(first_point + k) % 2];
      return load<Real>(values);
    };
    AxisWeights<Real>& own = around[1];
    for (int side = 0; side < 2; ++side) {
      own.value[side][0] = in_turn(element->value[side], 1);
      own.slope[side][0] = in_turn(element->slope[side], 1);
      around[side].to_face[1 - side][0] = in_turn(element[side - 1].to_face[1 - side], 2);
    }
    own.own_value[0] = in_turn(element->own_value, 1);
    own.mass_correction[0] = in_turn(element->mass_correction, 1);
    for (int n = 0; n < 3; ++n)
      around[n].to_point[2 - n][0] = in_turn(element[n - 1].to_point[2 - n], 2);
  }

  /// The weights of the element below a point, of its own element, and of the one above.
  AxisWeights<Real> around[3];
};

/// Partial sums that wait for the next elements along an axis that is marched: two for each flux
/// across that axis, which lands on control points, and one for the flux along it.
template <class Real, int D>
struct MarchSums {
  using State = GasState<Real, D>;

  /// Accumulates the flux along `direction` at the Gauss points of the element at `weights`.
  /// Returns the finished sum for the control point below, or for the face above that point.
  template <int marched, class Weight, int points>
  SHARDWAVE_INLINE State advance(int direction, const AxisWeights<Weight>* weights,
                                 const Vec<State, points>& flux) {
    const auto weighed = [&](const Vec<Weight, 2>& w) {
      if constexpr (points == 1) return w[0] * flux[0];
      if constexpr (points == 2) return w[0] * flux[0] + w[1] * flux[1];
    };
    const auto added = [&](const State& sum, const Vec<Weight, 2>& w) {
      if constexpr (points == 1) return sum + w[0] * flux[0];
      if constexpr (points == 2) return sum + w[0] * flux[0] + w[1] * flux[1];
    };
    if (direction == marched) {
      const State done = added(near[direction], weights[-1].to_face[1]);
      near[direction] = weighed(weights[0].to_face[0]);
      return done;
    }
    State& later = far[direction < marched ? direction : direction - 1];
    const State done = added(near[direction], weights[-1].to_point[2]);
    near[direction] = added(later, weights[0].to_point[1]);
    later = weighed(weights[1].to_point[0]);
    return done;
  }

  State near[D];
  State far[D - 1];
};

template <class Real, int D>
class ElementRow {
 public:
  using State = GasState<Real, D>;

  static constexpr int max_points = D == 2 ? 256 : 128;
  /// Elements reach one past the points on each side, and faces read one further.
  static constexpr int max_elements = max_points + 2 * max_lanes;
  static constexpr int lines = 1 << (D - 1);

  /// Contracts the row of control points that begins at `start` in x and z; see Trace.
  [[gnu::noinline]] SHARDWAVE_KERNEL void trace(const Pass<D>& pass, GridIndex<D> start,
                                                int packs) {
    const GridView<D> spline = pass.spline;
    const AxisWeights<double>& along_z = pass.weights[D - 1][D == 3 ? start[D - 1] : 0];
    const double* middle = spline.at(start);
    for (int pack = 0; pack < packs; ++pack, middle += lanes<Real>) {
      Trace* traces = columns_[pack].traces[slot(start[1])];
      for (int f = 0; f < D + 2; ++f) {
        const double* field = middle + f * spline.field_pitch;
        const double* rate = field + GasFields<D>::rate * spline.field_pitch;
        trace_field(weights[pack], along_z, field, rate, spline.pitch[D - 1], f, traces);
      }
    }
  }

  /// Integrates the row of elements at `start`, whose three rows of control points are traced.
  /// A line has two `points`, or with the four-point rule one.
  template <int points>
  [[gnu::noinline]] SHARDWAVE_KERNEL void integrate(const Pass<D>& pass, GridIndex<D> start,
                                                    int packs) {
    const IdealGas gas = pass.gas;
    const double datum = pass.still.datum();
    const AxisWeights<double>* both_points = pass.weights[1] + start[1];
    for (int first = 0; first < 2 && points == 1; ++first)
      alternate_[first].set(both_points, first);
    const AxisWeights<double>& along_z = pass.weights[D - 1][start[D - 1]];
    const int rows[3] = {slot(start[1] - 1), slot(start[1]), slot(start[1] + 1)};
    for (int pack = 0; pack < packs; ++pack, start[0] += lanes<Real>) {
      Column& column = columns_[pack];
      const auto half_width = make_vec<D>([&](int k) {
        return k == 0 ? weights[pack].half_width : Real(pass.weights[k][start[k]].half_width);
      });
      const auto scales =
          element_scales(gas, pass.spline.template get<Real, D + 2>(start), half_width);
      const State rate = pass.spline.template get<Real, D + 2>(start, GasFields<D>::rate);

#pragma GCC unroll 1
      for (int line = 0; line < lines; ++line) {
        const auto* along_y = [&] {
          if constexpr (points == 2) return both_points;
          if constexpr (points == 1)
            return alternate_[(start[0] + start[1] + start[D - 1] + line + line / 2) & 1].around +
                   1;
        }();
        Vec<State, D> flux[points];
#pragma GCC unroll 2
        for (int q = 0; q < points; ++q) {
          if constexpr (D == 2 && lanes < Real >> 1) prefetch(pass, start, 2 * line + q);
          const auto flow = flow_at(*along_y, q, column.traces[rows[0]][line],
                                    column.traces[rows[1]][line], column.traces[rows[2]][line]);
          flux[q] = stabilised_flux(gas, flow, scales, datum);
          flux[q][0] += weights[pack].mass_correction[line % 2] * rate;
          flux[q][1] += along_y->mass_correction[q] * rate;
          if constexpr (D == 3) flux[q][2] += along_z.mass_correction[line / 2] * rate;
        }
#pragma GCC unroll 3
        for (int k = 0; k < D; ++k) {
          const State done = column.sums[line].template advance<1>(
              k, along_y, make_vec<points>([&](int q) { return flux[q][k]; }));
          for (int f = 0; f < D + 2; ++f)
            store_to(finished[k][line][f] + pack * lanes<Real>, done[f]);
        }
      }
    }
  }

  /// The weights of the elements in each pack.
  AxisWeights<Real> weights[max_elements / lanes<Real>];
  /// [direction][line][field][element]: the fluxes of the row below the one last integrated.
  alignas(64) double finished[D][lines][D + 2][max_elements];

 private:
  /// A row of control points, contracted to one line.
  struct Trace {
    State value;
    State rate;
    /// The derivatives along x and, in 3D, along z.
    State slope[D - 1];
  };

  struct Column {
    Trace traces[3][lines];
    MarchSums<Real, D> sums[lines];
  };

  static int slot(int row) { return (row + 3) % 3; }

  /// Quadrature uses little memory bandwidth, so each Gauss point prefetches one field of the data
  /// that come next. In 3D that gains nothing.
  SHARDWAVE_INLINE static void prefetch(const Pass<D>& pass, const GridIndex<D>& element,
                                        int field) {
    const GridIndex<D> point = shifted(shifted(element, 0, 1), 1, -1);
    const auto fetch = [&](const GridView<D>& array, const GridIndex<D>& at, int state) {
      constexpr int second_level = 2;
      for (const int offset : {0, 1}) {
        __builtin_prefetch(array.at(at, (state + offset) * (D + 2) + field), 0, second_level);
      }
    };
    fetch(pass.spline, shifted(point, 1, 3), 0);
    fetch(pass.before, point, 0);
    fetch(pass.last ? pass.after : pass.next_spline, point, 0);
    if (!pass.last) return;
    fetch(pass.before, point, 2);
    fetch(pass.after, point, 2);
  }

  SHARDWAVE_INLINE static void trace_field(const AxisWeights<Real>& along_x,
                                           const AxisWeights<double>& along_z, const double* field,
                                           const double* rate, std::ptrdiff_t layer, int f,
                                           Trace* traces) {
    // For each layer and each Gauss point in x: Y, Y,x and U,t.
    const auto layers =
        make_vec < D == 3
            ? 3
            : 1 > ([&](int k) {
                const std::ptrdiff_t offset = D == 3 ? (k - 1) * layer : 0;
                const auto y =
                    make_vec<3>([&](int i) { return load<Real>(field + offset + i - 1); });
                const auto u =
                    make_vec<3>([&](int i) { return load<Real>(rate + offset + i - 1); });
                return make_vec<2>([&](int q) {
                  return Vec<Real, 3>{{spline_value(along_x, q, y[0], y[1], y[2]),
                                       spline_slope(along_x, q, y[0], y[1], y[2]),
                                       spline_value(along_x, q, u[0], u[1], u[2])}};
                });
              });
#pragma GCC unroll 4
    for (int line = 0; line < lines; ++line) {
      const int q = line % 2;
      Vec<Real, 3> traced = layers[0][q];
      if constexpr (D == 3) {
        traced = spline_value(along_z, line / 2, layers[0][q], layers[1][q], layers[2][q]);
        traces[line].slope[1][f] =
            spline_slope(along_z, line / 2, layers[0][q][0], layers[1][q][0], layers[2][q][0]);
      }
      traces[line].value[f] = traced[0];
      traces[line].slope[0][f] = traced[1];
      traces[line].rate[f] = traced[2];
    }
  }

  template <class Weight>
  SHARDWAVE_INLINE static FlowAtPoint<Real, D> flow_at(const AxisWeights<Weight>& along_y, int q,
                                                       const Trace& below, const Trace& middle,
                                                       const Trace& above) {
    const auto gradient = make_vec<D>([&](int k) {
      if (k == 1) return spline_slope(along_y, q, below.value, middle.value, above.value);
      return spline_sum(along_y, q, below.slope[k / 2], middle.slope[k / 2], above.slope[k / 2]);
    });
    return {spline_value(along_y, q, below.value, middle.value, above.value), gradient,
            spline_sum(along_y, q, below.rate, middle.rate, above.rate)};
  }

  AlternateWeights<Real> alternate_[2];
  Column columns_[max_elements / lanes<Real>];
};

}  // namespace shardwave

/// One corrector pass over a tile, fused: quadrature, face fluxes and the update of the points.
///
/// A tile integrates one element beyond each of its faces, so it needs nothing from other tiles,
/// and every face gets the same bits however the grid is cut up.
#pragma once

#include "paper/fluxes/piston_flux.hpp"
#include "paper/spline/element_row.hpp"
#include "paper/spline/point_update.hpp"

namespace shardwave {

/// The weights of indices `first`, `first + 1`, ... in the lanes of a pack.
template <class Real>
SHARDWAVE_INLINE void pack_weights(const AxisWeights<double>* first, AxisWeights<Real>& packed) {
  constexpr int count = sizeof(AxisWeights<double>) / sizeof(double);
  const auto* from = reinterpret_cast<const double*>(first);
  auto* to = reinterpret_cast<double*>(&packed);
  for (int lane = 0; lane < lanes<Real>; ++lane) {
    for (int k = 0; k < count; ++k) to[k * lanes<Real> + lane] = from[lane * count + k];
  }
}

/// An instance lives in a thread's scratch memory, which need not be initialised.
template <class Real, int D>
class TileSweep {
 public:
  using State = GasState<Real, D>;
  using Row = ElementRow<Real, D>;

  /// The tile is at most Row::max_points wide.
  SHARDWAVE_INLINE void run(const Pass<D>& pass, const IndexBox<D>& tile, PassReport<D>& report) {
    tile_ = tile;
    point_packs_ = packs_for(tile.extent(0));
    const int element_packs = packs_for(tile.extent(0) + 2);
    for (int pack = 0; pack < element_packs; ++pack) {
      const AxisWeights<double>* first = pass.weights[0] + tile.begin[0] + pack * lanes<Real>;
      pack_weights(first - 1, row_.weights[pack]);
      pack_weights(first, point_weights_[pack]);
    }
    IndexBox<D> rows{tile.begin - filled<GridIndex<D>>(1), tile.end + filled<GridIndex<D>>(1)};
    rows.begin[1] -= 2;
    rows.for_each_row([&](const GridIndex<D>& elements) {
      row_.trace(pass, shifted(elements, 1, 1), element_packs);
      if (elements[1] < tile.begin[1] - 1) return;
      if (D == 3 && pass.four_points) {  // NOLINT(bugprone-branch-clone): alike only in 2D.
        row_.template integrate<D == 3 ? 1 : 2>(pass, elements, element_packs);
      } else {
        row_.template integrate<2>(pass, elements, element_packs);
      }
      if (elements[1] < tile.begin[1]) return;
      GridIndex<D> points = elements - filled<GridIndex<D>>(1);
      points[0] = tile.begin[0];
      finish_row(pass, points, report);
    });
  }

 private:
  static constexpr int max_packs = Row::max_elements / lanes<Real>;
  static constexpr int max_rows = D == 3 ? max_tile_rows + 1 : 1;

  /// What a pack of points keeps from one layer for the next.
  struct LayerCarry {
    MarchSums<Real, D> sums;
    State lower_face;
  };

  static int packs_for(int count) { return (count + lanes<Real> - 1) / lanes<Real>; }

  SHARDWAVE_INLINE LayerCarry* carries(const GridIndex<D>& row) {
    if constexpr (D == 2) return layer_;
    return layer_ + (row[1] + 1 - tile_.begin[1]) * (point_packs_ + 1);
  }

  /// Contracts the finished fluxes in x and then z. Along x, a pack's faces are the lower ones of
  /// its points; along y and z, the upper ones.
  template <int axis>
  SHARDWAVE_INLINE State galerkin_flux(const Pass<D>& pass, const GridIndex<D>& row, int pack) {
    const auto& weights = [&]() -> const auto& {
      if constexpr (axis == 0) {
        return row_.weights[pack].to_face;
      } else {
        return point_weights_[pack].to_point;
      }
    }
    ();
    const auto contracted = make_vec<D - 1>([&](int z) {
      return make_vec<D + 2>([&](int f) {
        const double* first = row_.finished[axis][2 * z][f] + pack * lanes<Real>;
        const double* second = row_.finished[axis][2 * z + 1][f] + pack * lanes<Real>;
        Real sum = weights[0][0] * load<Real>(first) + weights[0][1] * load<Real>(second);
        for (int e = 1; e < (axis == 0 ? 2 : 3); ++e) {
          sum =
              sum + weights[e][0] * load<Real>(first + e) + weights[e][1] * load<Real>(second + e);
        }
        return sum;
      });
    });
    if constexpr (D == 3) {
      return carries(row)[pack].sums.template advance<2>(axis, pass.weights[2] + row[2] + 1,
                                                         contracted);
    } else {
      return contracted[0];
    }
  }

  /// Applies flux blocking and walls to the flux through the upper faces of the pack at `point`.
  template <int axis>
  SHARDWAVE_INLINE static void close_face(const Pass<D>& pass, const GridIndex<D>& point,
                                          const Real& permeable, State& flux) {
    if (const GridView<D>& blockings = pass.penalties.blockings; blockings.origin != nullptr) {
      const auto both = [&](const auto& read) {
        return make_vec<2>([&](int side) { return read(shifted(point, axis, side)); });
      };
      const auto blocking = [&](int field) {
        return both([&](const GridIndex<D>& at) { return load<Real>(blockings.at(at, field)); });
      };
      const auto nearby = blocking(GasFields<D>::blocking_nearby);
      const Real share = min(nearby[0], nearby[1]);
      if (any(share > Real(0))) {
        const auto line = make_vec<4>([&](int k) {
          return pass.spline.template get<Real, D + 2>(shifted(point, axis, k - 1));
        });
        const State piston = piston_flux<D>(pass.gas, axis, line, blocking(GasFields<D>::blocking),
                                            pass.still.datum());
        flux = (1.0 - share) * flux + share * piston;
      }
    }
    flux[0] *= permeable;
    flux[D + 1] *= permeable;
  }

  [[gnu::noinline]] SHARDWAVE_KERNEL void find_x_faces(const Pass<D>& pass, const GridIndex<D>& row,
                                                       bool ready) {
    const int packs = packs_for(tile_.extent(0) + 1);
    for (int pack = 0; pack < packs; ++pack) {
      State flux = galerkin_flux<0>(pass, row, pack);
      if (!ready) continue;
      close_face<0>(pass, shifted(row, 0, pack * lanes<Real> - 1), row_.weights[pack].permeable,
                    flux);
      for (int f = 0; f < D + 2; ++f) store_to(x_faces_[f] + pack * lanes<Real>, flux[f]);
    }
  }

  /// Finds the upper faces along y or z, and adds their part to the points' outflow.
  template <int axis>
  [[gnu::noinline]] SHARDWAVE_KERNEL void find_faces(const Pass<D>& pass, GridIndex<D> point,
                                                     bool ready, const RowUpdate<Real, D>& update) {
    const AxisWeights<double>& weights = pass.weights[axis][point[axis]];
    const bool owned = point[axis] >= tile_.begin[axis] || point[axis] == pass.first[axis] - 1;
    LayerCarry* carry = carries(point);
    for (int pack = 0; pack < point_packs_; ++pack, point[0] += lanes<Real>) {
      State flux = galerkin_flux<axis>(pass, point, pack);
      if (!ready) continue;
      close_face<axis>(pass, point, Real(weights.permeable), flux);
      State& lower = axis == 1 ? lower_y_faces_[pack] : carry[pack].lower_face;
      const State outflow = weights.inverse_mass * (flux - lower);
      outflow_[pack] = axis == 1 ? outflow : outflow_[pack] + outflow;
      lower = flux;
      if (pass.last && owned) store_face(pass, update, point, axis, flux);
    }
  }

  SHARDWAVE_INLINE static void store_face(const Pass<D>& pass, const RowUpdate<Real, D>& update,
                                          const GridIndex<D>& point, int axis, const State& flux) {
    const int field = GasFields<D>::flux(axis);
    pass.after.set(point, field,
                   update.next_rate(pass.before.template get<Real, D + 2>(point, field), flux));
  }

  /// The face on the lower boundary of the grid in x, which is no point's upper face.
  SHARDWAVE_INLINE void store_first_face(const Pass<D>& pass, const RowUpdate<Real, D>& update,
                                         const GridIndex<D>& ghost) const {
    const int field = GasFields<D>::flux(0);
    const State old_flux = broadcast<Real>(pass.before.template get<double, D + 2>(ghost, field));
    const State flux =
        update.next_rate(old_flux, make_vec<D + 2>([&](int f) { return Real(x_faces_[f][0]); }));
    for (int f = 0; f < D + 2; ++f) *pass.after.at(ghost, field + f) = max_of_lanes(flux[f]);
  }

  [[gnu::noinline]] SHARDWAVE_KERNEL void update_points(const Pass<D>& pass, GridIndex<D> point,
                                                        PassReport<D>& report) {
    RowUpdate<Real, D> update(pass, report);
    if (pass.last && point[0] == 0) store_first_face(pass, update, shifted(point, 0, -1));
    for (int pack = 0; pack < point_packs_; ++pack, point[0] += lanes<Real>) {
      const AxisWeights<Real>& along_x = point_weights_[pack];
      const auto face = [&](int side) {
        return make_vec<D + 2>(
            [&](int f) { return load<Real>(x_faces_[f] + pack * lanes<Real> + side); });
      };
      const State upper = face(1);
      const State rate = along_x.inverse_mass * (face(0) - upper) - outflow_[pack];
      if (pass.last) store_face(pass, update, point, 0, upper);
      update.correct(point, along_x, select_each(along_x.mass > Real(0), rate, filled<State>(0)));
    }
    update.finish(point);
  }

  /// The first row and the first layers only fill the sums, and find the tile's lower faces.
  SHARDWAVE_INLINE void finish_row(const Pass<D>& pass, const GridIndex<D>& row,
                                   PassReport<D>& report) {
    const RowUpdate<Real, D> update(pass, report);
    const int layer = D == 3 ? row[D - 1] - tile_.begin[D - 1] : 0;
    find_faces<1>(pass, row, layer >= 0, update);
    if (row[1] < tile_.begin[1]) return;
    if constexpr (D == 3) find_faces<2>(pass, row, layer >= -1, update);
    find_x_faces(pass, row, layer >= 0);
    if (layer >= 0) update_points(pass, row, report);
  }

  Row row_;
  AxisWeights<Real> point_weights_[max_packs];
  alignas(64) double x_faces_[D + 2][Row::max_elements];
  State lower_y_faces_[max_packs];
  /// The net outflow through each point's faces along y and z, per unit volume.
  State outflow_[max_packs];
  LayerCarry layer_[D == 3 ? max_rows * max_packs : 1];
  IndexBox<D> tile_;
  int point_packs_;
};

}  // namespace shardwave

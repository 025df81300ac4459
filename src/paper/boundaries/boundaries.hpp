/// The boundary conditions of the gas box, which act through two layers of ghost cells.
#pragma once

#include <algorithm>
#include <array>
#include <functional>
#include <vector>

#include "gas/equations/ideal_gas.hpp"
#include "paper/grid/active_region.hpp"
#include "paper/grid/gas_grid.hpp"

namespace shardwave {

template <int D>
class Boundaries {
 public:
  using State = GasState<double, D>;

  Boundaries(const GasSpec& spec, const IdealGas& gas, const GasGrid<D>& grid);

  static double memory_bytes(const GasSpec& spec, const Vec<double, D>& size);

  /// Calls copy(ghosts, axis, offset) for every slab of ghosts that follows from the points in
  /// `box`, in an order in which their sources, `offset` along `axis` from them, are ready.
  template <class Copy>
  void for_each_ghost_slab(const IndexBox<D>& box, const Copy& copy, int first_axis = 0) const {
    for (int axis = first_axis; axis < D; ++axis) {
      for (const int ghost : {-2, -1, grid_.size[axis], grid_.size[axis] + 1}) {
        const int source = source_of(axis, ghost);
        if (!box.spans(axis, source)) continue;
        const IndexBox<D> ghosts = box.slice(axis, ghost, ghost + 1);
        copy(ghosts, axis, source - ghost);
        for_each_ghost_slab(ghosts, copy, axis + 1);
      }
    }
  }

  /// Sets the ghosts that follow from one tile of an array that holds Y, and then U,t.
  void fill_ghosts(const GridView<D>& array, const IndexBox<D>& tile) const;

  /// Y at a control point of a time level, real or ghost.
  State primitive_at(const GridView<D>& level, const GridIndex<D>& point) const;

  /// Activates the points at inflow boundaries, and returns the largest signal_rate of their gas.
  double start_inflow(ActiveRegion<D>& active) const;

  /// The energy flux in a step through the face above a point, along an axis.
  using EnergyFlux = std::function<double(int axis, const GridIndex<D>& point)>;

  /// Advances the open boundaries' incoming waves after a step in which Y was about `primitive`.
  /// Returns the energy that entered on this rank.
  double finish_step(double dt, const GridView<D>& primitive, const EnergyFlux& energy_flux,
                     ActiveRegion<D>& active);

  /// Collective: advances those waves within `box`, for a scheme that keeps its own Y. It gives
  /// `primitive(point, field)` there and one point around.
  void follow_waves(double dt, const IndexBox<D>& box,
                    const std::function<double(const GridIndex<D>&, int)>& primitive);

  /// Collective: exchanges the incoming waves along the cuts between ranks, for `primitive_at`.
  void exchange_waves();
  void serialize(const Archive& archive);

 private:
  struct BoxFace {
    BoundaryKind kind = BoundaryKind::wall;
    /// The boundary points that the lists below have values for.
    IndexBox<D> points;
    /// On an open or inflow boundary, this is Y beyond each control point.
    std::vector<State> outside;
    /// On an open boundary, this is the amplitude p − ρ c v_n of the incoming wave.
    std::vector<double> incoming;
    /// On an open boundary, this is the running mean of the divergence of the velocity along the
    /// boundary.
    std::vector<double> sustained_spread;
  };

  /// `index` is beyond the boundary, or on it.
  const BoxFace& face_at(int axis, int index) const { return faces_[axis][index < 0 ? 0 : 1]; }

  int source_of(int axis, int ghost) const {
    const BoundaryKind kind = face_at(axis, ghost).kind;
    if (kind != BoundaryKind::open && kind != BoundaryKind::inflow)
      return grid_.axes[axis].image(ghost);
    return std::clamp(ghost, 0, grid_.size[axis] - 1);
  }

  /// The boundary points of this rank, and those within `margin` of them.
  IndexBox<D> points_on(int axis, int end, int margin = 0) const;
  std::size_t place_on_face(int axis, int end, const GridIndex<D>& point) const;
  State ghost_primitive(int axis, const GridIndex<D>& ghost, const State& source) const;
  template <class Primitive>
  void follow_wave(double dt, const Primitive& primitive, int axis, int end,
                   const GridIndex<D>& point);

  IdealGas gas_;
  const GasGrid<D>& grid_;
  std::array<std::array<BoxFace, 2>, D> faces_;
};

}  // namespace shardwave

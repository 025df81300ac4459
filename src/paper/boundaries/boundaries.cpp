#include "paper/boundaries/boundaries.hpp"

#include <fmt/format.h>

#include "gas/common/initial_state.hpp"
#include "model/errors.hpp"
#include "paper/fluxes/cfl.hpp"
#include "paper/fluxes/positivity.hpp"
#include "paper/grid/division.hpp"
#include "paper/grid/grid_archive.hpp"

namespace shardwave {
namespace {

/// Y beyond an open boundary: the outgoing sound wave of `inside`, the given incoming one, and the
/// entropy and tangential velocity of whichever gas flows across. `outward` is ±1.
template <int D>
GasState<double, D> open_state(const IdealGas& gas, int axis, double outward,
                               const GasState<double, D>& inside,
                               const GasState<double, D>& outside, double incoming) {
  const double inner_sound = sqrt(gas.sound_speed_squared(inside[D + 1]));
  const double outer_sound = sqrt(gas.sound_speed_squared(outside[D + 1]));
  const double inner_speed = outward * inside[axis + 1];
  const double outer_speed = outward * outside[axis + 1];
  if (inner_speed >= inner_sound) return inside;
  if (outer_speed <= -outer_sound) return outside;
  // The mean of the two impedances is close to that of a shock between the two states.
  const double impedance = gas.gamma / 2 * (inside[0] / inner_sound + outside[0] / outer_sound);
  const double rise =
      (outside[0] - inside[0] + incoming + impedance * (inner_speed - outer_speed)) / 2;
  const double p = max(inside[0] + rise, floor_share * min(inside[0], outside[0]));
  const double speed = inner_speed - (p - inside[0]) / impedance;
  GasState<double, D> state = speed > 0 ? inside : outside;
  // The change is isentropic to second order in the change of pressure.
  const double weight = 2 * gas.gamma - 1;
  state[D + 1] *= (weight * p + state[0]) / (weight * state[0] + p);
  state[0] = p;
  state[axis + 1] = outward * speed;
  return state;
}

template <int D>
GasState<double, D> mirrored(BoundaryKind kind, int axis, GasState<double, D> state) {
  for (int k = 0; k < D; ++k) {
    if (kind == BoundaryKind::no_slip || (kind == BoundaryKind::wall && k == axis)) {
      state[k + 1] = -state[k + 1];
    }
  }
  return state;
}

}  // namespace

template <int D>
Boundaries<D>::Boundaries(const GasSpec& spec, const IdealGas& gas, const GasGrid<D>& grid)
    : gas_(gas), grid_(grid) {
  for (int axis = 0; axis < D; ++axis) {
    for (int end = 0; end < 2; ++end) {
      const Boundary& boundary = spec.boundary[axis][end];
      const auto key = fmt::format("gas.boundary.{}_{}", "xyz"[axis], end == 0 ? "min" : "max");
      if ((boundary.kind == BoundaryKind::periodic) != grid.axes[axis].periodic()) {
        throw InputError(key, "a periodic boundary needs a periodic one opposite");
      }
      BoxFace& box_face = faces_[axis][end];
      box_face.kind = boundary.kind;
      if (!lets_gas_through(box_face.kind)) continue;
      const bool open = box_face.kind == BoundaryKind::open;
      box_face.points = points_on(axis, end, ghost_depth);
      box_face.points.for_each([&](const GridIndex<D>& point) {
        Point position = grid.position(point);
        position[axis] = end == 0 ? grid.axes[axis].lower() : grid.axes[axis].upper();
        box_face.outside.push_back(primitive_of<D>(open ? spec.ambient : boundary.state,
                                                   open ? "gas" : key, gas, position));
      });
      box_face.outside.shrink_to_fit();
      box_face.incoming.resize(box_face.outside.size());
      box_face.sustained_spread.resize(box_face.outside.size());
    }
  }
}

template <int D>
double Boundaries<D>::memory_bytes(const GasSpec& spec, const Vec<double, D>& size) {
  double points = 0;
  for (int axis = 0; axis < D; ++axis) {
    double area = 1;
    for (int k = 0; k < D; ++k) area *= k == axis ? 1 : size[k];
    for (const Boundary& box_face : spec.boundary[axis])
      points += lets_gas_through(box_face.kind) ? area : 0;
  }
  return points * (sizeof(State) + 2 * sizeof(double));
}

template <int D>
IndexBox<D> Boundaries<D>::points_on(int axis, int end, int margin) const {
  const int index = end * (grid_.size[axis] - 1);
  return overlap(grid_.all().slice(axis, index, index + 1), grid_.own.padded(margin));
}

template <int D>
std::size_t Boundaries<D>::place_on_face(int axis, int end, const GridIndex<D>& point) const {
  return faces_[axis][end].points.place(make_vec<D>([&](int k) {
    return point[k] >= 0 && point[k] < grid_.size[k] ? point[k] : source_of(k, point[k]);
  }));
}

template <int D>
auto Boundaries<D>::ghost_primitive(int axis, const GridIndex<D>& ghost, const State& source) const
    -> State {
  const BoxFace& box_face = face_at(axis, ghost[axis]);
  if (!lets_gas_through(box_face.kind)) return mirrored<D>(box_face.kind, axis, source);
  const std::size_t place = place_on_face(axis, ghost[axis] < 0 ? 0 : 1, ghost);
  // At a corner with a wall, the gas beyond the boundary is mirrored as well.
  State outside = box_face.outside[place];
  for (int k = 0; k < axis; ++k) {
    if (!grid_.all().spans(k, ghost[k]))
      outside = mirrored<D>(face_at(k, ghost[k]).kind, k, outside);
  }
  if (box_face.kind == BoundaryKind::inflow) return outside;
  return open_state<D>(gas_, axis, ghost[axis] < 0 ? -1 : 1, source, outside,
                       box_face.incoming[place]);
}

template <int D>
void Boundaries<D>::fill_ghosts(const GridView<D>& array, const IndexBox<D>& tile) const {
  constexpr int rate = D + 2;
  for_each_ghost_slab(tile, [&](const IndexBox<D>& ghosts, int axis, int offset) {
    const BoundaryKind kind = face_at(axis, ghosts.begin[axis]).kind;
    const State signs =
        mirrored<D>(kind, axis, filled<State>(kind == BoundaryKind::inflow ? 0 : 1));
    const std::ptrdiff_t source = offset * array.pitch[axis];
    const int length = ghosts.extent(0);
    ghosts.for_each_row([&](const GridIndex<D>& row) {
      double* field = array.at(row);
      for (int f = 0; f < 2 * rate; ++f, field += array.field_pitch) {
        const double sign = signs[f < rate ? f : f - rate];
        for (int x = 0; x < length; ++x) field[x] = sign * field[x + source];
      }
    });
    if (!lets_gas_through(kind)) return;
    ghosts.for_each([&](const GridIndex<D>& ghost) {
      const State inside = array.template get<double, D + 2>(shifted(ghost, axis, offset));
      array.set(ghost, 0, ghost_primitive(axis, ghost, inside));
    });
  });
}

template <int D>
auto Boundaries<D>::primitive_at(const GridView<D>& level, const GridIndex<D>& point) const
    -> State {
  for (int axis = D - 1; axis >= 0; --axis) {
    if (point[axis] >= 0 && point[axis] < grid_.size[axis]) continue;
    const auto source = shifted(point, axis, source_of(axis, point[axis]) - point[axis]);
    return ghost_primitive(axis, point, primitive_at(level, source));
  }
  return gas_.primitive(level.template get<double, D + 2>(point));
}

template <int D>
double Boundaries<D>::start_inflow(ActiveRegion<D>& active) const {
  double fastest = 0;
  for (int axis = 0; axis < D; ++axis) {
    for (int end = 0; end < 2; ++end) {
      const BoxFace& box_face = faces_[axis][end];
      if (box_face.kind != BoundaryKind::inflow) continue;
      active.wake(points_on(axis, end));
      points_on(axis, end).for_each([&](const GridIndex<D>& point) {
        const State outside = gas_.conserved(box_face.outside[place_on_face(axis, end, point)]);
        fastest = max(fastest, signal_rate(gas_, outside, grid_.inverse_size(point)));
      });
    }
  }
  return fastest;
}

/// Engquist and Majda's second condition (Math. Comp. 31, 1977),
/// w,t = −½ ρc² ∇_t·v_t, lets slanted and curved waves
/// out. The incoming wave w also fades, over a few crossings of the box, so that the gas settles;
/// and divergence that lasts that long belongs to an eddy, and is left out.
template <int D>
template <class Primitive>
void Boundaries<D>::follow_wave(double dt, const Primitive& primitive, int axis, int end,
                                const GridIndex<D>& point) {
  // This was calibrated on a blast in an open box, against one twice as large.
  constexpr double fading_per_crossing = 0.5;
  double spreading = 0;
  for (int k = 0; k < D; ++k) {
    if (k == axis) continue;
    const double change =
        primitive(shifted(point, k, 1), k + 1) - primitive(shifted(point, k, -1), k + 1);
    spreading += change * grid_.weights(k, point[k]).inverse_mass / 2;
  }
  const std::size_t place = place_on_face(axis, end, point);
  const State& outside = faces_[axis][end].outside[place];
  const double fading = fading_per_crossing * sqrt(gas_.sound_speed_squared(outside[D + 1])) /
                        (grid_.axes[axis].upper() - grid_.axes[axis].lower());
  const double modulus = gas_.gamma * min(outside[0], primitive(point, 0));
  double& incoming = faces_[axis][end].incoming[place];
  double& lasting = faces_[axis][end].sustained_spread[place];
  lasting = (lasting + dt * fading * spreading) / (1 + dt * fading);
  incoming = (incoming - dt * modulus * (spreading - lasting) / 2) / (1 + dt * fading);
  incoming = std::clamp(incoming, -outside[0], outside[0]);
}

template <int D>
double Boundaries<D>::finish_step(double dt, const GridView<D>& primitive,
                                  const EnergyFlux& energy_flux, ActiveRegion<D>& active) {
  const auto field_at = [&](const GridIndex<D>& point, int field) {
    return *primitive.at(point, field);
  };
  double power = 0;
  for (int axis = 0; axis < D; ++axis) {
    for (int end = 0; end < 2; ++end) {
      const BoxFace& box_face = faces_[axis][end];
      if (!lets_gas_through(box_face.kind)) continue;
      const int index = end * (grid_.size[axis] - 1);
      std::vector<IndexBox<D>> disturbed;
      for (const IndexBox<D>& layer : active.layers()) {
        if (!layer.spans(axis, index)) continue;
        IndexBox<D>& waves = disturbed.emplace_back();
        layer.slice(axis, index, index + 1).for_each([&](const GridIndex<D>& point) {
          const double flux = energy_flux(axis, shifted(point, axis, end - 1));
          power +=
              (1 - 2 * end) * flux * grid_.volume(point) * grid_.weights(axis, index).inverse_mass;
          if (box_face.kind == BoundaryKind::open) follow_wave(dt, field_at, axis, end, point);
          if (box_face.incoming[place_on_face(axis, end, point)] != 0)
            waves.include(IndexBox<D>::around(point));
        });
      }
      for (const IndexBox<D>& waves : disturbed) active.wake(waves);
    }
  }
  return dt * power;
}

template <int D>
void Boundaries<D>::follow_waves(double dt, const IndexBox<D>& box,
                                 const std::function<double(const GridIndex<D>&, int)>& primitive) {
  for (int axis = 0; axis < D; ++axis) {
    for (int end = 0; end < 2; ++end) {
      if (faces_[axis][end].kind != BoundaryKind::open) continue;
      overlap(box, points_on(axis, end)).for_each([&](const GridIndex<D>& point) {
        follow_wave(dt, primitive, axis, end, point);
      });
    }
  }
  exchange_waves();
}

template <int D>
void Boundaries<D>::exchange_waves() {
  for (int axis = 0; axis < D; ++axis) {
    for (int end = 0; end < 2; ++end) {
      BoxFace& box_face = faces_[axis][end];
      if (box_face.kind != BoundaryKind::open) continue;
      const int index = end * (grid_.size[axis] - 1);
      exchange_points(grid_, grid_.all().slice(axis, index, index + 1),
                      [&](const GridIndex<D>& point) -> double& {
                        return box_face.incoming[box_face.points.place(point)];
                      });
    }
  }
}

template <int D>
void Boundaries<D>::serialize(const Archive& archive) {
  for (int axis = 0; axis < D; ++axis) {
    for (int end = 0; end < 2; ++end) {
      BoxFace& box_face = faces_[axis][end];
      if (box_face.kind != BoundaryKind::open) continue;
      const std::string name = fmt::format("{}_{}", "xyz"[axis], end == 0 ? "min" : "max");
      serialize_points(
          archive, name, {{"incoming_wave"}, {"lasting_spread"}}, grid_,
          [&](const auto& visit) { points_on(axis, end).for_each(visit); },
          [&](const GridIndex<D>& point) {
            const std::ptrdiff_t place = box_face.points.place(point);
            return Vec<double, 2>{{box_face.incoming[place], box_face.sustained_spread[place]}};
          },
          [&](const GridIndex<D>& point, const Vec<double, 2>& waves) {
            archive.require(box_face.points.contains(point), name);
            box_face.incoming[box_face.points.place(point)] = waves[0];
            box_face.sustained_spread[box_face.points.place(point)] = waves[1];
          });
    }
  }
}

template class Boundaries<2>;
template class Boundaries<3>;

}  // namespace shardwave

#include "gas/finite_volume/block_memory.hpp"

#include "gas/common/ambient.hpp"
#include "gas/finite_volume/regridder.hpp"

namespace shardwave {
namespace {

/// The speed of sound in gas at rest with no formula; infinite for any other.
double signal_speed(const GasStateSpec& state, const IdealGas& air) {
  if (has_formula(state)) return HUGE_VAL;
  const auto primitive = primitive_of<3>(state, "gas", air, {});
  return vector_part(primitive) == Point{} ? sqrt(air.sound_speed_squared(primitive[4])) : HUGE_VAL;
}

/// Boxes that hold all that may be disturbed. Each is the whole gas box if nothing bounds it.
std::vector<Box> disturbed_boxes(const GasSpec& spec, int dimension, double time) {
  const IdealGas air = ambient_gas(spec);
  const double sound = signal_speed(spec.ambient, air);
  if (std::isinf(sound)) return {spec.box};
  for (int face = 0; face < 2 * dimension; ++face) {
    if (spec.boundary[face / 2][face % 2].kind == BoundaryKind::inflow) return {spec.box};
  }
  std::vector<Box> boxes;
  const auto add = [&](const Box& source, double travel) {
    boxes.push_back({source.min - filled<Point>(travel), source.max + filled<Point>(travel)});
  };
  for (const GasRegion& region : spec.regions)
    add(bounding_box(region.shape, dimension), (sound + signal_speed(region.state, air)) * time);
  // A blast runs ahead of a sound wave by about this scaled distance, in m/kg^(1/3).
  constexpr double lead = 3;
  for (const Charge& charge : spec.charges)
    add({charge.center, charge.center}, sound * time + lead * std::cbrt(charge.mass));
  return boxes;
}

}  // namespace

double base_grid_bytes(const GasSpec& spec, int dimension, double time, bool exposure) {
  const BlockLattice lattice(spec, dimension);
  const auto blocks_in = [&](const Box& box) {
    const Index3 first = lattice.cell_at(0, box.min);
    const Index3 last = lattice.cell_at(0, box.max);
    double count = 1;
    for (int k = 0; k < dimension; ++k)
      count *= std::min((last[k] - first[k]) / lattice.side + 3, lattice.blocks_along(0, k));
    return count;
  };
  double blocks = 0;
  for (const Box& box : disturbed_boxes(spec, dimension, time)) blocks += blocks_in(box);
  const std::size_t fields = spec.charges.empty() ? dimension + 2 : most_fields;
  const std::size_t number = spec.precision == Precision::float32 ? sizeof(float) : sizeof(double);
  return min(blocks, blocks_in(spec.box)) *
         Regridder::bytes_per_block(lattice, number * fields * lattice.cells, exposure);
}

}  // namespace shardwave

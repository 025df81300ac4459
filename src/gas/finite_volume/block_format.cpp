#include "gas/finite_volume/block_format.hpp"

#include "gas/common/ambient.hpp"

namespace shardwave {

BlockFormat::BlockFormat(const GasSpec& spec, int dimension)
    : lattice(spec, dimension),
      mixture{ambient_gas(spec), tnt, Mixture::Closure::hot_air},
      single(spec.precision == Precision::float32),
      hot(!spec.charges.empty()),
      fields(hot ? most_fields : dimension + 2) {
  const auto middle = given_state(spec.ambient, "gas", 0.5 * (spec.box.min + spec.box.max));
  still = !has_formula(spec.ambient) && vector_part(middle) == Point{};
  ambient = conserved(middle);
  for (double& value : ambient.entry) value = single ? static_cast<float>(value) : value;
}

void BlockFormat::fill_with_ambient(std::byte* first, int stride, int count) const {
  with_number([&](auto number) {
    using Number = decltype(number);
    for (int f = 0; f < fields; ++f) {
      std::fill_n(numbers_at<Number>(first) + f * stride, count,
                  static_cast<Number>(ambient[cell_field_of(f, lattice.dimension)]));
    }
  });
}

GasState<double, 3> BlockFormat::given_state(const GasStateSpec& state, const std::string& key,
                                             const Point& point) const {
  if (lattice.dimension == 3) return primitive_of<3>(state, key, mixture.air, point);
  const GasState<double, 2> flat = primitive_of<2>(state, key, mixture.air, point);
  return {flat[0], flat[1], flat[2], 0, flat[3]};
}

CellState BlockFormat::conserved(const GasState<double, 3>& primitive) const {
  const double pressure = primitive[0];
  const double density = mixture.air.density(pressure, primitive[4]);
  const Point velocity = vector_part(primitive);
  const double internal =
      hot ? mixture.energy_of_air(density, pressure) : mixture.air.energy_per_pressure * pressure;
  return cell_state(density, density * velocity, internal + density * dot(velocity, velocity) / 2);
}

GasSample BlockFormat::sample_of(const CellState& cell) const {
  const double density = cell[cell_field::density];
  const double volume = 1 / density;
  const Point velocity = volume * momentum_of(cell);
  const double internal = cell[cell_field::energy] - density * dot(velocity, velocity) / 2;
  const double share = std::clamp(cell[cell_field::products] * volume, 0.0, 1.0);
  // The floor under the pressure is that of MusclHancock::cell.
  const double pressure =
      hot ? max(mixture.state<Mixture::Closure::hot_air>(density, volume, share, internal).pressure,
                1e-3 * internal)
          : mixture.air.pressure(internal);
  return {pressure, density, pressure * volume * mixture.air.inverse_gas_constant, velocity};
}

CellState BlockFormat::covered_state() const {
  const double internal = ambient[cell_field::energy] - kinetic_energy(ambient);
  return cell_state(ambient[cell_field::density], {},
                    single ? static_cast<float>(internal) : internal);
}

}  // namespace shardwave

/// What all blocks have in common: their geometry, the constants of their gas, and how a cell is
/// stored. It is plain data, which a kernel can take by value.
#pragma once

#include "gas/equations/mixture.hpp"
#include "gas/finite_volume/lattice.hpp"
#include "model/results.hpp"

namespace shardwave {

/// Blocks are stored as bytes, since the case chooses the precision. This gives them their type.
template <class Number>
SHARDWAVE_INLINE Number* numbers_at(std::byte* bytes) {
  return reinterpret_cast<Number*>(bytes);
}
template <class Number>
SHARDWAVE_INLINE const Number* numbers_at(const std::byte* bytes) {
  return reinterpret_cast<const Number*>(bytes);
}

struct BlockFormat {
  /// Throws InputError for an invalid grid or ambient state.
  BlockFormat(const GasSpec& spec, int dimension);

  /// Calls use(Number{}), with the type in which the gas is stored.
  template <class Use>
  decltype(auto) with_number(const Use& use) const {
    return single ? use(float{}) : use(double{});
  }
  std::size_t number_bytes() const { return single ? sizeof(float) : sizeof(double); }
  std::size_t state_bytes() const { return number_bytes() * fields * lattice.cells; }

  /// These two move one cell, whose stored fields lie `stride` numbers apart.
  template <class Number>
  SHARDWAVE_INLINE CellState load_cell(const Number* first, int stride) const {
    const auto field = [&](int stored) -> double { return first[stored * stride]; };
    if (lattice.dimension == 2) return {field(0), field(1), field(2), 0, field(3)};
    return {field(0), field(1),           field(2),          field(3),
            field(4), hot ? field(5) : 0, hot ? field(6) : 0};
  }
  template <class Number>
  SHARDWAVE_INLINE void store_cell(Number* first, int stride, const CellState& cell) const {
    for (int f = 0; f < fields; ++f)
      first[f * stride] = static_cast<Number>(cell[cell_field_of(f, lattice.dimension)]);
  }

  /// These two move the cell at one place of a block's state.
  SHARDWAVE_INLINE CellState read(const std::byte* state, int place) const {
    return single ? load_cell(numbers_at<float>(state) + place, lattice.cells)
                  : load_cell(numbers_at<double>(state) + place, lattice.cells);
  }
  SHARDWAVE_INLINE void write(std::byte* state, int place, const CellState& cell) const {
    if (single) return store_cell(numbers_at<float>(state) + place, lattice.cells, cell);
    store_cell(numbers_at<double>(state) + place, lattice.cells, cell);
  }

  /// Fills `count` numbers of each field with the ambient gas. The fields lie `stride` apart.
  void fill_with_ambient(std::byte* first, int stride, int count) const;

  /// The internal energy counts as positive only above this share of the kinetic energy.
  SHARDWAVE_INLINE double rounding_margin() const { return single ? 1e-6 : 1e-14; }
  /// Whether density and internal energy are positive and finite, even once they are stored.
  SHARDWAVE_INLINE bool is_positive(const CellState& cell) const {
    const double energy = cell[cell_field::energy];
    return cell[cell_field::density] > 0 &&
           energy > (1 + rounding_margin()) * kinetic_energy(cell) && energy < HUGE_VAL;
  }

  /// Converts (p, v, T) of air.
  CellState conserved(const GasState<double, 3>& primitive) const;
  GasSample sample_of(const CellState& cell) const;
  /// Evaluates (p, v, T) of a state from the case. Formulas are not safe for threads.
  GasState<double, 3> given_state(const GasStateSpec& state, const std::string& key,
                                  const Point& point) const;
  /// The gas that a cell holds while a body covers it: the ambient gas, at rest.
  CellState covered_state() const;

  BlockLattice lattice;
  Mixture mixture;
  /// Whether the gas is stored and computed in single precision.
  bool single;
  /// Whether there are charges, and so products and hot air. Otherwise the gas is a perfect gas.
  bool hot;
  int fields;
  /// The ambient gas in the middle of the box, rounded as it is stored.
  CellState ambient{};
  /// Whether the ambient gas is uniform and at rest.
  bool still = true;
};

}  // namespace shardwave

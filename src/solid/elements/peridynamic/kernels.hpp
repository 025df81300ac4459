/// The sweeps over bonds, and the memory they work on.
#pragma once

#include <cstdint>
#include <utility>

#include "materials/continuum/material_law.hpp"
#include "math/isa.hpp"
#include "solid/elements/peridynamic/bond_table.hpp"
#include "solid/elements/peridynamic/gradient_weights.hpp"

namespace shardwave {

/// Where each node field starts. What a sweep reads from neighbours is adjacent.
template <int D>
struct NodeField {
  static constexpr int spacing = 0;
  static constexpr int volume = spacing + 1;
  static constexpr int reference = volume + 1;
  static constexpr int displacement = reference + D;
  /// The displacement increment since the bonds' state was last committed.
  static constexpr int step = displacement + D;
  /// Half of ∇u, and of ∇Δu: a pair's mean is then one addition.
  static constexpr int half_gradient = step + D;
  static constexpr int half_step_gradient = half_gradient + D * D;
  /// The degree of the gradient weights: 2, 1, or 0 for a free particle.
  static constexpr int degree = half_step_gradient + D * D;
  /// An estimate of (ω / c)² for the fastest vibration around the node, undeformed.
  static constexpr int stiffness = degree + 1;
  static constexpr int damage = stiffness + 1;
  /// The force of the bonds.
  static constexpr int force = damage + 1;
  static constexpr int count = force + D;
};

/// Breakable material loses its bonds once compression has raised its squared frequency by this
/// factor, which cuts the time step to a twentieth.
inline constexpr double most_compression = 400;

/// The number of entries in a gradient operator K_i, and so of rows in a block of them.
template <int D>
inline constexpr int operator_size = D* basis_size<D>;

/// A force, and then the rows of a node stress S.
template <class Real, int D>
using NodeLoad = Mat<Real, D + 1, D>;

/// The storage type of values on bonds. Arithmetic is in double precision whatever this is.
using BondValue = double;

/// The layout of the values that a pair has under every law: a slot is `size` rows of block_size
/// values. The variables of its own law lie in another array, in as many rows as that law needs.
template <int D>
struct PairLayout {
  /// W_ij; negative in the passive copy of a pair that two ranks share.
  static constexpr int volume = 0;
  static constexpr int intact = 1;
  static constexpr int stress = 2;
  static constexpr int size = stress + symmetric_size<D>;

  /// Where a pair's value in a row is; `pair` is slot × block_size + lane.
  SHARDWAVE_INLINE static std::size_t offset(std::size_t pair, int row) {
    return (pair / block_size * size + row) * block_size + pair % block_size;
  }
};

/// Where the laws' variables are, for the slots of one range of nodes.
struct LawRows {
  int first_slot = 0;
  /// The number of rows in each slot.
  int count = 0;
  std::size_t start = 0;

  SHARDWAVE_INLINE std::size_t offset(std::size_t pair, int row) const {
    return start + ((pair / block_size - first_slot) * count + row) * block_size +
           pair % block_size;
  }
};

struct SlotPointers {
  const int* start;
  const Slot* slots;
  const LaneNodes* gathered;
};

/// A view of Shadows with their values, which are zero between force evaluations.
struct ShadowMemory {
  NodeView<double> values;
  SlotPointers slots;
  const int* own;
  const int* start;
  const int* firsts;
};

template <int D>
struct BondMemory {
  NodeView<double> nodes;
  double* operators;
  SlotPointers pairs;
  SlotPointers directed;
  /// A NodeLoad from the pairs, and a force from the nodes' stresses.
  ShadowMemory pair_shadows;
  ShadowMemory force_shadows;
  const std::uint32_t* pair_of;
  BondValue* pair_values;
  BondValue* law_values;
  /// The layout of `law_values` for each range of nodes.
  const LawRows* law_rows;
  /// w_ij, for each lane of each directed slot.
  BondValue* weights;
  /// For each block: whether damage has changed since its weights were made.
  std::uint8_t* stale;
  /// For each part: a bound on NodeField::stiffness of its undamaged nodes.
  const double* stiffness_cap;
  Influence influence;
};

/// What one chunk's sweeps found.
struct SweepTally {
  double work = 0;
  /// The largest NodeField::stiffness, raised where the material is compressed.
  double stiffness = 0;
  std::int64_t broken = 0;
  std::int64_t inverted = 0;
  /// A node of one inverted bond.
  int inverted_node = 0;
};

/// A force evaluation runs these in order, each over all chunks before the next begins.
template <int D>
struct BondKernels {
  /// Remakes stale weights, and takes the nodes' gradients.
  void (*gradients)(const BondMemory<D>&, const Chunk&, const MaterialLaw&, SweepTally&);
  /// Updates the pairs into the shadows, and stores their new state if `commit`.
  void (*pairs)(const BondMemory<D>&, const Chunk&, const MaterialLaw&, double dt, bool commit,
                SweepTally&);
  /// Sums the pair shadows, and spreads each node's stress over its family's force shadows.
  void (*stresses)(const BondMemory<D>&, const Chunk&);
  /// Sums the force shadows into the nodal forces.
  void (*forces)(const BondMemory<D>&, const Chunk&);
};

template <Isa isa, int D>
BondKernels<D> make_bond_kernels();

}  // namespace shardwave

/// The vector kernels that work on one block, and the plain structs that they take.
///
/// A block holds one field after another, with x fastest: ρ, ρv, ρE, and in a gas with charges the
/// densities of the products and of their unburnt part. A sweep works on a copy, called the pencil.
/// That is a stack of planes across the sweep's axis: two of ghost cells, the block's own, and two
/// more of ghost cells. A cell's place within a plane is its lane.
#pragma once

#include <algorithm>
#include <cstdint>

#include "gas/equations/mixture.hpp"
#include "math/isa.hpp"
#include "math/tensor.hpp"

/// The CMake option of the same name sets this.
#ifndef SHARDWAVE_BLOCK_WIDTH
#define SHARDWAVE_BLOCK_WIDTH 8
#endif

namespace shardwave {

/// The number of cells along each edge of a block, and in each of its planes. A plane must fill
/// whole packs of 16 floats, and a float must be able to hold one bit for each plane.
constexpr int block_side(int dimension) { return dimension == 2 ? 16 : SHARDWAVE_BLOCK_WIDTH; }
constexpr int block_plane(int dimension) {
  return dimension == 2 ? block_side(2) : block_side(3) * block_side(3);
}
static_assert(block_side(3) == 4 || block_side(3) == 8 || block_side(3) == 16);

/// The distance between two fields of a plane, in numbers. In 3D, the padding spreads the fields
/// over the sets of the cache.
constexpr int plane_pitch(int dimension) {
  return block_plane(dimension) + (dimension == 2 ? 0 : 16);
}

/// The place in a CellState of a block's stored field. A block in 2D stores no momentum along z.
constexpr int cell_field_of(int stored, int dimension) {
  return stored > dimension ? stored + 3 - dimension : stored;
}

inline constexpr int most_lanes = std::max(block_plane(2), block_plane(3));

/// The rows of a block's exposure, which records the history of each cell in single precision.
namespace exposure_row {
inline constexpr int peak = 0;
inline constexpr int impulse = 1;
/// The mean time of the first rise in pressure. It is negative while that rise lasts.
inline constexpr int arrival = 2;
inline constexpr int ambient_pressure = 3;
inline constexpr int count = 4;
}  // namespace exposure_row

/// A rise in pressure below this share of the ambient pressure does not count as an arrival.
inline constexpr float faintest_arrival = 1e-4F;

/// One sweep of one pencil. The untyped pointers are to numbers in the gas's precision.
struct SweepJob {
  void* pencil;
  int axis;
  /// The number of the block's planes that lie in the gas box.
  int length;
  /// Δt/Δx
  double ratio;
  Mixture gas;
  /// One plane for each half of the block, with 1 for cells that change and 0 for the others.
  const void* weights;
  /// For the face above each plane, D planes hold the normal of the wall that shuts it, turned so
  /// that the axis comes first. An open face has zeros. This is null if there are no walls.
  const void* normals;
  /// Unless it is null, this receives the fluxes through the lowest, middle and highest faces.
  void* fluxes;
  /// Unless it is null, this receives for each lane one bit for each plane that lies at a front.
  std::uint32_t* fronts;
  /// A cell is at a front if its second difference of pressure exceeds this share of its pressure.
  double front_threshold;
  /// The state of a block that will be swept soon, which this sweep prefetches.
  const void* upcoming;
};

/// The pass over one block that ends its step; see block_survey.hpp.
struct SurveyJob {
  void* state;
  /// The number of planes along the last axis that lie in the gas box.
  int length;
  Mixture gas;
  Point inverse_width;
  CellState ambient;
  /// These are laid out as in SweepJob, with 1 for the cells that count in the sums.
  const void* weights;
  /// This receives for each lane one bit for each plane that differs from `ambient`.
  std::uint32_t* disturbed;
  /// Of the fuel that exceeds `unburnable_share` of the products, `burnt_share` burns in this step.
  double burnt_share;
  double unburnable_share;
  double room_pressure;
  /// This is null if no exposure is recorded.
  float* exposure;
  double time;
  double dt;
};

/// The sums are over the cells, and are not multiplied by a cell's volume.
struct SurveyResult {
  /// The largest (|v_k| + c)/Δx_k, in 1/s.
  double rate = 0;
  double highest_pressure = 0;
  /// The sums of ρ, ρv and ρE beyond the ambient state.
  Vec<double, 5> excess{};
  double burnt = 0;
  /// The sums of ρY and ρY p, and then of ρY and ρ (1 − Y) where p exceeds `room_pressure`.
  double products = 0;
  double products_pressure = 0;
  double room_products = 0;
  double room_air = 0;
};

struct BlockKernels {
  /// These copy between a block and a pencil. `planes` points to the first of the block's own
  /// planes.
  void (*gather)(const void* state, int axis, void* planes);
  void (*scatter)(const void* planes, int axis, void* state);
  /// Returns whether a cell has lost its positive density or energy.
  bool (*sweep)(const SweepJob& job);
  SurveyResult (*survey)(const SurveyJob& job);
};

template <Isa isa>
BlockKernels make_block_kernels(int dimension, bool single, bool hot);

}  // namespace shardwave

/// The views of the gas's flat storage, as kernels would take them by value. scripts/check-device
/// compiles this.
#include "gas/finite_volume/level.hpp"
#include "gas/finite_volume/moving_walls/wall_layout.hpp"

namespace shardwave {

using Real = SHARDWAVE_DEVICE_REAL;

static_assert(std::is_trivially_copyable_v<BlockFormat> && std::is_trivially_copyable_v<Block>);
static_assert(std::is_trivially_copyable_v<LevelView> && std::is_trivially_copyable_v<WallView>);
static_assert(std::is_trivially_copyable_v<SweepJob> && std::is_trivially_copyable_v<SurveyJob>);

/// One thread for each cell of each block follows every index table to the data behind it.
__global__ void visit_cells(BlockFormat format, LevelView level, IndexedView<Block> own,
                            WallView walls, Real* planes) {
  const Block& block = own[blockIdx.x];
  const int place =
      format.lattice.place(converted<int>(Vec<unsigned, 3>{threadIdx.x, threadIdx.y, threadIdx.z}));
  if (walls.is_covered(block, place)) return;
  CellState state = format.read(level.state(block), place);
  if (const Block* next = level.block(block.next[0][1]))
    state += format.read(level.earlier_state(*next), place);
  if (const CellState* outside = level.outside(block, 0, 0)) state += outside[threadIdx.x];
  for (const Cut& cut : level.cuts(block, 0)) state[cell_field::momentum] += cut.normal[0];
  for (const Cut& cut : walls.cuts_of(block, 0)) state[cell_field::momentum] += cut.normal[0];
  if (const WallCell* cell = walls.cell(block, place)) {
    for (const WallSide& side : walls.sides_of(*cell)) state += side.speed() * cell->buffer;
  }
  if (format.is_positive(state)) format.write(level.state(block), place, state);
  if (float* exposure = level.exposure(block)) exposure[place] = 0;
  format.store_cell(planes + place, format.lattice.cells, state);
}

}  // namespace shardwave

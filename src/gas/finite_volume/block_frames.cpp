#include "gas/finite_volume/block_frames.hpp"

#include "exec/loops.hpp"
#include "gas/common/graded_edges.hpp"
#include "gas/finite_volume/level_transfer.hpp"

namespace shardwave {
namespace {

/// The values of a cell in a frame: p, ρ, v, peak overpressure and impulse, each multiplied by the
/// weight in the last entry.
using FrameCell = Vec<float, 8>;

int frame_level(const BlockLattice& lattice) {
  constexpr double most_cells = 1 << 20;
  const double base = 1.0 * lattice.base[0] * lattice.base[1] * lattice.base[2];
  int level = lattice.fixed_levels;
  while (lattice.fixed_levels == 0 && level < lattice.levels &&
         std::ldexp(base, lattice.dimension * (level + 1)) <= most_cells)
    ++level;
  return level;
}

FrameCell frame_cell(const GasSample& gas) {
  return {static_cast<float>(gas.pressure),
          static_cast<float>(gas.density),
          static_cast<float>(gas.velocity[0]),
          static_cast<float>(gas.velocity[1]),
          static_cast<float>(gas.velocity[2]),
          0,
          0,
          1};
}

/// The cells on the two sides of an edge along an axis, and the share of the upper.
struct Between {
  BlockLattice::Image cells[2];
  float upper;
};

std::vector<Between> locate_edges(const BlockLattice& lattice, int level, int axis,
                                  const std::vector<double>& edges) {
  std::vector<Between> found;
  for (const double edge : edges) {
    const double place = (edge - lattice.box.min[axis]) / lattice.width(level, axis) - 0.5;
    const auto below = static_cast<int>(std::floor(place));
    found.push_back(axis < lattice.dimension ? Between{{lattice.image(level, axis, below),
                                                        lattice.image(level, axis, below + 1)},
                                                       static_cast<float>(place - below)}
                                             : Between{});
  }
  return found;
}

/// The cells that this rank needs for its part of a frame: those of the blocks, up to a level, that
/// touch some layers along the last axis.
class FrameBlocks {
 public:
  /// Collective.
  FrameBlocks(const Hierarchy& grid, int level, const std::vector<char>& layers)
      : grid_(grid), level_(level) {
    const BlockLattice& lattice = grid.lattice;
    const std::vector<char> all_layers = concatenate_ranks(layers);
    const auto needs = [&](int rank, const Block& block) {
      const int axis = lattice.dimension - 1;
      const IndexBox<3> cells = lattice.cells_of(block.level, block.key);
      const char* own = &all_layers[rank * layers.size()];
      return std::any_of(own + (cells.begin[axis] << (level - block.level)),
                         own + (cells.end[axis] << (level - block.level)), std::identity());
    };
    std::vector<std::vector<FrameCell>> outgoing(rank_count());
    for (int rank = 0; rank < rank_count(); ++rank) {
      std::vector<const Block*> sent;
      for (int own = 0; own <= level; ++own) {
        for (const Block& block : grid.levels[own].own()) {
          if (needs(rank, block)) sent.push_back(&block);
        }
      }
      outgoing[rank].resize(sent.size() * lattice.cells);
      parallel_for(std::ssize(sent),
                   [&](std::int64_t n) { show(*sent[n], &outgoing[rank][n * lattice.cells]); });
    }
    values_ = rank_count() == 1 ? std::move(outgoing) : send_to_ranks(outgoing);
    std::vector<std::size_t> taken(rank_count());
    for (int own = 0; own <= level; ++own) {
      for (const Block& block : grid.levels[own].blocks()) {
        if (needs(rank_index(), block))
          cells_[&block] = &values_[block.owner][lattice.cells * taken[block.owner]++];
      }
    }
  }

  /// Reads the cells of one row along x, at these indices.
  void read_row(Index3 row, const std::vector<int>& columns, std::vector<FrameCell>& values) const {
    const BlockLattice& lattice = grid_.lattice;
    const FrameCell ambient = frame_cell(grid_.sample_of(grid_.ambient));
    int key = -1;
    int shift = 0;
    const FrameCell* cells = nullptr;
    values.clear();
    for (const int column : columns) {
      row[0] = column;
      if (std::exchange(key, column / lattice.side) != column / lattice.side) {
        Index3 cell = row;
        const Block* block = grid_.block_at(level_, cell);
        cells = block == nullptr ? nullptr : cells_.at(block);
        shift = block == nullptr ? 0 : level_ - block->level;
      }
      values.push_back(
          cells == nullptr
              ? ambient
              : cells[lattice.place({row[0] >> shift, row[1] >> shift, row[2] >> shift})]);
    }
  }

 private:
  void show(const Block& block, FrameCell* cells) const {
    const int count = grid_.lattice.cells;
    const float* exposure = grid_.exposure(block);
    for (int place = 0; place < count; ++place) {
      cells[place] = frame_cell(grid_.sample_of(grid_.read(block, place)));
      if (exposure != nullptr) {
        cells[place][5] = exposure[exposure_row::peak * count + place];
        cells[place][6] = exposure[exposure_row::impulse * count + place];
      }
      // A covered cell has almost no weight, so a corner on a body's face shows the gas outside.
      if (grid_.body_walls.is_covered(block, place)) cells[place] = 0x1p-30F * cells[place];
    }
  }

  const Hierarchy& grid_;
  int level_;
  std::vector<std::vector<FrameCell>> values_;
  std::unordered_map<const Block*, const FrameCell*> cells_;
};

FrameCell blended(const Between& between, int axis, FrameCell lower, FrameCell upper) {
  if (between.cells[0].mirrored) lower[2 + axis] *= -1;
  if (between.cells[1].mirrored) upper[2 + axis] *= -1;
  return (1 - between.upper) * lower + between.upper * upper;
}

}  // namespace

std::array<std::vector<double>, 3> frame_edges(const GasSpec& spec, const BlockLattice& lattice) {
  GasSpec shown = spec;
  for (int& count : shown.elements) count <<= spec.refine ? 0 : frame_level(lattice);
  return {element_edges(shown, 0), element_edges(shown, 1),
          lattice.dimension == 3 ? element_edges(shown, 2) : std::vector{0.0}};
}

GasFrame frame_of_blocks(const Hierarchy& grid) {
  const BlockLattice& lattice = grid.lattice;
  const int level = frame_level(lattice);
  for (int finer = lattice.levels; finer > level; --finer) {
    const IndexedView<Block> own = grid.levels[finer].own();
    parallel_for(std::ssize(own), [&](std::int64_t n) {
      restrict_exposure(grid, grid.levels[finer - 1], grid.levels[finer], own[n]);
    });
  }
  GasFrame frame;
  frame.coordinates = frame_edges(grid.spec, lattice);
  std::array<std::vector<Between>, 3> edges;
  for (int k = 0; k < 3; ++k) edges[k] = locate_edges(lattice, level, k, frame.coordinates[k]);
  const std::int64_t rows_in_layer = std::ssize(edges[1]);
  const Share rows = even_share(rows_in_layer * std::ssize(edges[2]));
  const int last_axis = lattice.dimension - 1;
  std::vector<char> layers(lattice.cells_along(level, last_axis));
  for (std::int64_t row = rows.begin; row < rows.end; ++row) {
    for (const auto& cell : edges[last_axis][last_axis == 1 ? row : row / rows_in_layer].cells)
      layers[cell.index] = 1;
  }
  const FrameBlocks blocks(grid, level, layers);

  std::vector<int> columns;
  for (const Between& edge : edges[0])
    columns.insert(columns.end(), {edge.cells[0].index, edge.cells[1].index});
  const std::size_t count = (rows.end - rows.begin) * edges[0].size();
  for (auto* values : {&frame.pressure, &frame.density, &frame.temperature}) values->resize(count);
  frame.velocity.resize(count);
  for (auto* values : {&frame.peak_overpressure, &frame.positive_impulse})
    values->resize(grid.records_exposure ? count : 0);
  parallel_ranges(rows.end - rows.begin, 16, [&](std::int64_t begin, std::int64_t end) {
    std::vector<FrameCell> cells[4];
    for (std::int64_t row = begin; row < end; ++row) {
      const Between& y = edges[1][(rows.begin + row) % rows_in_layer];
      const Between& z = edges[2][(rows.begin + row) / rows_in_layer];
      for (int n = 0; n < 4; ++n)
        blocks.read_row({0, y.cells[n % 2].index, z.cells[n / 2].index}, columns, cells[n]);
      for (std::size_t x = 0; x < edges[0].size(); ++x) {
        const auto along = [&](int n) {
          return blended(edges[0][x], 0, cells[n][2 * x], cells[n][2 * x + 1]);
        };
        const FrameCell sum =
            blended(z, 2, blended(y, 1, along(0), along(1)), blended(y, 1, along(2), along(3)));
        const FrameCell gas = (1 / sum[7]) * sum;
        const std::size_t at = row * edges[0].size() + x;
        frame.pressure[at] = gas[0];
        frame.density[at] = gas[1];
        frame.temperature[at] =
            static_cast<float>(gas[0] / (gas[1] * grid.mixture.air.gas_constant));
        frame.velocity[at] = {gas[2], gas[3], gas[4]};
        if (!grid.records_exposure) continue;
        frame.peak_overpressure[at] = gas[5];
        frame.positive_impulse[at] = gas[6];
      }
    }
  });
  return frame;
}

}  // namespace shardwave

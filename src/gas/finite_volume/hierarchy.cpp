#include "gas/finite_volume/hierarchy.hpp"

#include "gas/common/ambient.hpp"

namespace shardwave {

Hierarchy::Hierarchy(const GasSpec& gas_spec, int dimension)
    : spec(gas_spec),
      lattice(spec, dimension),
      air(ambient_gas(spec)),
      gas{spec.gamma},
      single(spec.precision == Precision::float32),
      hot(!spec.charges.empty()),
      fields(hot ? most_fields : dimension + 2),
      kernels(dispatch<BlockKernels>(
          [&](auto isa) { return make_block_kernels<isa()>(dimension, single, hot); })),
      levels(lattice.levels + 1) {
  const auto middle = given_state(spec.ambient, "gas", 0.5 * (spec.box.min + spec.box.max));
  still = !has_formula(spec.ambient) && vector_part(middle) == Point{};
  ambient = conserved(middle);
  for (double& value : ambient.entry) value = single ? static_cast<float>(value) : value;
}

GasState<double, 3> Hierarchy::given_state(const GasStateSpec& state, const std::string& key,
                                           const Point& point) const {
  if (lattice.dimension == 3) return primitive_of<3>(state, key, air, point);
  const GasState<double, 2> flat = primitive_of<2>(state, key, air, point);
  return {flat[0], flat[1], flat[2], 0, flat[3]};
}

CellState Hierarchy::conserved(const GasState<double, 3>& primitive) const {
  const double density = air.density(primitive[0], primitive[4]);
  const Point velocity = vector_part(primitive);
  const double heat =
      hot ? gas.energy_of_air(density, primitive[0]) : air.energy_per_pressure * primitive[0];
  return {density, heat + density * dot(velocity, velocity) / 2, density * velocity[0],
          density * velocity[1], density * velocity[2]};
}

GasSample Hierarchy::sample_of(const CellState& cell) const {
  const double volume = 1 / cell[0];
  const Point velocity = volume * Point{cell[2], cell[3], cell[4]};
  const double energy = cell[1] - cell[0] * dot(velocity, velocity) / 2;
  const double share = std::clamp(cell[cell_field::products] * volume, 0.0, 1.0);
  const double pressure =
      hot ? max(gas.state(cell[0], volume, share, energy).pressure, 1e-3 * energy)
          : air.pressure(energy);
  return {pressure, cell[0], pressure * volume * air.inverse_gas_constant, velocity};
}

Block& Hierarchy::add(int level, const Index3& key, int owner) {
  Block& block = *(levels[level].by_code[code_of(key)] = std::make_unique<Block>());
  const IndexBox<3> cells = lattice.cells_of(level, key);
  block.level = level;
  block.key = key;
  block.size = cells.end - cells.begin;
  block.owner = owner;
  if (level > 0) {
    block.parent = levels[level - 1].find(halved(key));
    block.parent->children[octant_of(key)] = &block;
  }
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    for (int end = 0; end < 2; ++end) {
      const std::optional<Index3> beside = lattice.neighbor(level, key, axis, end);
      Block* other = block.next[axis][end] = beside ? levels[level].find(*beside) : nullptr;
      if (other != nullptr) other->next[axis][1 - end] = &block;
    }
  }
  return block;
}

void Hierarchy::remove(const Block& block) {
  for (int axis = 0; axis < lattice.dimension; ++axis) {
    for (int end = 0; end < 2; ++end) {
      if (Block* other = block.next[axis][end]) other->next[axis][1 - end] = nullptr;
    }
  }
  block.parent->children[octant_of(block.key)] = nullptr;
  levels[block.level].by_code.erase(code_of(block.key));
}

void Hierarchy::relist(int level) {
  Level& list = levels[level];
  std::vector<std::pair<BlockCode, Block*>> sorted;
  sorted.reserve(list.by_code.size());
  for (const auto& [code, block] : list.by_code) sorted.emplace_back(code, block.get());
  std::ranges::sort(sorted);
  list.blocks.clear();
  list.own.clear();
  const int rank = rank_index();
  for (const auto& [code, block] : sorted) {
    list.blocks.push_back(block);
    if (block->owner == rank) list.own.push_back(block);
  }
  ++list.edition;
}

void Hierarchy::allocate(Block& block) const {
  block.state.resize(state_bytes());
  with_number([&](auto number) {
    using Number = decltype(number);
    for (int f = 0; f < fields; ++f)
      std::fill_n(numbers<Number>(block.state) + f * lattice.cells, lattice.cells,
                  static_cast<Number>(ambient[f]));
  });
  if (records_exposure) allocate_exposure(block);
}

void Hierarchy::allocate_exposure(Block& block) const {
  block.exposure.assign(std::size_t{exposure_row::count} * lattice.cells, 0);
  std::fill_n(&block.exposure[std::size_t{exposure_row::ambient_pressure} * lattice.cells],
              lattice.cells, static_cast<float>(sample_of(ambient).pressure));
}

const Block* Hierarchy::block_at(int level, Index3& cell) const {
  for (; level >= 0; --level, cell = halved(cell)) {
    const Block* block =
        levels[level].find(make_vec<3>([&](int k) { return cell[k] / lattice.side; }));
    if (block != nullptr) return block;
  }
  return nullptr;
}

void Hierarchy::share_tallies(int level) {
  if (rank_count() == 1) return;
  std::vector<Tally> own;
  own.reserve(levels[level].own.size());
  for (const Block* block : levels[level].own) own.push_back(block->tally);
  const auto all = deliver<Tally>([&](int /*rank*/) { return std::span(own); });
  std::vector<std::size_t> taken(all.size());
  for (Block* block : levels[level].blocks) block->tally = all[block->owner][taken[block->owner]++];
}

std::int64_t Hierarchy::count_blocks() const {
  std::int64_t count = 0;
  for (const Level& level : levels) count += std::ssize(level.blocks);
  return count;
}

}  // namespace shardwave

#include "gas/finite_volume/flux_registers.hpp"

#include "exec/loops.hpp"
#include "gas/finite_volume/positivity_repair.hpp"

namespace shardwave {
namespace {

/// Calls visit(number, index in the fine block) for the first fine cell on each coarse cell's face.
template <class Visit>
void for_each_coarse_face(const BlockLattice& lattice, int axis, const Visit& visit) {
  int number = 0;
  for (int row = 0; row < lattice.plane; row += 2 * lattice.side) {
    for (int lane = row; lane < row + lattice.side; lane += 2)
      visit(number++, lattice.cell_in_plane(axis, 0, lane));
  }
}

/// The index, in the coarse block, of the cell that lies across a register from a fine cell.
Index3 coarse_cell(const BlockLattice& lattice, const FluxRegister& face, const Block& fine_block,
                   const Index3& fine) {
  Index3 cell =
      make_vec<3>([&](int k) { return (fine_block.key[k] % 2 * lattice.side + fine[k]) / 2; });
  cell[face.axis] = face.face + face.end - 1;
  return cell;
}

}  // namespace

FluxRegisters::FluxRegisters(Hierarchy& grid, int level)
    : grid_(grid),
      coarse_(grid.levels[level]),
      fine_(grid.levels[level + 1]),
      length_(grid.fields * grid.lattice.plane >> (grid.lattice.dimension - 1)) {}

void FluxRegisters::begin() {
  const BlockLattice& lattice = grid_.lattice;
  const int rank = rank_index();
  registers_.clear();
  for (Block& coarse : coarse_.blocks()) coarse.inner_registers = {};
  for (Block& fine : fine_.blocks()) {
    fine.outer_registers.begin = static_cast<int>(registers_.size());
    Block& parent = coarse_.table[fine.parent];
    for (int axis = 0; axis < lattice.dimension; ++axis) {
      for (int end = 0; end < 2; ++end) {
        if (fine.next[axis][end] != no_block) continue;
        const auto beside = lattice.neighbor(fine.level, fine.key, axis, end);
        if (!beside) continue;
        Block* coarse =
            halved(*beside) == parent.key ? &parent : coarse_.block(parent.next[axis][end]);
        if (coarse == nullptr || (coarse->owner != rank && fine.owner != rank)) continue;
        const int face = ((*beside)[axis] % 2 + 1 - end) * lattice.side / 2;
        registers_.push_back({fine.id, coarse->id, axis, end, std::min(face, coarse->size[axis])});
        ++coarse->inner_registers.end;
      }
    }
    fine.outer_registers.end = static_cast<int>(registers_.size());
  }
  // A counting sort groups the registers by coarse block.
  int first = 0;
  for (Block& coarse : coarse_.blocks()) {
    const int count = coarse.inner_registers.end;
    coarse.inner_registers = {first, first};
    first += count;
  }
  by_coarse_.resize(registers_.size());
  for (int index = 0; index < std::ssize(registers_); ++index)
    by_coarse_[coarse_.table[registers_[index].coarse].inner_registers.end++] = index;

  fine_fluxes_.resize(std::max(fine_fluxes_.size(), length_ * registers_.size()));
  coarse_fluxes_.resize(fine_fluxes_.size());
  // The coarse fluxes need no clearing, since the coarse level's one step overwrites them.
  parallel_for_each(std::ssize(registers_),
                    [&](int index) { std::fill_n(&fine_fluxes_[length_ * index], length_, 0); });
}

bool FluxRegisters::has_register(const Block& block, int axis) const {
  if (&grid_.levels[block.level] == &fine_) {
    return std::ranges::count(block.outer_registers.of(registers_.data()), axis,
                              &FluxRegister::axis) > 0;
  }
  return std::ranges::any_of(block.inner_registers.of(by_coarse_.data()),
                             [&](int index) { return registers_[index].axis == axis; });
}

void FluxRegisters::add_fluxes(const Block& block, int axis, double dt, const std::byte* fluxes) {
  grid_.with_number([&](auto number) {
    const auto* planes = numbers_at<decltype(number)>(fluxes);
    if (&grid_.levels[block.level] == &fine_) {
      for (int index = block.outer_registers.begin; index < block.outer_registers.end; ++index) {
        if (registers_[index].axis == axis) add_fine_fluxes(index, dt, planes);
      }
      return;
    }
    for (const int index : block.inner_registers.of(by_coarse_.data())) {
      if (registers_[index].axis == axis) set_coarse_fluxes(index, dt, planes);
    }
  });
}

template <class Number>
void FluxRegisters::add_fine_fluxes(int index, double dt, const Number* planes) {
  const BlockLattice& lattice = grid_.lattice;
  const FluxRegister& face = registers_[index];
  const int fields = grid_.fields;
  const int pitch = plane_pitch(lattice.dimension);
  // In 2D a coarse face has two fine ones, and each is counted twice.
  const int row = lattice.dimension == 3 ? lattice.side : 0;
  double* sums = &fine_fluxes_[length_ * index];
  for_each_coarse_face(lattice, face.axis, [&](int number, const Index3& fine) {
    const Number* at = planes + 2 * face.end * fields * pitch + lattice.lane_of(face.axis, fine);
    for (int f = 0; f < fields; ++f, at += pitch)
      sums[number * fields + f] += dt / 4 * ((at[0] + at[1]) + (at[row] + at[row + 1]));
  });
}

template <class Number>
void FluxRegisters::set_coarse_fluxes(int index, double dt, const Number* planes) {
  const BlockLattice& lattice = grid_.lattice;
  const FluxRegister& face = registers_[index];
  const int fields = grid_.fields;
  const int pitch = plane_pitch(lattice.dimension);
  const int plane = face.face == 0                                            ? 0
                    : face.face == coarse_.table[face.coarse].size[face.axis] ? 2
                                                                              : 1;
  double* sums = &coarse_fluxes_[length_ * index];
  for_each_coarse_face(lattice, face.axis, [&](int number, const Index3& fine) {
    const Index3 cell = coarse_cell(lattice, face, fine_.table[face.fine], fine);
    const Number* at = planes + plane * fields * pitch + lattice.lane_of(face.axis, cell);
    for (int f = 0; f < fields; ++f) sums[number * fields + f] = dt * at[f * pitch];
  });
}

bool FluxRegisters::correct_cells(int index) const {
  const BlockLattice& lattice = grid_.lattice;
  const FluxRegister& face = registers_[index];
  const Block& fine_block = fine_.table[face.fine];
  const Block& coarse_block = coarse_.table[face.coarse];
  const double scale = (2 * face.end - 1) / lattice.width(coarse_block.level, face.axis);
  bool positive = true;
  for_each_coarse_face(lattice, face.axis, [&](int number, const Index3& fine) {
    if (!IndexBox<3>{{}, fine_block.size}.contains(fine)) return;
    const int place = lattice.place(coarse_cell(lattice, face, fine_block, fine));
    const int first = number * grid_.fields;
    const CellState difference = grid_.load_cell(&fine_fluxes_[length_ * index + first], 1) -
                                 grid_.load_cell(&coarse_fluxes_[length_ * index + first], 1);
    const CellState state = grid_.read(coarse_block, place) + scale * difference;
    grid_.write(coarse_block, place, state);
    positive = positive && grid_.is_positive(state);
  });
  return positive;
}

/// Both ranks list the registers that they share in the same order.
void FluxRegisters::send_fine_fluxes() {
  const int rank = rank_index();
  std::vector<std::vector<double>> outgoing(rank_count());
  for (std::size_t index = 0; index < registers_.size(); ++index) {
    const int to = coarse_.table[registers_[index].coarse].owner;
    if (to != rank)
      append_list(outgoing[to], std::span(fine_fluxes_).subspan(length_ * index, length_));
  }
  const auto incoming = send_to_ranks(outgoing);
  std::vector<std::size_t> taken(incoming.size());
  for (std::size_t index = 0; index < registers_.size(); ++index) {
    const int from = fine_.table[registers_[index].fine].owner;
    if (from != rank)
      std::copy_n(&incoming[from][length_ * taken[from]++], length_,
                  &fine_fluxes_[length_ * index]);
  }
}

void FluxRegisters::correct() {
  if (rank_count() > 1) send_fine_fluxes();
  std::vector<BlockId> ids;
  for (const Block& block : coarse_.own()) {
    if (!block.inner_registers.empty()) ids.push_back(block.id);
  }
  parallel_for(std::ssize(ids), [&](std::int64_t n) {
    Block& block = coarse_.table[ids[n]];
    bool positive = true;
    for (const int index : block.inner_registers.of(by_coarse_.data()))
      positive = correct_cells(index) && positive;
    if (!positive) repair_positivity(grid_, block);
  });
}

}  // namespace shardwave

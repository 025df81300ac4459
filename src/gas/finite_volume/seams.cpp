#include "gas/finite_volume/seams.hpp"

#include "exec/loops.hpp"
#include "gas/finite_volume/positivity_repair.hpp"

namespace shardwave {
namespace {

/// Calls visit(number, index in the fine block) for the first fine cell on each coarse cell's face.
template <class Visit>
void for_each_coarse_face(const BlockLattice& lattice, const Seam& seam, const Visit& visit) {
  int number = 0;
  for (int row = 0; row < lattice.plane; row += 2 * lattice.side) {
    for (int lane = row; lane < row + lattice.side; lane += 2)
      visit(number++, lattice.cell_in_plane(seam.axis, 0, lane));
  }
}

/// The coarse cell beside the seam there, in its block.
Index3 coarse_cell(const BlockLattice& lattice, const Seam& seam, const Index3& fine) {
  Index3 cell =
      make_vec<3>([&](int k) { return (seam.fine->key[k] % 2 * lattice.side + fine[k]) / 2; });
  cell[seam.axis] = seam.face + seam.end - 1;
  return cell;
}

/// Returns whether the cells stay positive.
bool correct_cells(const Hierarchy& grid, const Seam& seam) {
  const BlockLattice& lattice = grid.lattice;
  const double scale = (2 * seam.end - 1) / lattice.width(seam.coarse->level, seam.axis);
  bool positive = true;
  for_each_coarse_face(lattice, seam, [&](int number, const Index3& fine) {
    if (!IndexBox<3>{{}, seam.fine->size}.contains(fine)) return;
    const int place = lattice.place(coarse_cell(lattice, seam, fine));
    CellState state = grid.read(seam.coarse->state, place);
    for (int f = 0; f < grid.fields; ++f) {
      const int at = number * most_fields + f;
      state[f] += scale * ((*seam.fine_fluxes)[at] - (*seam.coarse_fluxes)[at]);
    }
    grid.write(seam.coarse->state, place, state);
    positive = positive && is_positive(grid, state);
  });
  return positive;
}

}  // namespace

void Seams::begin(Hierarchy& grid, int level) {
  const BlockLattice& lattice = grid.lattice;
  const int rank = rank_index();
  seams_.clear();
  for (Block* block : grid.levels[level].own) block->inner_seams.clear();
  for (Block* fine : grid.levels[level + 1].blocks) {
    fine->outer_seams.clear();
    for (int axis = 0; axis < lattice.dimension; ++axis) {
      for (int end = 0; end < 2; ++end) {
        if (fine->next[axis][end] != nullptr) continue;
        const auto beside = lattice.neighbor(level + 1, fine->key, axis, end);
        if (!beside) continue;
        Block* coarse =
            halved(*beside) == fine->parent->key ? fine->parent : fine->parent->next[axis][end];
        if (coarse == nullptr || (coarse->owner != rank && fine->owner != rank)) continue;
        const int face = ((*beside)[axis] % 2 + 1 - end) * lattice.side / 2;
        seams_.push_back({fine, coarse, axis, end, std::min(face, coarse->size[axis])});
      }
    }
  }
  sums_.resize(std::max(sums_.size(), 2 * seams_.size()));
  parallel_for_each(2 * std::ssize(seams_), [&](int n) { sums_[n].fill(0); });
  auto sum = sums_.begin();
  for (Seam& seam : seams_) {
    seam.fine_fluxes = &*sum++;
    seam.coarse_fluxes = &*sum++;
    if (seam.fine->owner == rank) seam.fine->outer_seams.push_back(&seam);
    if (seam.coarse->owner == rank) seam.coarse->inner_seams.push_back(&seam);
  }
}

void Seams::add_fluxes(const Hierarchy& grid, const Block& block, int axis, double dt,
                       const std::byte* fluxes) {
  const BlockLattice& lattice = grid.lattice;
  const int pitch = plane_pitch(lattice.dimension);
  const int row = lattice.dimension == 3 ? lattice.side : 0;
  grid.with_number([&](auto type) {
    const auto plane = [&](int index) {
      return reinterpret_cast<const decltype(type)*>(fluxes) + index * grid.fields * pitch;
    };
    for (const Seam* seam : block.outer_seams) {
      if (seam->axis != axis) continue;
      for_each_coarse_face(lattice, *seam, [&](int number, const Index3& fine) {
        const auto* at = plane(2 * seam->end) + lattice.lane_of(axis, fine);
        for (int f = 0; f < grid.fields; ++f, at += pitch)
          (*seam->fine_fluxes)[number * most_fields + f] +=
              dt / 4 * ((at[0] + at[1]) + (at[row] + at[row + 1]));
      });
    }
    for (const Seam* seam : block.inner_seams) {
      if (seam->axis != axis) continue;
      const auto* face = plane(seam->face == 0 ? 0 : seam->face == block.size[axis] ? 2 : 1);
      for_each_coarse_face(lattice, *seam, [&](int number, const Index3& fine) {
        const auto* at = face + lattice.lane_of(axis, coarse_cell(lattice, *seam, fine));
        for (int f = 0; f < grid.fields; ++f)
          (*seam->coarse_fluxes)[number * most_fields + f] = dt * at[f * pitch];
      });
    }
  });
}

void Seams::correct(Hierarchy& grid) {
  const int rank = rank_index();
  if (rank_count() > 1) {
    std::vector<std::vector<Seam::Fluxes>> outgoing(rank_count());
    for (const Seam& seam : seams_) {
      if (seam.coarse->owner != rank) outgoing[seam.coarse->owner].push_back(*seam.fine_fluxes);
    }
    const auto incoming = send_to_ranks(outgoing);
    std::vector<std::size_t> taken(incoming.size());
    for (const Seam& seam : seams_) {
      const int from = seam.fine->owner;
      if (from != rank) *seam.fine_fluxes = incoming[from][taken[from]++];
    }
  }
  std::vector<Block*> blocks;
  for (const Seam& seam : seams_) {
    if (seam.coarse->owner == rank && seam.coarse->inner_seams[0] == &seam)
      blocks.push_back(seam.coarse);
  }
  parallel_for(std::ssize(blocks), [&](std::int64_t n) {
    bool positive = true;
    for (const Seam* seam : blocks[n]->inner_seams)
      positive = correct_cells(grid, *seam) && positive;
    if (!positive) repair_positivity(grid, *blocks[n]);
  });
}

}  // namespace shardwave

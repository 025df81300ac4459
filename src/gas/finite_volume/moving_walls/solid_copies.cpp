#include "gas/finite_volume/moving_walls/solid_copies.hpp"

#include <numeric>
#include <utility>

#include "gas/finite_volume/moving_walls/block_cutter.hpp"

namespace shardwave {

int owner_of_cell(const Hierarchy& grid, const Index3& cell) {
  const Block* base = grid.levels[0].find(
      make_vec<3>([&](int k) { return cell[k] / grid.lattice.side >> grid.lattice.levels; }));
  return base == nullptr ? -1 : base->owner;
}

void for_blocks_near(const BlockLattice& lattice, const SolidCell& solid, double margin,
                     const std::function<void(const Point&, const IndexBox<3>&)>& visit) {
  const IndexBox<3> near = centers_near(lattice, reach_of(lattice, solid), margin);
  const auto counts = make_vec<3>([&](int k) { return lattice.cells_along(lattice.levels, k); });
  IndexBox<3> images{{}, {1, 1, 1}};
  for (int k = 0; k < lattice.dimension; ++k) {
    const auto turn = [&](int cell) {
      return static_cast<int>(std::floor(1.0 * cell / counts[k]));
    };
    if (lattice.periodic(k))
      images = images.slice(k, turn(near.begin[k]), turn(near.end[k] - 1) + 1);
  }
  images.for_each([&](const Index3& image) {
    const auto back = make_vec<3>([&](int k) { return image[k] * counts[k]; });
    const IndexBox<3> cells = overlap<3>({near.begin - back, near.end - back}, {{}, counts});
    if (cells.empty()) return;
    visit(make_vec<3>([&](int k) { return -image[k] * (lattice.box.max[k] - lattice.box.min[k]); }),
          {make_vec<3>([&](int k) { return cells.begin[k] / lattice.side; }),
           make_vec<3>([&](int k) { return (cells.end[k] - 1) / lattice.side + 1; })});
  });
}

SolidCopies::SolidCopies(const Hierarchy& grid, std::span<const SolidCell> own)
    : own_count_(own.size()) {
  const int rank = rank_index();
  std::vector<std::vector<SolidCell>> outgoing(rank_count());
  std::vector<std::vector<int>> sources(rank_count());
  outgoing[rank].reserve(own.size());
  IndexBox<3> last_keys;
  std::vector<int> ranks{rank};
  for (int n = 0; n < std::ssize(own); ++n) {
    for_blocks_near(grid.lattice, own[n], margin, [&](const Point& shift, const IndexBox<3>& keys) {
      if (rank_count() > 1 && keys != last_keys) {
        last_keys = keys;
        ranks.clear();
        keys.for_each([&](const Index3& key) {
          const int owner = owner_of_cell(grid, grid.lattice.side * key);
          if (owner >= 0 && std::ranges::count(ranks, owner) == 0) ranks.push_back(owner);
        });
      }
      for (const int to : ranks) {
        SolidCell& copy = outgoing[to].emplace_back(own[n]);
        for (Point* point : {&copy.center, &copy.bounds.min, &copy.bounds.max}) *point += shift;
        sources[to].push_back(n);
      }
    });
  }
  cells_ = std::exchange(outgoing[rank], {});
  sources_ = std::exchange(sources[rank], {});
  std::vector<std::vector<int>> copies;
  for (const std::vector<SolidCell>& arrived : send_to_ranks(outgoing)) {
    copies.emplace_back(arrived.size());
    std::iota(copies.back().begin(), copies.back().end(), static_cast<int>(cells_.size()));
    cells_.insert(cells_.end(), arrived.begin(), arrived.end());
  }
  are_the_cells_ = rank_count() == 1 && sources_.size() == own.size() &&
                   std::ranges::adjacent_find(sources_) == sources_.end();
  halo_ = Halo(std::move(sources), std::move(copies));
}

}  // namespace shardwave

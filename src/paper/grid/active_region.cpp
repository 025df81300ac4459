#include "paper/grid/active_region.hpp"

#include <algorithm>

#include "paper/grid/grid_archive.hpp"

namespace shardwave {
namespace {

/// A tile integrates one more element on each side.
constexpr int tile_overlap = 2;

/// Less work than this, in elements, is not worth waking a thread for.
constexpr double least_share = 400;

template <int D>
double layer_cost(const IndexBox<D>& box) {
  const double row = round_up(box.extent(0) + tile_overlap, max_lanes);
  return D == 2 ? row : row * (box.extent(1) + tile_overlap);
}

/// In 3D, cuts bands along y so that a tile's layers stay in cache.
template <int D>
std::vector<IndexBox<D>> cut_for_cache(const std::vector<IndexBox<D>>& bands) {
  if (D == 2) return bands;

  std::vector<IndexBox<D>> tiles;
  for (const IndexBox<D>& band : bands) {
    const int count = (band.extent(1) + max_tile_rows - 1) / max_tile_rows;
    const auto cut = [&](int k) { return band.begin[1] + k * band.extent(1) / count; };
    for (int k = 0; k < count; ++k) tiles.push_back(band.slice(1, cut(k), cut(k + 1)));
  }
  return tiles;
}

/// Lays the tiles end to end and cuts them, between layers, into equal shares.
template <int D>
void deal_tiles(const std::vector<IndexBox<D>>& tiles,
                std::vector<std::vector<IndexBox<D>>>& shares) {
  double total = 0;
  for (const auto& tile : tiles) total += layer_cost(tile) * (tile.extent(D - 1) + tile_overlap);
  const double quota = max(total / shares.size(), least_share);
  double done = 0;
  for (const IndexBox<D>& tile : tiles) {
    const double cost = layer_cost(tile);
    done += cost * tile_overlap / 2;
    std::size_t previous = shares.size();
    for (int layer = tile.begin[D - 1]; layer < tile.end[D - 1]; ++layer, done += cost) {
      const auto share = static_cast<std::size_t>((done + cost / 2) / quota);
      if (share != previous) shares[share].push_back(tile.slice(D - 1, layer, layer));
      ++shares[share].back().end[D - 1];
      previous = share;
    }
    done += cost * tile_overlap / 2;
  }
}

}  // namespace

template <int D>
ActiveRegion<D>::ActiveRegion(const GasGrid<D>& grid)
    : grid_(grid), layers_(grid.size[D - 1]), disturbed_(grid.size[D - 1]) {}

template <int D>
void ActiveRegion<D>::wake(const IndexBox<D>& disturbed) {
  for (int layer = disturbed.begin[D - 1]; layer < disturbed.end[D - 1]; ++layer) {
    const IndexBox<D> known = disturbed_[layer];
    disturbed_[layer].include(disturbed.slice(D - 1, layer, layer + 1));
    if (disturbed_[layer] == known) continue;
    IndexBox<D> reach = grid_.grown(disturbed_[layer], ghost_depth, D - 1);
    reach = reach.slice(0, reach.begin[0] / max_lanes * max_lanes,
                        std::min(round_up(reach.end[0], max_lanes), grid_.size[0]));
    reach = grid_.grown(reach, 0, 1);
    for (int offset = -ghost_depth; offset <= ghost_depth; ++offset) {
      const int other = grid_.axes[D - 1].image(layer + offset);
      const IndexBox<D> old = layers_[other];
      bounds_.include(reach.slice(D - 1, other, other + 1));
      layers_[other].include(overlap(reach.slice(D - 1, other, other + 1), grid_.own));
      if (layers_[other] != old && !shares_cover_grid_) shares_.clear();
    }
  }
}

template <int D>
void ActiveRegion<D>::agree() {
  if (rank_count() == 1) return;
  std::vector<int> ends;
  for (const IndexBox<D>& layer : disturbed_) {
    for (int k = 0; k < D; ++k) ends.insert(ends.end(), {-layer.begin[k], layer.end[k]});
  }
  raise_over_ranks(ends);
  for (const int* next = ends.data(); next != ends.data() + ends.size(); next += 2 * D) {
    wake({make_vec<D>([&](int k) { return -next[2 * k]; }),
          make_vec<D>([&](int k) { return next[2 * k + 1]; })});
  }
}

template <int D>
void ActiveRegion<D>::serialize(const Archive& archive) {
  agree();
  std::vector<IndexBox<D>> disturbed = disturbed_;
  serialize_boxes<D>(archive, "disturbed", disturbed);
  for (const IndexBox<D>& layer : disturbed) wake(overlap(layer, grid_.all()));
}

/// Joins layers until the still gas taken in would cost more than starting another tile.
template <int D>
std::vector<IndexBox<D>> ActiveRegion<D>::bands() const {
  std::vector<IndexBox<D>> result;
  double needed = 0;
  for (const IndexBox<D>& layer : layers_) {
    if (layer.empty()) continue;
    needed += layer_cost(layer);
    if (!result.empty() && result.back().end[D - 1] == layer.begin[D - 1]) {
      IndexBox<D> joined = result.back();
      joined.include(layer);
      if (layer_cost(joined) * (joined.extent(D - 1) - tile_overlap) <= needed) {
        result.back() = joined;
        continue;
      }
    }
    result.push_back(layer);
    needed = layer_cost(layer);
  }
  return result;
}

template <int D>
const std::vector<std::vector<IndexBox<D>>>& ActiveRegion<D>::shares(int count, bool whole_grid) {
  if (static_cast<int>(shares_.size()) != count || whole_grid != shares_cover_grid_) {
    shares_.assign(count, {});
    shares_cover_grid_ = whole_grid;
    deal_tiles(cut_for_cache(whole_grid && !grid_.own.empty() ? std::vector{grid_.own} : bands()),
               shares_);
  }
  return shares_;
}

template class ActiveRegion<2>;
template class ActiveRegion<3>;

}  // namespace shardwave

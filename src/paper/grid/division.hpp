/// The grid's division among the ranks, and the exchange of the points along the cuts.
#pragma once

#include <vector>

#include "paper/grid/gas_grid.hpp"
#include "parallel/ranks.hpp"

namespace shardwave {

/// The element corners that fall to this rank: the lower ones of its points, and those on the
/// upper boundaries of the grid.
template <int D>
IndexBox<D> own_corners(const GasGrid<D>& grid) {
  IndexBox<D> corners = grid.own;
  for (int k = 0; k < D; ++k) corners.end[k] += corners.end[k] == grid.size[k] ? 1 : 0;
  return corners;
}

/// Collective: the box around every rank's box.
template <int D>
IndexBox<D> join_over_ranks(const IndexBox<D>& own) {
  IndexBox<D> joined;
  for (const IndexBox<D>& box : gather_from_ranks(own)) joined.include(box);
  return joined;
}

/// Collective: for the part of `region` within `ghost_depth` of this rank's box, calls
/// read(row, length, values) on what the owner's write(row, length, values) gave. Each point takes
/// `width` values. A ghost beyond a boundary belongs to the rank next to it.
template <class Value, int D, class Write, class Read>
void exchange_rows(const GasGrid<D>& grid, const IndexBox<D>& region, int width, const Write& write,
                   const Read& read) {
  if (rank_count() == 1) return;
  const auto passing = [&](int from, int to) {
    return overlap(overlap(region, grid.with_ghosts(grid.boxes[from])),
                   grid.boxes[to].padded(ghost_depth));
  };
  const auto each_row = [&](const IndexBox<D>& box, Value* values, const auto& visit) {
    box.for_each_row([&](const GridIndex<D>& row) {
      visit(row, box.extent(0), values);
      values += width * box.extent(0);
    });
  };
  std::vector<std::vector<Value>> outgoing;
  std::vector<std::vector<Value>> incoming;
  std::vector<Parcel> parcels;
  for (const int rank : grid.neighbours) {
    const IndexBox<D> sent = passing(rank_index(), rank);
    each_row(sent, outgoing.emplace_back(width * sent.count()).data(), write);
    incoming.emplace_back(width * passing(rank, rank_index()).count());
    parcels.push_back({rank, std::as_bytes(std::span(outgoing.back())),
                       std::as_writable_bytes(std::span(incoming.back()))});
  }
  trade(parcels);
  for (std::size_t k = 0; k < parcels.size(); ++k) {
    each_row(passing(parcels[k].rank, rank_index()), incoming[k].data(), read);
  }
}

/// Exchanges `count` fields of an array, from `first` on.
template <int D, class Stored>
void exchange_fields(const GasGrid<D>& grid, const IndexBox<D>& region,
                     const GridView<D, Stored>& array, int first, int count) {
  exchange_rows<Stored>(
      grid, region, count,
      [&](const GridIndex<D>& row, int length, Stored* values) {
        for (int f = 0; f < count; ++f) {
          std::copy_n(array.at(row, first + f), length, values + f * length);
        }
      },
      [&](const GridIndex<D>& row, int length, const Stored* values) {
        for (int f = 0; f < count; ++f) {
          std::copy_n(values + f * length, length, array.at(row, first + f));
        }
      });
}

/// Exchanges the value that `at(point)` refers to.
template <int D, class At>
void exchange_points(const GasGrid<D>& grid, const IndexBox<D>& region, const At& at) {
  using Value = std::decay_t<decltype(at(GridIndex<D>{}))>;
  exchange_rows<Value>(
      grid, region, 1,
      [&](const GridIndex<D>& row, int length, Value* values) {
        for (int x = 0; x < length; ++x) values[x] = at(shifted(row, 0, x));
      },
      [&](const GridIndex<D>& row, int length, const Value* values) {
        for (int x = 0; x < length; ++x) at(shifted(row, 0, x)) = values[x];
      });
}

}  // namespace shardwave

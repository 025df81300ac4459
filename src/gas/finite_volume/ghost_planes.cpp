#include "gas/finite_volume/ghost_planes.hpp"

#include <cstring>
#include <map>

#include "exec/loops.hpp"
#include "gas/finite_volume/level_transfer.hpp"

namespace shardwave {

bool GhostPlanes::ends_run(const Block& block, int end) const {
  // A run of this many blocks spends little on its ends, and still leaves work for every thread.
  constexpr int longest_run = 16;
  const Block* other = grid_.next(block, axis_, end);
  return other == nullptr || other->owner != block.owner ||
         boundaries_.touches(block, axis_, end) || (block.key[axis_] + end) % longest_run == 0;
}

auto GhostPlanes::tasks_for(const Block& block, int end) const -> std::vector<Task> {
  const BlockLattice& lattice = grid_.lattice;
  const int first = lattice.side * block.key[axis_] + (end == 0 ? -2 : block.size[axis_]);
  std::vector<Task> tasks;
  for (std::size_t plane = 0; plane < 2; ++plane) {
    const BlockLattice::Image image = lattice.image(level_, axis_, first + static_cast<int>(plane));
    Index3 key = block.key;
    key[axis_] = image.index / lattice.side;
    const Block* source = key == block.key ? &block : grid_.levels[level_].find(key);
    if (source == nullptr && level_ > 0) source = grid_.levels[level_ - 1].find(halved(key));
    // A finer level has an even number of cells, so its two ghosts share a coarse one.
    const bool both = (source != nullptr && source->level < level_) ||
                      (plane == 0 && image.beyond >= 0 && end == 1);
    tasks.push_back({source == nullptr ? no_block : source->id,
                     source == nullptr ? level_ : source->level, block.key, image, both ? 2 : 1,
                     plane});
    if (both) break;
  }
  return tasks;
}

GhostPlanes::GhostPlanes(const Hierarchy& grid, const BoundaryGhosts& boundaries, int level,
                         int axis)
    : grid_(grid), boundaries_(boundaries), level_(level), axis_(axis), revisions_(revisions()) {
  const int rank = rank_index();
  std::map<int, std::vector<Task>> outgoing;
  std::map<int, std::vector<std::size_t>> incoming;
  for (const Block& first : grid.levels[level].blocks()) {
    if (!ends_run(first, 0)) continue;
    Run run{sequence_.size(), 1};
    const Block* last = &first;
    for (;; ++run.count, last = grid.next(*last, axis, 1)) {
      if (first.owner == rank) sequence_.push_back(last->id);
      if (ends_run(*last, 1)) break;
    }
    for (int end = 0; end < 2; ++end) {
      for (Task task : tasks_for(end == 0 ? first : *last, end)) {
        const Block* source = grid.levels[task.source_level].block(task.source);
        const int maker = source == nullptr ? first.owner : source->owner;
        task.plane += 4 * runs_.size() + 2UL * end;
        if (maker == rank) (first.owner == rank ? tasks_ : outgoing[first.owner]).push_back(task);
        for (int n = 0; maker != rank && first.owner == rank && n < task.count; ++n)
          incoming[maker].push_back(task.plane + n);
      }
    }
    if (first.owner == rank) runs_.push_back(run);
  }
  sent_end_ = 4 * runs_.size();
  for (int other = 0; other < rank_count(); ++other) {
    if (!outgoing.contains(other) && !incoming.contains(other)) continue;
    Trade& trade = trades_.emplace_back(Trade{other, sent_end_, 0, std::move(incoming[other])});
    for (Task task : outgoing[other]) {
      task.plane = sent_end_ + trade.sent;
      trade.sent += task.count;
      tasks_.push_back(task);
    }
    sent_end_ += trade.sent;
    received_ += trade.received.size();
  }
}

void GhostPlanes::perform(const Task& task, double progress, std::byte* out) const {
  const BlockLattice& lattice = grid_.lattice;
  const Level& level = grid_.levels[task.source_level];
  const Block* source = level.block(task.source);
  if (source != nullptr && source->level < level_) {
    return interpolate_planes(grid_, level, *source, task.key, axis_, task.image.index, task.count,
                              progress, out);
  }
  grid_.with_number([&](auto number) {
    using Number = decltype(number);
    const int pitch = plane_pitch(lattice.dimension);
    auto* plane = numbers_at<Number>(out);
    if (task.image.beyond >= 0) {
      for (int lane = 0; lane < lattice.plane; ++lane)
        grid_.store_cell(plane + lane, pitch,
                         boundaries_.ghost(source, axis_, task.image.beyond, lane));
    } else if (source == nullptr) {
      grid_.fill_with_ambient(out, pitch, lattice.plane);
    } else {
      // Copying in pieces of a constant length lets the compiler unroll the loop.
      constexpr int piece = std::min(block_side(3), 8);
      const int side = lattice.side;
      const int first = lattice.place(lattice.cell_in_plane(axis_, task.image.index, 0));
      const int stride = axis_ == 0 ? side : 1;
      const int row_stride = axis_ == 2 ? side : lattice.plane;
      for (int f = 0; f < grid_.fields; ++f) {
        const Number* from = numbers_at<Number>(level.state(*source)) + f * lattice.cells + first;
        Number* to = plane + f * pitch;
        for (int lane = 0; lane < lattice.plane; lane += side, from += row_stride) {
          for (int part = 0; part < side; part += piece) {
#pragma GCC unroll 8
            for (int n = part; n < part + piece; ++n) to[lane + n] = from[n * stride];
          }
        }
      }
    }
    if (task.image.mirrored) {
      Number* normal = plane + (cell_field::momentum + axis_) * pitch;
      std::transform(normal, normal + lattice.plane, normal, std::negate());
    }
  });
  if (task.count == 2) std::memcpy(out + plane_bytes(), out, plane_bytes());
}

void GhostPlanes::fill(double progress, AlignedVector<std::byte>& planes) const {
  const std::size_t bytes = plane_bytes();
  planes.resize(std::max(planes.size(), (sent_end_ + received_) * bytes));
  parallel_ranges(std::ssize(tasks_), 8, [&](std::int64_t begin, std::int64_t end) {
    for (auto n = begin; n < end; ++n)
      perform(tasks_[n], progress, &planes[tasks_[n].plane * bytes]);
  });
  if (rank_count() == 1) return;
  std::vector<Parcel> parcels;
  std::size_t next = sent_end_;
  const std::span all(planes);
  for (const Trade& with : trades_) {
    parcels.push_back({with.rank, all.subspan(with.first_sent * bytes, with.sent * bytes),
                       all.subspan(next * bytes, with.received.size() * bytes)});
    next += with.received.size();
  }
  trade(parcels);
  next = sent_end_;
  for (const Trade& with : trades_) {
    for (const std::size_t plane : with.received)
      std::memcpy(&planes[plane * bytes], &planes[next++ * bytes], bytes);
  }
}

}  // namespace shardwave

/// Counts what a mesh file asks for. Ranges, sets of sets and instances let a few lines ask for
/// more than any memory holds.
#pragma once

#include <fmt/format.h>

#include "mesh/source.hpp"
#include "model/available_memory.hpp"
#include "text/limits.hpp"

namespace shardwave {

/// Each function throws InputError past its limit, so call it before allocating.
class MeshBudget {
 public:
  /// Checks that this many more nodes and elements would fit, without counting them yet.
  void expect_items(std::int64_t count, const FilePlace& place) const {
    // A lower bound on the memory of a node or an element: its position or node list, its index
    // entry and its share of a cell.
    constexpr double item_bytes = 130;
    constexpr double gibibyte = 1 << 30;
    if (count > input_limit::mesh_items - items_) {
      place.fail(fmt::format("this makes {} nodes and elements, and the limit is {}",
                             items_ + count, input_limit::mesh_items));
    }
    if (const double bytes = item_bytes * static_cast<double>(items_ + count); bytes > memory_) {
      place.fail(
          fmt::format("this makes {} nodes and elements, which need {:.3g} GiB of memory, and "
                      "there are {:.3g} GiB",
                      items_ + count, bytes / gibibyte, memory_ / gibibyte));
    }
  }

  void add_items(std::int64_t count, const FilePlace& place) {
    expect_items(count, place);
    items_ += count;
  }

  void add_set_members(std::int64_t count, const FilePlace& place) {
    const std::int64_t most = input_limit::set_members + input_limit::set_members_per_item * items_;
    members_ += count;
    if (members_ <= most) return;
    place.fail(fmt::format("the sets have more members than the limit of {} for this mesh", most));
  }

 private:
  double memory_ = available_memory();
  std::int64_t items_ = 0;
  std::int64_t members_ = 0;
};

}  // namespace shardwave

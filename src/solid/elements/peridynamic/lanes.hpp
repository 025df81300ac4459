/// How a kernel reaches a pack of nodes and their neighbours.
#pragma once

#include "solid/elements/peridynamic/kernels.hpp"

namespace shardwave {

/// Calls body(block, lane) for the first lane of each pack in the chunk.
template <class Real, class Body>
SHARDWAVE_INLINE void for_each_pack(const Chunk& chunk, const Body& body) {
  for (int block = chunk.first_block; block < chunk.end_block; ++block) {
#pragma GCC unroll 1
    for (int lane = 0; lane < block_size; lane += lanes<Real>) body(block, lane);
  }
}

template <class Real>
SHARDWAVE_INLINE NodeView<Real> pack_at(const NodeView<double>& array, std::ptrdiff_t node) {
  return {array.first + node, array.stride};
}

/// The `rows` rows of block_size values that one block or slot has to itself.
template <class Real, class Stored>
SHARDWAVE_INLINE NodeView<Real, Stored> rows_of(Stored* values, std::size_t rows, int owner,
                                                int lane) {
  return {values + rows * block_size * owner + lane, block_size};
}

/// Asks for components [first, end) of a node ahead of their use. A sweep reads more rows at once
/// than the processor can follow by itself.
template <class Stored>
SHARDWAVE_INLINE void prefetch(const NodeView<double, Stored>& array, std::ptrdiff_t node,
                               int first, int end) {
  constexpr int to_second_level = 2;
  for (int k = first; k < end; ++k)
    __builtin_prefetch(array.first + k * array.stride + node, 0, to_second_level);
}

/// The same for the furthest neighbours of the blocks to come: no earlier block has read them.
SHARDWAVE_INLINE void prefetch_frontier(const NodeView<double>& array, const SlotPointers& list,
                                        int block, int first, int end) {
  const int last = list.start[block + 1] - 1;
  if (last >= 0 && list.slots[last] >= 0)
    prefetch(array, list.slots[last] + 3 * block_size, first, end);
}

/// Shows components [first, end) of a slot's nodes as one pack: in place for a run, else a copy.
template <class Real, int first, int end>
class SlotAccess {
 public:
  /// `spare` holds the copy.
  using Spare = Vec<Real, end>;

  SHARDWAVE_INLINE SlotAccess(const NodeView<double>& array, const SlotPointers& list, int lane,
                              Spare& spare)
      : array_(array), list_(list), lane_(lane), copy_(reinterpret_cast<double*>(&spare)) {}

  SHARDWAVE_INLINE NodeView<Real> read(int slot) const {
    const Slot code = list_.slots[slot];
    if (code < 0) [[unlikely]] {
      for_each_copy(code, [](double& copy, const double& original) { copy = original; });
    }
    return view(code);
  }

  /// Lets `add` add to those components, through the view that it is given.
  template <class Add>
  SHARDWAVE_INLINE void add_to(int slot, const Add& add) const {
    const Slot code = list_.slots[slot];
    if (code < 0) [[unlikely]] {
      for_each_copy(code, [](double& copy, const double& /*original*/) { copy = 0; });
    }
    add(view(code));
    if (code < 0) [[unlikely]] {
      for_each_copy(code, [](const double& copy, double& original) { original += copy; });
    }
  }

 private:
  SHARDWAVE_INLINE NodeView<Real> view(Slot code) const {
    NodeView<Real> view =
        code >= 0 ? pack_at<Real>(array_, code + lane_) : NodeView<Real>{copy_, lanes<Real>};
    // Hides the view from the compiler, which would work out every row's address ahead and spill.
    asm volatile("" : "+r"(view.first), "+r"(view.stride));
    return view;
  }

  template <class Visit>
  SHARDWAVE_INLINE void for_each_copy(Slot code, const Visit& visit) const {
    const LaneNodes& nodes = list_.gathered[~code];
#pragma GCC unroll 1
    for (int component = first; component < end; ++component) {
      double* row = array_.first + component * array_.stride;
#pragma GCC unroll 1
      for (int k = 0; k < lanes<Real>; ++k) {
        visit(copy_[component * lanes<Real> + k], row[nodes[lane_ + k]]);
      }
    }
  }

  NodeView<double> array_;
  SlotPointers list_;
  int lane_;
  double* copy_;
};

/// Where a pack's own nodes are in its chunk's shadows.
template <class Real>
SHARDWAVE_INLINE NodeView<Real> own_shadow(const ShadowMemory& shadows, const Chunk& chunk,
                                           int block, int lane) {
  return pack_at<Real>(shadows.values,
                       shadows.own[chunk.index] + (block - chunk.first_block) * block_size + lane);
}

/// The sum of a pack's shadows, which are left at zero.
template <class Real, class Sum>
SHARDWAVE_INLINE Sum take_shadows(const ShadowMemory& shadows, int block, int lane) {
  constexpr int components = sizeof(Sum) / sizeof(Real);
  Sum sum = filled<Sum>(0);
  for (int k = shadows.start[block]; k < shadows.start[block + 1]; ++k) {
    prefetch(shadows.values, shadows.firsts[k] + 2 * block_size, 0, components);
    const NodeView<Real> shadow = pack_at<Real>(shadows.values, shadows.firsts[k] + lane);
    sum += shadow.template get<Sum>(0);
    shadow.set(0, filled<Sum>(0));
  }
  return sum;
}

}  // namespace shardwave

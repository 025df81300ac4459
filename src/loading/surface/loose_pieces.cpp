#include "loading/surface/loose_pieces.hpp"

#include <unordered_map>

#include "gas/finite_volume/moving_walls/drag.hpp"
#include "solid/fragments.hpp"

namespace shardwave {
namespace {

/// Collective. Gives each item the merged value of all items, on any rank, that have its key.
template <class Value, class Merge>
std::vector<Value> merged_by_key(std::span<const std::int64_t> keys, std::span<const Value> values,
                                 const Merge& merge) {
  struct Keyed {
    std::int64_t key;
    Value value;
  };
  const auto add = [&](std::unordered_map<std::int64_t, Value>& all, const Keyed& item) {
    const auto [entry, is_new] = all.try_emplace(item.key, item.value);
    if (!is_new) entry->second = merge(entry->second, item.value);
  };
  std::unordered_map<std::int64_t, Value> own;
  for (std::size_t n = 0; n < keys.size(); ++n) add(own, {keys[n], values[n]});
  if (rank_count() > 1) {
    std::vector<std::vector<Keyed>> lists(rank_count());
    for (const auto& [key, value] : own) lists[key % rank_count()].push_back({key, value});
    lists = send_to_ranks(lists);
    std::unordered_map<std::int64_t, Value> collected;
    for (const Keyed& item : concatenated(lists)) add(collected, item);
    for (std::vector<Keyed>& list : lists) {
      for (Keyed& item : list) item.value = collected.at(item.key);
    }
    for (const Keyed& item : exchange_items(lists)) own.at(item.key) = item.value;
  }
  std::vector<Value> found(keys.size());
  for (std::size_t n = 0; n < keys.size(); ++n) found[n] = own.at(keys[n]);
  return found;
}

}  // namespace

template <int D>
void LoosePieces<D>::find_small(const SolidSolver<D>& solid, std::span<const Body> bodies,
                                const BlockLattice& lattice) {
  const Nodes<D>& nodes = solid.nodes();
  const std::vector<std::int64_t> all_labels = label_nodes(solid);
  std::vector<int> members;
  std::vector<std::int64_t> labels;
  std::vector<Box> boxes;
  for (const int i : nodes.nodes_in({0, nodes.slots})) {
    if (bodies[nodes.body[i]].fixed) continue;
    const Point start = resized<3>(nodes.reference.template vec<D>(i));
    const auto half = filled<Point>(nodes.radius[i]);
    members.push_back(i);
    labels.push_back(all_labels[i]);
    boxes.push_back({start - half, start + half});
  }
  boxes = merged_by_key<Box>(labels, boxes, [](const Box& one, const Box& other) {
    return Box{make_vec<3>([&](int k) { return min(one.min[k], other.min[k]); }),
               make_vec<3>([&](int k) { return max(one.max[k], other.max[k]); })};
  });
  small_.clear();
  labels_.clear();
  for (std::size_t n = 0; n < members.size(); ++n) {
    bool small = true;
    for (int k = 0; k < D; ++k)
      small &= boxes[n].max[k] - boxes[n].min[k] < 0.9 * lattice.width(lattice.levels, k);
    if (!small) continue;
    small_.push_back(members[n]);
    labels_.push_back(labels[n]);
  }
}

template <int D>
std::vector<bool> LoosePieces<D>::find(const SolidSolver<D>& solid, std::span<const Body> bodies,
                                       const BlockLattice& lattice,
                                       std::span<const CellPose<D>> poses) {
  // A cell is crowded once its pieces' mean projected area is this share of its face. A thin pane
  // that spans the cell has a half.
  constexpr double crowded = 0.3;
  const Nodes<D>& nodes = solid.nodes();
  const std::pair<std::int64_t, int> now{solid.broken_links(), nodes.grouping};
  if (std::exchange(searched_at_, now) != now) find_small(solid, bodies, lattice);
  std::vector<double> shadows(small_.size());
  std::vector<std::int64_t> cells(small_.size());
  parallel_for_each(std::ssize(small_), [&](int n) {
    const int index = solid.surface().cell_at(small_[n]);
    const SolidCell cell = solid.surface().cell(nodes, index, poses);
    shadows[n] = mean_shadow(cell, D) / solid.surface().nodes_of(index).count;
    cells[n] = static_cast<std::int64_t>(code_of(lattice.cell_at(lattice.levels, cell.center)));
  });
  std::vector<double> others = merged_by_key<double>(cells, shadows, std::plus());
  const std::vector<double> own = merged_by_key<double>(labels_, shadows, std::plus());
  for (std::size_t n = 0; n < others.size(); ++n) others[n] -= own[n];
  others = merged_by_key<double>(labels_, others, [](double a, double b) { return max(a, b); });
  const double face = lattice.volume(lattice.levels) / lattice.width(lattice.levels, 0);
  std::vector<bool> loose(nodes.slots);
  for (std::size_t n = 0; n < others.size(); ++n) loose[small_[n]] = others[n] < crowded * face;
  return loose;
}

template class LoosePieces<2>;
template class LoosePieces<3>;

}  // namespace shardwave

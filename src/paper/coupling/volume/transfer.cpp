#include "paper/coupling/volume/transfer.hpp"

#include <numeric>
#include <utility>

namespace shardwave {

template <int D>
Transfer<D>::Transfer(const GasGrid<D>& grid, const GasSpec& gas)
    : grid_(grid), axes_(grid.axes), numbers_(grid.size) {
  for (int k = 0; k < D; ++k) {
    for (int side = 0; side < 2; ++side) {
      const BoundaryKind kind = gas.boundary[k][side].kind;
      if (kind == BoundaryKind::wall) boundary_flips_[k][side] = 1 << k;
      if (kind == BoundaryKind::no_slip) boundary_flips_[k][side] = (1 << D) - 1;
    }
  }
}

template <int D>
void Transfer<D>::start_from(std::vector<Index> points) {
  points_ = std::move(points);
  sorted_ = false;
}

template <int D>
bool Transfer<D>::place_node(int node, Vector position) {
  for (int k = 0; k < D; ++k) {
    const SplineAxis& axis = axes_[k];
    int& element = elements_[node][k];
    double& x = position[k];
    if (element < 0 || !(x >= axis.edge(element) && x < axis.edge(element + 1))) {
      const double length = axis.upper() - axis.lower();
      if (axis.periodic()) x -= length * std::floor((x - axis.lower()) / length);
      if (!(x >= axis.lower() && x <= axis.upper())) return false;
      element = axis.locate(x);
    }
    stencils_[node][k] = axis.values(element, x);
  }
  return true;
}

template <int D>
bool Transfer<D>::locate(const Nodes<D>& nodes, std::span<const double> strength, double lead) {
  constexpr int grain = 512;
  elements_.resize(nodes.slots, make_vec<D>([](int) { return -1; }));
  stencils_.resize(nodes.slots);
  const int moved = ordered_sum<int>(nodes.slots, grain, [&](int begin, int end) {
    int count = 0;
    for (int i = begin; i < end; ++i) {
      const Index before = elements_[i];
      const Vector position = nodes.position(i) + lead * nodes.velocity.template vec<D>(i);
      if (strength[i] <= 0 || !place_node(i, position)) elements_[i][0] = -1;
      if (!(elements_[i] == before) && std::max(before[0], elements_[i][0]) >= 0) ++count;
    }
    return count;
  });
  if (!on_any_rank(moved > 0) && sorted_) return false;
  sort_nodes();
  sorted_ = true;
  return true;
}

template <int D>
void Transfer<D>::sort_nodes() {
  std::vector<Index> occupied;
  std::vector<int> cell_of(elements_.size(), -1);
  cell_start_.assign(2, 0);
  for (std::size_t i = 0; i < elements_.size(); ++i) {
    if (elements_[i][0] < 0) continue;
    int& cell = numbers_[elements_[i]];
    if (cell < 0) {
      cell = static_cast<int>(occupied.size());
      occupied.push_back(elements_[i]);
      cell_start_.push_back(0);
    }
    cell_of[i] = cell;
    ++cell_start_[cell + 2];
  }
  for (const Index& element : occupied) numbers_[element] = -1;
  std::partial_sum(cell_start_.begin(), cell_start_.end(), cell_start_.begin());
  order_.resize(cell_start_.back());
  for (int i = 0; i < std::ssize(cell_of); ++i) {
    if (cell_of[i] >= 0) order_[cell_start_[cell_of[i] + 1]++] = i;
  }
  cell_start_.pop_back();
  cell_sums_.resize(occupied.size());
  number_points(occupied);
}

template <int D>
void Transfer<D>::number_points(std::span<const Index> elements) {
  const std::vector<Index> earlier = std::move(points_);
  points_.clear();
  corners_.resize(elements.size());
  for (std::size_t cell = 0; cell < elements.size(); ++cell) {
    for (int corner = 0; corner < patch_size<D>; ++corner) {
      Index point{};
      std::uint32_t flips = 0;
      for (int k = 0, rest = corner; k < D; ++k, rest /= 3) {
        point[k] = elements[cell][k] - 1 + rest % 3;
        if (point[k] >= 0 && point[k] < axes_[k].elements()) continue;
        flips ^= boundary_flips_[k][point[k] < 0 ? 0 : 1];
        point[k] = axes_[k].image(point[k]);
      }
      corners_[cell][corner] = {static_cast<std::uint32_t>(number_of(point)), flips};
    }
  }
  own_points_ = static_cast<int>(points_.size());
  if (rank_count() > 1) share_points();
  earlier_numbers_.assign(points_.size(), -1);
  for (int number = 0; number < std::ssize(earlier); ++number) {
    if (const int now = numbers_[earlier[number]]; now >= 0) earlier_numbers_[now] = number;
  }
  for (const Index& point : points_) numbers_[point] = -1;
  list_sources();
}

template <int D>
int Transfer<D>::number_of(const Index& point) {
  int& number = numbers_[point];
  if (number < 0) {
    number = static_cast<int>(points_.size());
    points_.push_back(point);
  }
  return number;
}

/// Sends each point to the rank that owns its gas, and puts this rank's own points first.
template <int D>
void Transfer<D>::share_points() {
  std::vector<std::vector<Index>> foreign(rank_count());
  for (const Index& point : points_) {
    if (!grid_.own.contains(point)) foreign[grid_.owner(point)].push_back(point);
  }
  const std::vector<std::vector<Index>> wanted = send_to_ranks(foreign);
  const std::vector<Index> touched = std::exchange(points_, {});
  for (const Index& point : touched) numbers_[point] = -1;
  const auto number_all = [&](const std::vector<std::vector<Index>>& lists) {
    std::vector<std::vector<int>> numbers(rank_count());
    for (int rank = 0; rank < rank_count(); ++rank) {
      for (const Index& point : lists[rank]) numbers[rank].push_back(number_of(point));
    }
    return numbers;
  };
  for (const Index& point : touched) {
    if (grid_.own.contains(point)) number_of(point);
  }
  std::vector<std::vector<int>> owned = number_all(wanted);
  own_points_ = static_cast<int>(points_.size());
  halo_ = Halo(std::move(owned), number_all(foreign));
  for (auto& corners : corners_) {
    for (Link& link : corners.entry) link.index = numbers_[touched[link.index]];
  }
}

template <int D>
void Transfer<D>::add_over_sharers() {
  halo_.fold([&](int point) { return point_sums_[point]; },
             [&](int point, const Vector& part) { point_sums_[point] += part; });
  share([&](int point) -> Vector& { return point_sums_[point]; });
}

template <int D>
void Transfer<D>::list_sources() {
  source_start_.assign(points_.size() + 2, 0);
  for (const auto& corners : corners_) {
    for (const Link link : corners.entry) ++source_start_[link.index + 2];
  }
  std::partial_sum(source_start_.begin(), source_start_.end(), source_start_.begin());
  sources_.resize(source_start_.back());
  for (std::uint32_t cell = 0; cell < corners_.size(); ++cell) {
    for (int corner = 0; corner < patch_size<D>; ++corner) {
      const Link link = corners_[cell][corner];
      sources_[source_start_[link.index + 1]++] = {cell << corner_bits | corner, link.flips};
    }
  }
  source_start_.pop_back();
}

template <int D>
Stencil<D> Transfer<D>::slope_stencil(int place, int axis) const {
  Stencil<D> slopes = stencil(place);
  const SplineAxis& line = axes_[axis];
  const int element = elements_[order_[place]][axis];
  // The last spline grows as the square of the way across the element.
  const double across = sqrt(slopes[axis][2] / line.values(element, line.edge(element + 1))[2]);
  slopes[axis] = line.slopes(element, line.edge(element) + across * line.width(element));
  return slopes;
}

template class Transfer<2>;
template class Transfer<3>;

}  // namespace shardwave

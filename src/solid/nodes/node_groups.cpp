/// The members of Nodes that keep secondary nodes with their primary ones.
#include <algorithm>

#include "solid/nodes/nodes.hpp"

namespace shardwave {

template <int D>
void Nodes<D>::sum_inertias() {
  // The summed inertias of translation, rotation and slip.
  std::vector<Point> sums(slots);
  for (int i = 0; i < slots; ++i) {
    sums[primary[i]] +=
        has_rotations() ? Point{mass[i], rotary_inertia[i], slip_inertia[i]} : Point{mass[i]};
  }
  parallel_for_each(slots, [&](int i) {
    for (int k = 0; k < freedoms; ++k) {
      // A constraint on a rotation also holds the slip about that axis.
      const bool is_free = (constrained[i] >> (k < first_slip ? k : k - 3) & 1) == 0;
      inverse_mass[k][i] = is_free && sums[i][k / 3] > 0 ? 1 / sums[i][k / 3] : 0;
    }
  });
}

template <int D>
void Nodes<D>::part(std::span<const int> group, std::span<const int> chosen) {
  for (const int i : group) {
    for (int k = 0; k < freedoms; ++k) {
      displacement[k][i] = displacement[k][primary[i]];
      velocity[k][i] = velocity[k][primary[i]];
    }
    steps[i] = steps[primary[i]];
  }
  for (std::size_t n = 0; n < group.size(); ++n) primary[group[n]] = chosen[n];
}

template <int D>
void Nodes<D>::list_runs() {
  constexpr int longest = 32 * block_size;
  runs.clear();
  secondaries.clear();
  for (const NodePart& own : parts) {
    for (int first = own.range.begin; first < own.range.end; first += block_size) {
      const int last = std::min(first + block_size, own.range.end);
      const std::size_t before = secondaries.size();
      for (int i = first; i < last; ++i) {
        if (primary[i] != i) secondaries.push_back(i);
      }
      if (std::cmp_equal(secondaries.size() - before, last - first)) continue;
      const bool goes_on = first > own.range.begin && !runs.empty() && runs.back().end == first &&
                           first - runs.back().begin < longest;
      if (!goes_on) runs.push_back({{first, last}, own.freedoms});
      runs.back().end = last;
    }
  }
}

template <int D>
void Nodes<D>::regroup() {
  ++grouping;
  list_runs();
  sum_inertias();
  if (!has_rotations()) return;
  ghosts.refresh([&](int i) { return id[primary[i]]; },
                 [&](int ghost, std::int64_t other) { primary[ghost] = slot_or_ghost_of(other); });
}

template <int D>
void Nodes<D>::copy_to_secondaries(NodeArray& array) const {
  parallel_ranges(std::ssize(secondaries), 2048, [&](int begin, int end) {
    for (const int i : std::span(secondaries).subspan(begin, end - begin))
      array.at(i).set(0, array.vec<D>(primary[i]));
  });
}

template <int D>
void Nodes<D>::serialize_rotations(const Archive& archive, bool has_angles) {
  struct Row {
    double primary;
    Vec<double, 6> velocity;
    Vec<double, 6> moment;
    Point slip;
  };
  const int count = freedoms - first_rotation;
  const auto turns = [&](int i) { return rotary_inertia[i] > 0; };
  serialize_each(
      archive, "joints", {{"leader"}, {"spin", 6}, {"moment", 6}, {"slip", 3}},
      [&](int node) {
        const int i = primary[node];
        Row row{1.0 * id[i],
                {},
                {},
                freedoms > first_slip ? displacement.vec<3>(i, first_slip) : Point{}};
        for (int k = 0; k < count; ++k) {
          row.velocity[k] = velocity[first_rotation + k][i];
          row.moment[k] = force[first_rotation + k][i];
        }
        return row;
      },
      [&](int i, const Row& row) {
        const bool may_lead =
            turns(i) && row.primary >= id[first_at_vertex[i]] && row.primary <= id[i];
        primary[i] = may_lead ? slot_of(static_cast<std::int64_t>(row.primary)) : -1;
        archive.require(primary[i] >= 0 && first_at_vertex[primary[i]] == first_at_vertex[i],
                        "joints");
        for (int k = 0; k < count; ++k) {
          velocity[first_rotation + k][i] = row.velocity[k];
          force[first_rotation + k][i] = primary[i] == i ? row.moment[k] : 0;
        }
        if (freedoms > first_slip) displacement.at(i).set(first_slip, row.slip);
        steps[i].position = resized<3>(position(i));
      },
      turns);
  if (has_angles) {
    serialize_each(
        archive, "angles", {{"angle", 3}},
        [&](int i) { return displacement.vec<3>(i, first_rotation); },
        [&](int i, const Point& angle) { displacement.at(i).set(first_rotation, angle); },
        [&](int i) { return turns(i) && primary[i] == i; });
  }
  if (!archive.reading()) return;
  regroup();
  refresh_ghosts();
}

template void Nodes<2>::sum_inertias();
template void Nodes<3>::sum_inertias();
template void Nodes<3>::part(std::span<const int>, std::span<const int>);
template void Nodes<2>::regroup();
template void Nodes<3>::regroup();
template void Nodes<2>::copy_to_secondaries(NodeArray&) const;
template void Nodes<3>::copy_to_secondaries(NodeArray&) const;
template void Nodes<3>::serialize_rotations(const Archive&, bool);

}  // namespace shardwave

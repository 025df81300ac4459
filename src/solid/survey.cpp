#include "solid/survey.hpp"

#include <limits>

#include "exec/loops.hpp"
#include "parallel/redistribution.hpp"

namespace shardwave {
namespace {

template <std::size_t To, int From>
std::array<float, To> to_floats(const Vec<double, From>& value) {
  std::array<float, To> floats{};
  for (int k = 0; k < From; ++k) floats[k] = static_cast<float>(value[k]);
  return floats;
}

/// Gathers the node ids of every patch on the first rank.
template <int D>
std::vector<std::array<std::int32_t, 4>> list_elements(const Nodes<D>& nodes,
                                                       const Patches& patches) {
  struct Numbered {
    std::int64_t number;
    std::array<std::int32_t, 4> ids;
  };
  std::vector<Numbered> all;
  for (const Patch& patch : patches.own()) {
    std::ranges::transform(patch.nodes, all.emplace_back(Numbered{patch.number, {}}).ids.begin(),
                           [&](int node) { return static_cast<std::int32_t>(nodes.id[node]); });
  }
  all = on_first_rank(all);
  std::vector<std::array<std::int32_t, 4>> elements(all.size());
  for (const auto& [number, ids] : all) elements[number] = ids;
  return elements;
}

}  // namespace

BodyTotals& BodyTotals::operator+=(const BodyTotals& other) {
  mass += other.mass;
  lost_mass += other.lost_mass;
  kinetic_energy += other.kinetic_energy;
  moment += other.moment;
  momentum += other.momentum;
  return *this;
}

template <int D>
BodyTotals body_totals(const SolidSolver<D>& solid, NodeRange body) {
  constexpr int grain = 1024;
  constexpr double lost_damage = 0.99;
  const Nodes<D>& nodes = solid.nodes();
  const auto own = ordered_sum<BodyTotals>(body.end - body.begin, grain, [&](int first, int last) {
    BodyTotals sum;
    for (int i = body.begin + first; i < body.begin + last; ++i) {
      const double mass = nodes.mass[i];
      const Vec<double, D> velocity = nodes.velocity.template vec<D>(i);
      sum.mass += mass;
      sum.lost_mass += nodes.damage[i] >= lost_damage ? mass : 0;
      sum.kinetic_energy += mass * dot(velocity, velocity) / 2;
      sum.moment += resized<3>(mass * nodes.displacement.template vec<D>(i));
      sum.momentum += resized<3>(mass * velocity);
    }
    return sum;
  });
  return sum_over_ranks(own);
}

template <int D>
Box body_bounds(const Nodes<D>& nodes, NodeRange body) {
  const auto endless = filled<Vec<double, D>>(std::numeric_limits<double>::infinity());
  Box box{resized<3>(endless), resized<3>(-endless)};
  for (const int i : nodes.nodes_in(body)) {
    for (int k = 0; k < D; ++k) {
      box.min[k] = min(box.min[k], nodes.position(i)[k] - nodes.radius[i]);
      box.max[k] = max(box.max[k], nodes.position(i)[k] + nodes.radius[i]);
    }
  }
  for (int k = 0; k < D; ++k) {
    box.min[k] = min_over_ranks(box.min[k]);
    box.max[k] = max_over_ranks(box.max[k]);
  }
  return box;
}

template <int D>
int nearest_node(const Nodes<D>& nodes, const Point& point) {
  int nearest = 0;
  double least = std::numeric_limits<double>::infinity();
  for (const NodeRange& body : nodes.bodies) {
    for (const int i : nodes.nodes_in(body)) {
      const double distance = norm(nodes.reference.template vec<D>(i) - resized<D>(point));
      if (distance >= least) continue;
      least = distance;
      nearest = i;
    }
  }
  const bool closest = least == min_over_ranks(least);
  const auto id = static_cast<double>(closest ? nodes.id[nearest] : nodes.total);
  return id == min_over_ranks(id) ? nearest : -1;
}

template <int D>
Point most_compressed_place(const SolidSolver<D>& solid) {
  const Nodes<D>& nodes = solid.nodes();
  Compression most;
  for (const auto& elements : solid.elements()) {
    const Compression own = elements->most_compressed(nodes);
    if (own.stretch < most.stretch) most = own;
  }
  for (int i = 0; i < nodes.slots && most.stretch >= 0; ++i) {
    if (std::isfinite(norm(nodes.velocity.template vec<D>(i)))) continue;
    most = {-1, resized<3>(nodes.reference.template vec<D>(i))};
  }
  const bool worst = most.stretch == min_over_ranks(most.stretch);
  return first_over_ranks(worst ? std::optional(most.place) : std::nullopt).value_or(most.place);
}

template <int D>
SolidFrame solid_frame(const SolidSolver<D>& solid) {
  const Nodes<D>& nodes = solid.nodes();
  SolidFrame frame;
  std::vector<int> order;
  for (int b = 0; b < std::ssize(nodes.bodies); ++b) {
    for (const int i : nodes.nodes_in(nodes.bodies[b])) order.push_back(i);
    frame.body.resize(order.size(), b);
  }
  const bool has_cracks = solid.reports_cracks();
  const NodeMaterials materials(solid);
  const auto each_field = [&](const auto& visit) {
    [&](auto&... field) { (visit(field), ...); }(frame.position, frame.displacement, frame.velocity,
                                                 frame.spacing, frame.damage, frame.plastic_strain,
                                                 frame.stress, frame.von_mises, frame.body);
    for (auto* field :
         {&frame.crack_width, &frame.back_crack_width, &frame.crushing, &frame.bar_strain}) {
      if (has_cracks) visit(*field);
    }
  };
  each_field([&](auto& field) { field.resize(order.size()); });
  if (solid.surface().has_patches()) {
    for (const int i : order)
      frame.thickness.push_back(static_cast<float>(solid.surface().thickness_at(nodes, i)));
    frame.elements = list_elements(nodes, solid.surface().patches());
  }
  parallel_for_each(std::ssize(order), [&](int n) {
    const int i = order[n];
    const NodeMaterial state = materials.at(i);
    frame.position[n] = resized<3>(nodes.position(i));
    frame.displacement[n] = to_floats<3>(nodes.displacement.template vec<D>(i));
    frame.velocity[n] = to_floats<3>(nodes.velocity.template vec<D>(i));
    frame.spacing[n] = static_cast<float>(nodes.spacing[i]);
    frame.damage[n] = static_cast<float>(nodes.damage[i]);
    frame.plastic_strain[n] = static_cast<float>(state.plastic_strain);
    frame.stress[n] = to_floats<6>(state.stress);
    frame.von_mises[n] = static_cast<float>(state.von_mises);
    if (!has_cracks) return;
    frame.back_crack_width[n] = static_cast<float>(state.cracks.width[0]);
    frame.crack_width[n] = static_cast<float>(state.cracks.width[1]);
    frame.crushing[n] = static_cast<float>(state.cracks.crushing);
    frame.bar_strain[n] = static_cast<float>(state.cracks.bar_strain);
  });
  if (rank_count() == 1) return frame;
  std::vector<std::int64_t> ids;
  ids.reserve(order.size());
  for (const int i : order) ids.push_back(nodes.id[i]);
  const Redistribution redistribution(ids, nodes.total);
  each_field([&](auto& field) { redistribution.apply(field); });
  if (solid.surface().has_patches()) redistribution.apply(frame.thickness);
  return frame;
}

template BodyTotals body_totals(const SolidSolver<2>&, NodeRange);
template BodyTotals body_totals(const SolidSolver<3>&, NodeRange);
template Box body_bounds(const Nodes<2>&, NodeRange);
template Box body_bounds(const Nodes<3>&, NodeRange);
template int nearest_node(const Nodes<2>&, const Point&);
template int nearest_node(const Nodes<3>&, const Point&);
template Point most_compressed_place(const SolidSolver<2>&);
template Point most_compressed_place(const SolidSolver<3>&);
template SolidFrame solid_frame(const SolidSolver<2>&);
template SolidFrame solid_frame(const SolidSolver<3>&);

}  // namespace shardwave

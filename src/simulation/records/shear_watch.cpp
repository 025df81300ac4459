#include "simulation/records/shear_watch.hpp"

namespace shardwave {

template <int D>
ShearWatch<D>::ShearWatch(const WatchedSolid<D>& solid)
    : solid_(solid),
      is_used_(std::ranges::any_of(
          solid.spec.bodies,
          [](const Body& body) { return body.is_thin() && has_concrete(body); })),

      state_(rows, is_used_ ? solid.nodes.slots : 0),
      watched_(solid.spec.bodies.size()),
      motions_(solid.spec.bodies.size()) {}

template <int D>
void ShearWatch<D>::revise(std::span<const int> member, std::span<const double> distances) {
  std::vector<Watched>& watched = watched_[member.front()];
  watched.clear();
  std::vector<double> known(distances.begin(), distances.end());
  known.resize(solid_.nodes.all_slots);
  solid_.nodes.ghosts.refresh([&](int i) { return known[i]; },
                              [&](int i, double own) { known[i] = own; });
  const std::span<const Patch> patches = solid_.solid.surface().patches().own();
  for (const Patch& patch : patches) {
    if (patch.is_beam() || std::ranges::count(member, patch.body) == 0 ||
        !has_concrete(solid_.spec.bodies[patch.body]))
      continue;
    const std::array<Point, 4> at = corners_of(patch, [&](int i) { return solid_.start(i); });
    const auto distance = [&](int corner) { return known[patch.nodes[corner]]; };
    if (std::min({distance(0), distance(1), distance(2), distance(3)}) > 1.5 * patch.thickness)
      continue;
    // The gradient of the distance, from its change along the two diagonals.
    const Point area = area_vector(at);
    const Point slope =
        (0.5 / dot(area, area)) * cross((distance(2) - distance(0)) * (at[3] - at[1]) -
                                            (distance(3) - distance(1)) * (at[2] - at[0]),
                                        area);
    // An element astride a ridge belongs to neither support.
    if (norm(slope) < 0.3) continue;
    watched.push_back(
        {static_cast<int>(&patch - patches.data()), patch.nodes[0], unit_vector(slope)});
  }
}

template <int D>
void ShearWatch<D>::measure(std::span<const int> member, const NodeArray& force, double elapsed) {
  const Point& normal = solid_.forms[member.front()].normal;
  Vec<double, 2> sum{};
  for (const int b : member) {
    for (const int i : solid_.members[b]) {
      if (solid_.debris[0][i] != 0) continue;
      const double deflection = dot(solid_.displacement(i), normal);
      sum += deflection *
             Vec<double, 2>{solid_.nodes.mass[i] * deflection, -dot(solid_.at(force, i), normal)};
    }
  }
  const auto [size, work] = sum_over_ranks(sum).entry;
  if (!(size > 0) || !std::isfinite(size + work)) return;
  Motion& motion = motions_[member.front()];
  motion.most_size = max(motion.most_size, size);
  motion.most_work = max(motion.most_work, work);
  const double phase = min(3 * sqrt(motion.most_work / motion.most_size) * elapsed, 1e6);
  // It passes through the same filter as the shear, so that both lag alike.
  const bool was_growing = motion.size.rate > 0;
  motion.size.follow(size, phase, elapsed);
  const bool is_peak = was_growing && motion.size.rate <= 0;

  for (const auto& [patch, i, across] : watched_[member.front()]) {
    Butterworth own{state_[shear][i], state_[rate][i]};
    own.follow(dot(solid_.solid.transverse_shear(patch), across), phase, elapsed);
    if (!std::isfinite(own.rate)) continue;
    state_.at(i).set(shear, Vec<double, 2>{own.value, own.rate});
    if (!is_peak) continue;
    state_[along][i] = max(state_[along][i], own.value);
    state_[against][i] = max(state_[against][i], -own.value);
  }
}

template <int D>
std::vector<Vec<double, 2>> ShearWatch<D>::peaks_of(int body) const {
  std::vector<Vec<double, 2>> peaks(solid_.spec.bodies[body].mesh->thin.elements.size());
  for (const Patch& patch : solid_.solid.surface().patches().own()) {
    if (patch.body == body && !patch.is_beam())
      peaks[patch.element] = state_.vec<2>(patch.nodes[0], along);
  }
  return sum_each_over_ranks(std::move(peaks));
}

template <int D>
void ShearWatch<D>::serialize(const Archive& archive) {
  if (!is_used_) return;
  archive.list("member_motions", {{"size"}, {"rate"}, {"most_size"}, {"most_work"}}, motions_);
  archive.require(motions_.size() == watched_.size(), "member_motions");
  solid_.nodes.template serialize_array<rows>(archive, "lasting_shears", state_, 0,
                                              {{"shear"}, {"rate"}, {"along"}, {"against"}});
}

template class ShearWatch<2>;
template class ShearWatch<3>;

}  // namespace shardwave

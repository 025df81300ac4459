#include "simulation/records/resistance_watch.hpp"

#include "exec/loops.hpp"

namespace shardwave {

template <int D>
template <class Visit>
void ResistanceWatch<D>::Parts::for_those_at(const Point& place, const Visit& visit) const {
  std::array<int, 2> first{};
  std::array<double, 2> onward{};
  for (int k = 0; k < 2; ++k) {
    const double position = dot(place, ways[k]) - offsets[k];
    first[k] = std::max(std::min(static_cast<int>(position), intervals[k] - 1), 0);
    onward[k] = std::clamp(position - first[k], 0.0, 1.0);
  }
  for (int i = 0; i <= std::min(intervals[0], 1); ++i) {
    for (int j = 0; j <= std::min(intervals[1], 1); ++j) {
      visit((first[0] + i) * (intervals[1] + 1) + first[1] + j,
            (i == 0 ? 1 - onward[0] : onward[0]) * (j == 0 ? 1 - onward[1] : onward[1]));
    }
  }
}

template <int D>
ResistanceWatch<D>::ResistanceWatch(const WatchedSolid<D>& solid, const SupportRecord<D>& supports)
    : solid_(solid),
      supports_(supports),
      distances_(solid.nodes.slots),
      integrals_(rows, solid.nodes.slots),
      shears_(solid),
      sums_(solid.spec.bodies.size()),
      parts_(solid.spec.bodies.size()) {}

template <int D>
bool ResistanceWatch<D>::watches(int body) const {
  const std::vector<int>& member = supports_.member_of(body);
  return member.front() == body &&
         std::ranges::all_of(member, [&](int b) { return solid_.forms[b].is_flat(); }) &&
         std::ranges::any_of(member, [&](int b) { return has_concrete(solid_.spec.bodies[b]); });
}

template <int D>
double ResistanceWatch<D>::find_distances(int body) {
  const std::vector<MemberSupport>& supports = supports_.supports_of(body);
  const Point& normal = solid_.forms[body].normal;
  double largest = 0;
  for (const int b : supports_.member_of(body)) {
    parallel_for_each(std::ssize(solid_.members[b]), [&](int n) {
      const int i = solid_.members[b][n];
      double least = supports.empty() ? 0 : HUGE_VAL;
      for (const MemberSupport& support : supports) {
        const Point apart = solid_.start(i) - support.place;
        const bool is_own = support.id == solid_.nodes.id[solid_.first_at_vertex(i)];
        least = min(least, is_own ? 0 : dot(apart, apart) - square(dot(apart, normal)));
      }
      distances_[i] = sqrt(max(least, 0));
    });
    for (const int i : solid_.members[b]) largest = max(largest, distances_[i]);
  }
  return max_over_ranks(largest);
}

template <int D>
void ResistanceWatch<D>::divide(int body, double span) {
  const ThinMesh& mesh = solid_.spec.bodies[body].mesh->thin;
  const Point& normal = solid_.forms[body].normal;
  const std::array<Point, 4> corners = mesh.corners_of(mesh.elements.front());
  const Point first = unit_across(normal, corners[1] - corners[0]);
  Parts& parts = parts_[body];
  for (int k = 0; k < 2; ++k) {
    const Point way = k == 0 ? first : cross(normal, first);
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for (const int b : supports_.member_of(body)) {
      for (const Point& node : solid_.spec.bodies[b].mesh->thin.nodes)
        std::tie(low, high) = std::pair(min(low, dot(node, way)), max(high, dot(node, way)));
    }
    const double spans = span > 0 ? (high - low) / span : 0;
    parts.intervals[k] = spans > 1.25 ? static_cast<int>(spans + 0.45) : 0;
    parts.ways[k] = (parts.intervals[k] / (high - low)) * way;
    parts.offsets[k] = parts.intervals[k] / (high - low) * low;
  }
  const int points = (parts.intervals[0] + 1) * (parts.intervals[1] + 1);
  const int count = points > 1 ? points : 0;
  if (std::ssize(parts.resistances) != count)
    parts.resistances.assign(count, sums_[body].resistance);
}

template <int D>
void ResistanceWatch<D>::revise() {
  for (const int body : solid_.bodies) {
    if (!watches(body)) continue;
    divide(body, 2 * find_distances(body));
    shears_.revise(supports_.member_of(body), distances_);
  }
}

/// The virtual displacement is the distance from the supports, which is the roof-shaped mechanism
/// of yield-line theory. Its work is that of the moments along the ridges and the supports, so the
/// spike of shear at the front of a shock does none. Higher modes still disturb those moments, and
/// a filter at three times the member's own frequency takes them out.
template <int D>
void ResistanceWatch<D>::measure(int body, const NodeArray& force, double elapsed) {
  const Point& normal = solid_.forms[body].normal;
  // The weighted sums of force, area, mass, and mass times deflection.
  Vec<double, 4> sum{};
  for (const int b : supports_.member_of(body)) {
    for (const int i : solid_.members[b]) {
      if (solid_.debris[0][i] != 0) continue;
      const double mass = solid_.nodes.mass[i];
      sum += distances_[i] * Vec<double, 4>{-dot(solid_.at(force, i), normal), solid_.area(i), mass,
                                            mass * dot(solid_.displacement(i), normal)};
    }
  }
  const auto [work, area, mass, moment] = sum_over_ranks(sum).entry;
  if (!(area > 0) || !std::isfinite(work + moment)) return;
  Sums& own = sums_[body];
  own.peak_deflection = max(own.peak_deflection, abs(moment) / mass);
  const double stiffness =
      max(std::ranges::max(own.peaks), abs(work) / area) * area / max(own.peak_deflection, 1e-300);
  const double phase = min(3 * sqrt(stiffness / mass) * elapsed, 1e6);
  own.resistance.follow(work / area, phase, elapsed);
  double& peak = own.peaks[own.resistance.value < 0 ? 1 : 0];
  peak = max(peak, abs(own.resistance.value));
  if (!parts_[body].resistances.empty()) measure_parts(body, force, phase, elapsed);
  integrate(body, force, elapsed);
  shears_.measure(supports_.member_of(body), force, elapsed);
}

template <int D>
void ResistanceWatch<D>::measure_parts(int body, const NodeArray& force, double phase,
                                       double elapsed) {
  const Point& normal = solid_.forms[body].normal;
  Parts& parts = parts_[body];
  // For each part: the weighted sums of force and area.
  std::vector<Vec<double, 2>> sums(parts.resistances.size());
  for (const int b : supports_.member_of(body)) {
    for (const int i : solid_.members[b]) {
      if (solid_.debris[0][i] != 0) continue;
      const Vec<double, 2> own{-dot(solid_.at(force, i), normal), solid_.area(i)};
      parts.for_those_at(solid_.start(i), [&](int part, double weight) {
        sums[part] += (weight * distances_[i]) * own;
      });
    }
  }
  sums = sum_each_over_ranks(std::move(sums));
  double largest_area = 0;
  for (const Vec<double, 2>& sum : sums) largest_area = max(largest_area, sum[1]);
  for (std::size_t n = 0; n < sums.size(); ++n) {
    // A corner part has a quarter of a whole one's area. Far less is a sliver, with no mechanism.
    if (!(sums[n][1] > 0.1 * largest_area)) continue;
    parts.resistances[n].follow(sums[n][0] / sums[n][1], phase, elapsed);
    sums_[body].local_peak = max(sums_[body].local_peak, abs(parts.resistances[n].value));
  }
}

template <int D>
void ResistanceWatch<D>::integrate(int body, const NodeArray& force, double elapsed) {
  const Point& normal = solid_.forms[body].normal;
  Sums& own = sums_[body];
  // The later cycles of a free vibration are a little higher or lower, and are not a new peak.
  const bool is_peak = own.peak_deflection > 1.02 * own.kept_deflection;
  if (is_peak) own.kept_deflection = own.peak_deflection;
  for (const int b : supports_.member_of(body)) {
    for (const int i : solid_.members[b]) {
      const int home = solid_.first_at_vertex(i);
      const double internal = dot(solid_.at(force, i), normal);
      integrals_[carried][home] += elapsed * own.resistance.value * internal;
      integrals_[applied][home] +=
          elapsed * (dot(solid_.at(solid_.nodes.force, i), normal) - internal);
      if (is_peak) integrals_.at(home).set(kept_carried, integrals_.vec<2>(home, carried));
    }
  }
}

template <int D>
std::vector<LoadedPoint> ResistanceWatch<D>::loaded_points(std::span<const int> member) const {
  std::map<int, double> areas;
  for (const int b : member) {
    for (const int i : solid_.members[b]) {
      if (distances_[i] > 0) areas[solid_.first_at_vertex(i)] += solid_.area(i);
    }
  }
  std::vector<LoadedPoint> own;
  own.reserve(areas.size());
  for (const auto& [i, area] : areas) {
    own.push_back({solid_.start(i), distances_[i], area, integrals_[kept_applied][i],
                   integrals_[kept_carried][i]});
  }
  return concatenate_ranks(own);
}

template <int D>
std::optional<ResistanceRecord> ResistanceWatch<D>::record_of(int body) const {
  const std::vector<int>& member = supports_.member_of(body);
  const std::vector<MemberSupport>& supports = supports_.supports_of(body);
  if (!watches(member.front()) || supports.empty()) return std::nullopt;
  const Sums& own = sums_[member.front()];
  ResistanceRecord found{own.peaks, own.local_peak,        member,
                         {},        loaded_points(member), shears_.peaks_of(body)};
  if (dot(solid_.forms[body].normal, solid_.forms[member.front()].normal) < 0)
    std::swap(found.peaks[0], found.peaks[1]);
  std::vector<double> weights;
  for (const MemberSupport& support : supports) {
    const int slot = solid_.nodes.slot_of(support.id);
    weights.push_back(slot < 0 ? 0 : integrals_[carried][slot]);
  }
  weights = sum_each_over_ranks(std::move(weights));
  for (std::size_t n = 0; n < weights.size(); ++n)
    found.supports.push_back({supports[n].place, weights[n], supports[n].radius});
  return found;
}

template <int D>
void ResistanceWatch<D>::serialize(const Archive& archive) {
  archive.list("resistances",
               {{"resistance"},
                {"rate"},
                {"peaks", 2},
                {"local_peak"},
                {"peak_deflection"},
                {"kept_deflection"}},
               sums_);
  archive.require(sums_.size() == parts_.size(), "resistances");
  solid_.nodes.template serialize_array<rows>(
      archive, "force_integrals", integrals_, 0,
      {{"carried"}, {"applied"}, {"kept_carried"}, {"kept_applied"}});
  for (const int body : solid_.bodies) {
    if (watches(body))
      archive.list("resistances_of_parts_" + std::to_string(body), {{"resistance"}, {"rate"}},
                   parts_[body].resistances);
  }
  shears_.serialize(archive);
  if (archive.reading()) revise();
}

template class ResistanceWatch<2>;
template class ResistanceWatch<3>;

}  // namespace shardwave

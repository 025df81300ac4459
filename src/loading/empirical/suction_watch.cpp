#include "loading/empirical/suction_watch.hpp"

#include <map>
#include <utility>

#include "solid/fragments.hpp"

namespace shardwave {
namespace {

/// For each body, how many ties lie between it and the ground: 0 if it is fixed, 1 if it has
/// supports of its own, and infinite if nothing holds it.
std::vector<double> steps_from_ground(const Case& spec, const Connections<3>& connections) {
  std::vector<double> steps(spec.bodies.size());
  for (int b = 0; b < std::ssize(steps); ++b)
    steps[b] = spec.bodies[b].fixed ? 0 : connections.supports(b) ? 1 : HUGE_VAL;
  for (bool changed = true; std::exchange(changed, false);) {
    for (const Tie& tie : spec.solid.ties) {
      for (const int end : {0, 1}) {
        const double through_other = steps[tie.bodies[1 - end]] + 1;
        changed = changed || through_other < steps[tie.bodies[end]];
        steps[tie.bodies[end]] = min(steps[tie.bodies[end]], through_other);
      }
    }
  }
  return steps;
}

}  // namespace

SuctionWatch::SuctionWatch(const Case& spec, const SolidSolver<3>& solid,
                           std::span<const ExposedFace> faces)
    : solid_(solid), faces_(faces), relieved_(spec.bodies.size()) {
  // With this many checks, suction gives under 3% of its impulse between two of them.
  constexpr double looks = 64;
  for (const ExposedFace& face : faces) {
    const double start = face.wave.arrival() + face.wave.positive_duration();
    if (face.wave.end() <= start) continue;
    start_ = min(start_, start);
    interval_ = min(interval_, (face.wave.end() - start) / looks);
  }
  start_ = min_over_ranks(start_);
  interval_ = min_over_ranks(interval_);
  if (std::isinf(start_)) return;
  find_supports(spec);
  first_holds_ = count_holds();
  first_open_shares_ = open_shares();
}

/// A tie holds the nodes of both its bodies, but what a body carries is no support to it.
void SuctionWatch::find_supports(const Case& spec) {
  const Nodes<3>& nodes = solid_.nodes();
  std::vector<Point> areas(spec.bodies.size());
  for (const ExposedFace& face : faces_)
    areas[face.body] += make_vec<3>([&](int k) { return face.area * abs(face.normal[k]); });
  areas = sum_each_over_ranks(std::move(areas));
  const std::vector<double> steps = steps_from_ground(spec, solid_.connections());
  const std::vector<std::uint8_t> holds = solid_.connections().held_axes(solid_.nodes());
  for (int b = 0; b < std::ssize(spec.bodies); ++b) {
    // The small bias breaks ties, so that rounding does not choose between equal axes.
    const int axis = load_axes_.emplace_back(std::ranges::max(
        std::array{0, 1, 2}, {}, [&](int k) { return areas[b][k] * (1 - 1e-6 * k); }));
    std::vector<int>& own = supported_.emplace_back(nodes.nodes_in(nodes.bodies[b]));
    std::erase_if(own, [&](int i) { return (holds[i] >> axis & 1) == 0; });
    for (const Tie& tie : spec.solid.ties) {
      if (tie.bodies[0] != b && tie.bodies[1] != b) continue;
      const int other = tie.bodies[0] + tie.bodies[1] - b;
      if (steps[other] < steps[b] || spec.bodies[other].host >= 0) continue;
      const Box carried = bounding_box(spec.bodies[other].shape, 3);
      std::erase_if(own, [&](int i) {
        const double reach = 1.5 * max(nodes.spacing[i], spec.bodies[other].spacing);
        return signed_distance(carried, nodes.reference.vec<3>(i), 3) < reach + nodes.radius[i];
      });
    }
  }
}

std::vector<double> SuctionWatch::count_holds() const {
  const std::vector<std::uint8_t> holds = solid_.connections().held_axes(solid_.nodes());
  std::vector<double> counts(supported_.size());
  for (std::size_t b = 0; b < counts.size(); ++b) {
    for (const int i : supported_[b]) counts[b] += holds[i] >> load_axes_[b] & 1;
  }
  return sum_each_over_ranks(std::move(counts));
}

std::vector<double> SuctionWatch::open_shares() const {
  struct PieceArea {
    std::int64_t body;
    /// The label of the piece, or −1 for all torn faces.
    std::int64_t label;
    double area;
  };
  const Nodes<3>& nodes = solid_.nodes();
  const std::vector<std::int64_t> labels = label_nodes(solid_);
  // The corners at one vertex share a primary node until a tear separates them.
  const auto has_parted = [&](int i) {
    return nodes.primary[i] != nodes.primary[nodes.first_at_vertex[i]];
  };
  std::map<std::pair<std::int64_t, std::int64_t>, double> areas;
  for (const ExposedFace& face : faces_) {
    const bool torn = std::ranges::any_of(face.facet->own_nodes(), has_parted);
    areas[{face.body, torn ? -1 : labels[face.facet->nodes[0]]}] += face.area;
  }
  std::vector<PieceArea> own;
  own.reserve(areas.size());
  for (const auto& [key, area] : std::exchange(areas, {}))
    own.push_back({key.first, key.second, area});
  std::vector<double> whole(relieved_.size());
  std::vector<double> shares(relieved_.size());
  for (const auto& [body, label, area] : concatenate_ranks(own)) {
    whole[body] += area;
    if (label >= 0) shares[body] = max(shares[body], areas[{body, label}] += area);
  }
  for (std::size_t b = 0; b < shares.size(); ++b)
    shares[b] = whole[b] > 0 ? 1 - shares[b] / whole[b] : 0;
  return shares;
}

void SuctionWatch::update(double time, double dt) {
  // The share of its loaded area that must tear or come away for a body to count as open.
  constexpr double broken_open = 0.01;
  // A panel that has lost one of two opposite edges swings open.
  constexpr double still_held = 0.5;
  const auto looks_until = [&](double moment) { return std::floor((moment - start_) / interval_); };
  if (time + dt < start_ || looks_until(time + dt) == looks_until(time)) return;
  const std::vector<double> holds = count_holds();
  const std::vector<double> open =
      on_any_rank(solid_.broken_links() > 0) ? open_shares() : first_open_shares_;
  for (std::size_t b = 0; b < relieved_.size(); ++b) {
    const bool loose = first_holds_[b] > 0 && holds[b] <= still_held * first_holds_[b];
    if (loose || open[b] >= first_open_shares_[b] + broken_open) relieved_[b] = 1;
  }
}

void SuctionWatch::serialize(const Archive& archive) {
  const std::size_t bodies = relieved_.size();
  archive.list("suction_ended", relieved_);
  archive.require(relieved_.size() == bodies, "suction_ended");
}

}  // namespace shardwave

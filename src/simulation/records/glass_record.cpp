#include "simulation/records/glass_record.hpp"

#include <bit>

#include "simulation/records/piece_sums.hpp"
#include "solid/fragments.hpp"

namespace shardwave {

template <int D>
GlassRecord<D>::GlassRecord(const WatchedSolid<D>& solid) : solid_(solid) {
  if (std::ranges::any_of(solid.spec.bodies, has_glass))
    sightings_ = NodeArray(row_count, solid.nodes.slots);
}

template <int D>
auto GlassRecord<D>::find_pieces(int body, std::span<const std::int64_t> labels) const
    -> std::map<std::int64_t, Piece> {
  const Nodes<D>& nodes = solid_.nodes;
  const std::vector<std::uint8_t> holds = solid_.held_axes();
  // The sums are of mass, size and held axes, followed by a Sighting weighted by mass.
  using Sums = Vec<double, 3 + row_count>;
  const auto sums = sum_by_piece(solid_.members[body], labels, [&](int i) {
    auto seen = std::bit_cast<Sighting>(sightings_.vec<row_count>(i));
    if (seen.time == 0) {
      seen = {solid_.solid.time(), resized<3>(nodes.position(i)), solid_.at(nodes.velocity, i),
              solid_.displacement(i)};
    }
    Sums own{nodes.mass[i],
             tumbling_measure(solid_.spec.bodies[body], nodes.volume[i], nodes.radius[i]),
             1.0 * holds[i]};
    const auto numbers = std::bit_cast<Vec<double, row_count>>(seen);
    for (int k = 0; k < row_count; ++k) own[3 + k] = nodes.mass[i] * numbers[k];
    return own;
  });
  std::map<std::int64_t, Piece> pieces;
  for (const auto& [label, sum] : sums) {
    Fragment piece{.body = body, .mass = sum[0], .held = sum[2] > 0};
    piece.shadow = tumbling_shadow(solid_.spec.bodies[body], sum[1], D);
    const auto mean = make_vec<row_count>([&, sum = sum](int k) { return sum[3 + k] / sum[0]; });
    pieces[label] = {piece, std::bit_cast<Sighting>(mean)};
  }
  return pieces;
}

template <int D>
void GlassRecord<D>::note_pieces(int body, std::span<const std::int64_t> labels,
                                 bool load_is_over) {
  // A piece that has moved less than this, in m, may still be caught by its frame.
  const double least_travel = load_is_over ? 0.1 : 1;
  const std::map<std::int64_t, Piece> pieces = find_pieces(body, labels);
  for (const int i : solid_.members[body]) {
    const auto& [sums, seen] = pieces.at(labels[i]);
    if (sightings_[0][i] == 0 && !sums.held && norm(seen.displacement) > least_travel)
      sightings_.at(i).set(0, std::bit_cast<Vec<double, row_count>>(seen));
  }
}

template <int D>
std::vector<Fragment> GlassRecord<D>::loose_pieces(int body, std::span<const std::int64_t> labels,
                                                   bool keeps_largest) const {
  const std::map<std::int64_t, Piece> pieces = find_pieces(body, labels);
  double largest = 0;
  for (const auto& [label, piece] : pieces) largest = max(largest, piece.sums.mass);
  const Point& facing = solid_.forms[body].facing;
  const Point& gravity = solid_.spec.solid.gravity;
  std::vector<Fragment> loose;
  for (const auto& [label, piece] : pieces) {
    const Sighting& seen = piece.sighting;
    if (piece.sums.held || (keeps_largest && piece.sums.mass == largest)) continue;
    const double speed = dot(seen.velocity, facing);
    const double flown =
        speed == 0 ? 0 : std::clamp(dot(seen.displacement, facing) / speed, 0.0, seen.time);
    loose.push_back(piece.sums);
    loose.back().velocity = seen.velocity - flown * gravity;
    loose.back().center = seen.center - (flown / 2) * (seen.velocity + loose.back().velocity);
  }
  return loose;
}

template <int D>
void GlassRecord<D>::serialize(const Archive& archive) {
  if (sightings_.bytes() == 0) return;
  solid_.nodes.template serialize_array<row_count>(
      archive, "glass", sightings_, 0,
      {{"time"}, {"center", 3}, {"velocity", 3}, {"displacement", 3}});
}

template class GlassRecord<2>;
template class GlassRecord<3>;

}  // namespace shardwave

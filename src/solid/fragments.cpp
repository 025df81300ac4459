#include "solid/fragments.hpp"

#include <algorithm>
#include <map>
#include <numbers>
#include <utility>

namespace shardwave {
namespace {

/// A fragment, or one rank's part of it, labelled with its lowest node id. Until all parts are
/// added, its centre and velocity are mass-weighted sums, and its shadow is a tumbling_measure.
struct Piece {
  std::int64_t label = 0;
  Fragment sums;

  std::pair<double, std::int64_t> order() const { return {-sums.mass, label}; }
};

void add_piece(std::map<std::int64_t, Fragment>& pieces, const Piece& piece) {
  Fragment& sums = pieces[piece.label];
  sums.body = piece.sums.body;
  sums.nodes += piece.sums.nodes;
  sums.mass += piece.sums.mass;
  sums.center += piece.sums.center;
  sums.velocity += piece.sums.velocity;
  sums.kinetic_energy += piece.sums.kinetic_energy;
  sums.shadow += piece.sums.shadow;
  sums.held |= piece.sums.held;
}

std::vector<Piece> take_pieces(std::map<std::int64_t, Fragment>& pieces) {
  std::vector<Piece> list;
  list.reserve(pieces.size());
  for (const auto& [label, sums] : std::exchange(pieces, {})) list.push_back({label, sums});
  return list;
}

/// Sorts the pieces across the ranks, by a sample sort.
std::vector<Piece> sort_over_ranks(std::vector<Piece> pieces) {
  constexpr std::size_t samples_per_rank = 16;
  std::ranges::sort(pieces, {}, &Piece::order);
  std::vector<Piece> samples;
  for (std::size_t n = 0; n < pieces.size(); n += 1 + pieces.size() / samples_per_rank) {
    samples.push_back(pieces[n]);
  }
  samples = concatenate_ranks(samples);
  std::ranges::sort(samples, {}, &Piece::order);
  pieces = route(pieces, [&](const Piece& piece) {
    const auto after = std::ranges::upper_bound(samples, piece.order(), {}, &Piece::order);
    return even_owner(std::ssize(samples), after - samples.begin() - 1);
  });
  std::ranges::sort(pieces, {}, &Piece::order);
  return pieces;
}

}  // namespace

/// The mean projected area is a quarter of the surface, or in 2D 1/π of it (Cauchy). A piece of a
/// solid counts as a cube.
double tumbling_shadow(const Body& body, double measure, int dimension) {
  if (body.is_thin()) return body.kind == BodyKind::shell ? measure / 2 : measure;
  if (dimension == 2) return 4 / std::numbers::pi * sqrt(measure * body.thickness);
  return 1.5 * square(std::cbrt(measure));
}

template <int D>
std::vector<std::int64_t> label_nodes(const SolidSolver<D>& solid) {
  std::vector<std::int64_t> labels = solid.nodes().id;
  // No element joins nodes of two element families, so one pass over the families is enough.
  for (const auto& elements : solid.elements()) elements->spread_labels(solid.nodes(), labels);
  return labels;
}

template <int D>
std::vector<Fragment> find_fragments(const SolidSolver<D>& solid, std::span<const Body> bodies) {
  const Nodes<D>& nodes = solid.nodes();
  const std::vector<std::int64_t> labels = label_nodes(solid);
  const std::vector<std::uint8_t> holds = solid.connections().held_axes(nodes);
  std::map<std::int64_t, Fragment> pieces;
  for (const NodePart& part : nodes.parts) {
    const std::int64_t first_id =
        std::ranges::find(nodes.parts, part.body, &NodePart::body)->first_id;
    for (int i = part.range.begin; i < part.range.end; ++i) {
      const double mass = nodes.mass[i];
      const Point velocity = resized<3>(nodes.velocity.template vec<D>(i));
      add_piece(pieces, {bodies[part.body].fixed ? first_id : labels[i],
                         {part.body, nodes.primary[i] == i ? 1 : 0, mass,
                          mass * resized<3>(nodes.position(i)), mass * velocity,
                          mass * dot(velocity, velocity) / 2,
                          tumbling_measure(bodies[part.body], nodes.volume[i], nodes.radius[i]),
                          holds[i] != 0 || bodies[part.body].fixed}});
    }
  }
  const auto collector = [&](const Piece& piece) { return even_owner(nodes.total, piece.label); };
  for (const Piece& piece : route(take_pieces(pieces), collector)) add_piece(pieces, piece);
  std::vector<Fragment> fragments;
  for (Piece& piece : sort_over_ranks(take_pieces(pieces))) {
    piece.sums.center = (1 / piece.sums.mass) * piece.sums.center;
    piece.sums.velocity = (1 / piece.sums.mass) * piece.sums.velocity;
    piece.sums.shadow = tumbling_shadow(bodies[piece.sums.body], piece.sums.shadow, D);
    fragments.push_back(piece.sums);
  }
  return fragments;
}

template std::vector<std::int64_t> label_nodes(const SolidSolver<2>&);
template std::vector<std::int64_t> label_nodes(const SolidSolver<3>&);
template std::vector<Fragment> find_fragments(const SolidSolver<2>&, std::span<const Body>);
template std::vector<Fragment> find_fragments(const SolidSolver<3>&, std::span<const Body>);

}  // namespace shardwave

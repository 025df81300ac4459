#include "solid/assembly/divide_patches.hpp"

namespace shardwave {
namespace {

enum class Presence : std::uint8_t { absent, ghost, own };

/// The part of a body's layout that one rank keeps.
struct LayoutShare {
  /// Whether each patch is absent, a ghost or owned.
  std::vector<Presence> patches;
  std::vector<std::int64_t> ghost_ids;
};

LayoutShare find_share(const Nodes<3>& nodes, const ThinLayout& layout, std::int64_t first_id) {
  const auto is_own = [&](int node) { return nodes.slot_of(first_id + node) >= 0; };
  const auto vertex_of = [&](int node) { return layout.nodes[node].cell; };
  // The rank needs every patch around an inner vertex. Known vertices are all that it needs.
  std::vector<bool> is_inner(layout.nodes.size());
  std::vector<bool> is_known(layout.nodes.size());
  for (const Patch& patch : layout.patches) {
    for (const int node : patch.own_nodes()) {
      if (is_own(node) || is_own(patch.nodes[0])) is_inner[vertex_of(node)] = true;
    }
  }
  LayoutShare share;
  for (const Patch& patch : layout.patches) {
    const bool needed =
        std::ranges::any_of(patch.own_nodes(), [&](int node) { return is_inner[vertex_of(node)]; });
    share.patches.push_back(is_own(patch.nodes[0]) ? Presence::own
                            : needed               ? Presence::ghost
                                                   : Presence::absent);
    for (const int node : patch.own_nodes()) {
      if (needed) is_known[vertex_of(node)] = true;
    }
  }
  for (int node = 0; node < std::ssize(layout.nodes); ++node) {
    if (is_known[vertex_of(node)] && !is_own(node)) share.ghost_ids.push_back(first_id + node);
  }
  return share;
}

}  // namespace

Patches divide_patches(Nodes<3>& nodes, const std::map<int, ThinLayout>& layouts) {
  if (layouts.empty()) return {};
  const auto first_id_of = [&](int body) {
    return std::ranges::find(nodes.parts, body, &NodePart::body)->first_id;
  };
  std::map<int, LayoutShare> shares;
  std::vector<std::int64_t> ghost_ids;
  for (const auto& [body, layout] : layouts) {
    shares[body] = find_share(nodes, layout, first_id_of(body));
    std::ranges::copy(shares[body].ghost_ids, std::back_inserter(ghost_ids));
  }
  nodes.add_ghosts(ghost_ids);

  std::vector<Patch> known;
  const auto take = [&](Presence wanted) {
    std::int64_t number = 0;
    for (const auto& [body, layout] : layouts) {
      const std::int64_t first_id = first_id_of(body);
      const std::vector<Presence>& presences = shares[body].patches;
      for (std::size_t p = 0; p < presences.size(); ++p, ++number) {
        if (presences[p] != wanted) continue;
        Patch& patch = known.emplace_back(layout.patches[p]);
        patch.number = number;
        for (int& node : patch.nodes) node = nodes.slot_or_ghost_of(first_id + node);
      }
    }
    return static_cast<int>(known.size());
  };
  const int own_count = take(Presence::own);
  take(Presence::ghost);
  Patches patches(std::move(known), own_count, nodes.first_at_vertex);

  std::vector<std::int64_t> numbers;
  std::vector<std::int64_t> first_corners;
  for (const Patch& ghost : patches.known().subspan(own_count)) {
    numbers.push_back(ghost.number);
    first_corners.push_back(nodes.id[ghost.nodes[0]]);
  }
  patches.ghosts = Halo::by_request(
      numbers, nodes.owners_of(first_corners), own_count, [&](std::int64_t number) {
        const std::span<const Patch> own = patches.own();
        return static_cast<int>(std::ranges::lower_bound(own, number, {}, &Patch::number) -
                                own.begin());
      });
  patches.added_mass = patches.frequencies = std::vector<double>(nodes.bodies.size());
  for (const auto& [body, layout] : layouts) {
    patches.added_mass[body] = layout.added_mass;
    patches.frequencies[body] = layout.frequency;
    patches.spare_nodes += std::ssize(layout.nodes) - layout.vertices;
  }
  return patches;
}

}  // namespace shardwave

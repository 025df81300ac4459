#include "solid/elements/peridynamic/ghosts.hpp"

#include "parallel/partition.hpp"

namespace shardwave {
namespace {

/// For each rank, the nodes that it may need. Bodies are not bonded to each other.
template <int D>
std::vector<std::vector<int>> nodes_to_lend(std::span<const Site<D>> own,
                                            std::span<const BondedPart> parts,
                                            const NodeArray& fields, int position, double horizon) {
  std::vector<std::vector<int>> lent(rank_count());
  for (int body = 0; body <= parts.back().body && rank_count() > 1; ++body) {
    std::vector<int> members;
    std::vector<Point> points;
    double widest = 0;
    for (const BondedPart& part : parts) {
      for (int i = part.range.begin; i < part.range.end && part.body == body; ++i) {
        members.push_back(i);
        points.push_back(resized<3>(fields.vec<D>(i, position)));
        widest = max(widest, own[i].spacing);
      }
    }
    const auto near = points_near_ranks(points, horizon * max_over_ranks(widest));
    for (int rank = 0; rank < rank_count(); ++rank) {
      for (const int n : near[rank]) lent[rank].push_back(members[n]);
    }
  }
  return lent;
}

}  // namespace

template <int D>
Ghosts<D>::Ghosts(std::span<const Site<D>> own, std::span<const BondedPart> parts,
                  const NodeArray& fields, int position, double horizon)
    : sites(own.begin(), own.end()) {
  std::vector<std::vector<int>> lent = nodes_to_lend(own, parts, fields, position, horizon);
  std::vector<std::vector<Site<D>>> offered(rank_count());
  for (int rank = 0; rank < rank_count(); ++rank) {
    for (const int i : lent[rank]) offered[rank].push_back(own[i]);
  }
  offered = send_to_ranks(offered);

  // Each rank's ghosts stay contiguous, which keeps the rows of its lattice contiguous.
  std::vector<std::vector<int>> copies(rank_count());
  for (std::size_t p = 0; p < parts.size(); ++p) {
    const int begin = slots();
    for (int rank = 0; rank < rank_count(); ++rank) {
      for (const Site<D>& site : std::span(offered[rank]).subspan(copies[rank].size())) {
        if (p + 1 < parts.size() && site.id >= parts[p + 1].first_id) break;
        copies[rank].push_back(slots());
        sites.push_back(site);
      }
    }
    ranges.push_back({begin, slots()});
    sites.resize(ranges.back().padded_end());
  }
  if (sites.size() > own.size()) sites.resize(sites.size() + block_size);
  halo = Halo(std::move(lent), std::move(copies));
}

template struct Ghosts<2>;
template struct Ghosts<3>;

}  // namespace shardwave

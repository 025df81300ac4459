#include "gas/finite_volume/moving_walls/facet_links.hpp"

#include "exec/loops.hpp"

namespace shardwave {
namespace {

/// For each face of a cell: the sum of its links' weights. Then whether a side is near.
using FaceSums = Vec<double, most_faces + 1>;

struct NearSide {
  int index;
  /// From the solid's centre to where the link meets the wall.
  Point offset;
};

class FacetLinker {
 public:
  FacetLinker(const BlockLattice& lattice, std::span<const SolidCell> solids, BlockWalls& walls)
      : lattice_(lattice), solids_(solids), walls_(walls) {
    const Point widths = lattice.widths(lattice.levels);
    width_ = *std::max_element(widths.entry, widths.entry + lattice.dimension);
    for (const WallSide& side : walls.sides) {
      Point& hit = hits_.emplace_back(lattice.center(lattice.levels, walls.cells[side.cell].index));
      hit[side.axis] += side.way * side.distance * widths[side.axis];
    }
  }

  /// Gives the links their weights, and lists the solids that have a side near them.
  void run(std::vector<int>& reached) {
    const IndexBox<3> own = lattice_.cells_of(walls_.block->level, walls_.block->key);
    std::vector<NearSide> near;
    for (const int index : walls_.solids) {
      const SolidCell& solid = solids_[index];
      if (solid.open == 0 || walls_.sides.empty()) continue;
      const double reach = radius(solid) + solid.spacing;
      near.clear();
      overlap(centers_near(lattice_, solid.bounds, SolidCopies::margin - 0.5), own)
          .for_each([&](const Index3& cell) {
            const int at = walls_.cell_at[lattice_.place(cell)];
            for (int n = 0; at >= 0 && n < walls_.cells[at].side_count; ++n) {
              const int side = walls_.cells[at].first_side + n;
              const Point offset = hits_[side] - solid.center;
              if (walls_.sides[side].solid >= 0 && dot(offset, offset) < square(reach))
                near.push_back({side, offset});
            }
          });
      if (!near.empty()) reached.push_back(index);
      for (int face = 0; face < most_faces; ++face) {
        if (!has_face(solid.open, face)) continue;
        for (const NearSide& side : near) {
          if (const double found = weight(solid, face, side); found > 0)
            walls_.links.push_back({side.index, index, face, found});
        }
      }
    }
  }

 private:
  /// A little over the distance from the corner of a surface to the nearest link that meets it.
  double radius(const SolidCell& solid) const {
    return max((lattice_.dimension == 2 ? 1.2 : 1.5) * width_, solid.spacing);
  }

  double weight(const SolidCell& solid, int face, const NearSide& near) const {
    // The cosine under which a side belongs to another face.
    constexpr double least_facing = 0.3;
    const CellFace& facet = solid.faces[face];
    const WallSide& side = walls_.sides[near.index];
    const double facing = -dot(facet.normal, side.normal);
    if (facing <= least_facing) return 0;
    const Point offset = near.offset - facet.offset;
    const double depth = abs(dot(offset, facet.normal));
    const double across = sqrt(max(dot(offset, offset) - square(depth), 0));
    // The steps of a lattice stray from their surface by under a spacing, and a surface curves
    // away. A facet that lies deeper is hidden, and one of another body must be flush.
    const double slack = solids_[side.solid].body == solid.body
                             ? 0.8 * solid.roughness + 0.3 * across
                             : 0.3 * solid.roughness;
    if (depth > slack + 0.05 * width_) return 0;
    return (1 - across / radius(solid)) * (facing - least_facing) * abs(side.normal[side.axis]);
  }

  const BlockLattice& lattice_;
  std::span<const SolidCell> solids_;
  BlockWalls& walls_;
  double width_;
  std::vector<Point> hits_;
};

/// Turns weights into shares.
void share_out(const BlockLattice& lattice, std::span<const SolidCell> solids,
               std::span<const FaceSums> sums, BlockWalls& walls) {
  // At a corner of a surface, a side stands for up to this much more than its own area.
  const double most_area = lattice.dimension == 2 ? 1.6 : 2.4;
  std::vector<double> areas(walls.sides.size());
  std::vector<bool> torn(walls.sides.size());
  for (const FacetLink& link : walls.links)
    torn[link.side] = torn[link.side] || has_face(solids[link.solid].torn, link.face);
  for (FacetLink& link : walls.links) {
    if (!torn[link.side]) link.share /= sums[link.solid][link.face];
    areas[link.side] += link.share * true_area(solids[link.solid].faces[link.face]);
  }
  for (FacetLink& link : walls.links) {
    const double fit = true_area(lattice, walls.sides[link.side]) / max(areas[link.side], 1e-300);
    link.share *= torn[link.side] ? fit : min(most_area * fit, 1);
    link.area = link.share * true_area(solids[link.solid].faces[link.face]);
    walls.sides[link.side].linked_area += link.area;
  }
}

}  // namespace

std::vector<bool> link_facets(const BlockLattice& lattice, const SolidCopies& copies,
                              std::span<BlockWalls> blocks) {
  const std::vector<SolidCell>& solids = copies.cells();
  std::vector<std::vector<int>> reached(blocks.size());
  parallel_for_uneven(std::ssize(blocks), [&](std::int64_t n) {
    FacetLinker(lattice, solids, blocks[n]).run(reached[n]);
  });
  std::vector<FaceSums> sums(solids.size());
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    for (const FacetLink& link : blocks[n].links) sums[link.solid][link.face] += link.share;
    for (const int solid : reached[n]) sums[solid][most_faces] = 1;
  }
  sums = copies.spread<FaceSums>(copies.collect(std::move(sums)));
  parallel_for_uneven(std::ssize(blocks),
                      [&](std::int64_t n) { share_out(lattice, solids, sums, blocks[n]); });
  std::vector<bool> is_reached(solids.size());
  for (std::size_t n = 0; n < sums.size(); ++n) is_reached[n] = sums[n][most_faces] > 0;
  return is_reached;
}

}  // namespace shardwave

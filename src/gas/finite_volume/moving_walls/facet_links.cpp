#include "gas/finite_volume/moving_walls/facet_links.hpp"

#include "exec/loops.hpp"
#include "gas/finite_volume/moving_walls/block_cutter.hpp"

namespace shardwave {
namespace {

/// The sum of the links' weights for each face of a solid cell. The last entry is positive if any
/// side is near the cell.
using FaceSums = Vec<double, most_faces + 1>;

struct NearSide {
  int index;
  /// The vector from the solid's centre to where the link meets the wall.
  Point offset;
};

class FacetLinker {
 public:
  FacetLinker(const BlockLattice& lattice, std::span<const SolidCell> solids, const WallView& walls,
              const WallBlock& block)
      : lattice_(lattice), solids_(solids), walls_(walls), block_(block) {
    const Point widths = lattice.widths(lattice.levels);
    width_ = *std::max_element(widths.entry, widths.entry + lattice.dimension);
    for (const WallSide& side : block.sides.of(walls.sides.data())) {
      Point& hit = hits_.emplace_back(lattice.center(lattice.levels, walls.cells[side.cell].index));
      hit[side.axis] += side.way * side.distance * widths[side.axis];
    }
  }

  /// Lists the block's links, with weights for shares, and the solids that have a side near them.
  void run(std::vector<FacetLink>& links, std::vector<int>& reached) {
    const IndexBox<3> own = lattice_.cells_of(lattice_.levels, block_.key);
    std::vector<NearSide> near;
    for (const int index : block_.solids.of(walls_.solids)) {
      const SolidCell& solid = solids_[index];
      if (solid.open == 0 || block_.sides.empty()) continue;
      const double reach = radius(solid) + solid.spacing;
      near.clear();
      overlap(centers_near(lattice_, solid.bounds, SolidCopies::margin - 0.5), own)
          .for_each([&](const Index3& cell) {
            const int at = walls_.cell_at[block_.first_place + lattice_.place(cell)];
            if (at < 0) return;
            for (int side = walls_.cells[at].sides.begin; side < walls_.cells[at].sides.end;
                 ++side) {
              const Point offset = hits_[side - block_.sides.begin] - solid.center;
              if (walls_.sides[side].solid >= 0 && dot(offset, offset) < square(reach))
                near.push_back({side, offset});
            }
          });
      if (!near.empty()) reached.push_back(index);
      for (int face = 0; face < most_faces; ++face) {
        if (!has_face(solid.open, face)) continue;
        for (const NearSide& side : near) {
          if (const double found = weight(solid, face, side); found > 0)
            links.push_back({side.index, index, face, found});
        }
      }
    }
  }

 private:
  /// A facet takes pressure from sides within this radius. It is a little over the distance from
  /// the corner of a surface to the nearest link that meets the surface.
  double radius(const SolidCell& solid) const {
    return max((lattice_.dimension == 2 ? 1.2 : 1.5) * width_, solid.spacing);
  }

  double weight(const SolidCell& solid, int face, const NearSide& near) const {
    // If the cosine between their normals is below this, the side belongs to another face.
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
  const WallView& walls_;
  const WallBlock& block_;
  double width_;
  /// For each of the block's sides, the point where its link meets the wall.
  std::vector<Point> hits_;
};

/// Turns the weights of a block's links into shares.
void share_out(const BlockLattice& lattice, std::span<const SolidCell> solids,
               std::span<const FaceSums> sums, const WallView& walls, const WallBlock& block) {
  // At a corner of a surface, a side stands for up to this many times its own area.
  const double most_area = lattice.dimension == 2 ? 1.6 : 2.4;
  const std::span<FacetLink> links = block.links.of(walls.links.data());
  std::vector<double> areas(block.sides.size());
  std::vector<bool> torn(block.sides.size());
  for (const FacetLink& link : links) {
    if (has_face(solids[link.solid].torn, link.face)) torn[link.side - block.sides.begin] = true;
  }
  for (FacetLink& link : links) {
    const int side = link.side - block.sides.begin;
    if (!torn[side]) link.share /= sums[link.solid][link.face];
    areas[side] += link.share * true_area(solids[link.solid].faces[link.face]);
  }
  for (FacetLink& link : links) {
    const int side = link.side - block.sides.begin;
    const double fit = true_area(lattice, walls.sides[link.side]) / max(areas[side], 1e-300);
    link.share *= torn[side] ? fit : min(most_area * fit, 1);
    link.area = link.share * true_area(solids[link.solid].faces[link.face]);
    walls.sides[link.side].linked_area += link.area;
  }
}

}  // namespace

std::vector<bool> link_facets(const BlockLattice& lattice, const SolidCopies& copies,
                              WallLayout& layout) {
  const std::vector<SolidCell>& solids = copies.cells();
  const std::span<WallBlock> blocks = layout.blocks;
  std::vector<std::vector<FacetLink>> links(blocks.size());
  std::vector<std::vector<int>> reached(blocks.size());
  parallel_for_uneven(std::ssize(blocks), [&](std::int64_t n) {
    FacetLinker(lattice, solids, layout, blocks[n]).run(links[n], reached[n]);
  });
  std::size_t total = 0;
  for (const std::vector<FacetLink>& own : links) total += own.size();
  layout.storage.links.reserve(total);
  std::vector<FaceSums> sums(solids.size());
  for (std::size_t n = 0; n < blocks.size(); ++n) {
    blocks[n].links = append_list(layout.storage.links, links[n]);
    for (const FacetLink& link : links[n]) sums[link.solid][link.face] += link.share;
    for (const int solid : reached[n]) sums[solid][most_faces] = 1;
  }
  layout.update_view();
  sums = copies.spread<FaceSums>(copies.collect(std::move(sums)));
  parallel_for_uneven(std::ssize(blocks),
                      [&](std::int64_t n) { share_out(lattice, solids, sums, layout, blocks[n]); });
  std::vector<bool> is_reached(solids.size());
  for (std::size_t n = 0; n < sums.size(); ++n) is_reached[n] = sums[n][most_faces] > 0;
  return is_reached;
}

}  // namespace shardwave

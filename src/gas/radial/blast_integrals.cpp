#include "gas/radial/blast_integrals.hpp"

#include "math/index_box.hpp"

namespace shardwave {
namespace {

constexpr std::size_t intervals = 4096;

double cube_third(double radius) { return radius * radius * radius / 3; }

}  // namespace

BlastIntegrals::BlastIntegrals(const RadialBlast& blast)
    : extent_(blast.extent()), spacing_(extent_ / intervals) {
  Values sum{};
  double inner = 0;
  for (const RadialBlast::Shell& shell : blast.shells()) {
    const double rho = shell.density;
    const Values own{rho, rho * shell.velocity, rho * shell.energy, rho * shell.products_share, 1};
    while (table_.size() <= intervals && table_.size() * spacing_ <= shell.outer_radius) {
      table_.push_back(sum + (cube_third(table_.size() * spacing_) - cube_third(inner)) * own);
    }
    sum += (cube_third(shell.outer_radius) - cube_third(inner)) * own;
    inner = shell.outer_radius;
  }
}

BlastIntegrals::Values BlastIntegrals::up_to(double radius) const {
  const auto below = static_cast<std::size_t>(radius / spacing_);
  if (below >= intervals) return table_.back();
  const double start = cube_third(below * spacing_);
  const double share = (cube_third(radius) - start) / (cube_third((below + 1) * spacing_) - start);
  return table_[below] + share * (table_[below + 1] - table_[below]);
}

/// Cuts the cell into small pieces. Each takes the mean over the radii that it spans, so that no
/// thin shell is missed.
BlastPortion BlastIntegrals::portion_in(Box cell) const {
  constexpr double pieces_per_radius = 48;
  IndexBox<3> pieces{{}, {}};
  Point size{};
  double weight = 1;
  for (int k = 0; k < 3; ++k) {
    const double width = cell.max[k] - cell.min[k];
    cell.min[k] = max(cell.min[k], -extent_);
    cell.max[k] = min(cell.max[k], extent_);
    if (cell.min[k] >= cell.max[k]) return {};
    pieces.end[k] =
        1 + static_cast<int>(std::ceil((cell.max[k] - cell.min[k]) * pieces_per_radius / extent_));
    size[k] = (cell.max[k] - cell.min[k]) / pieces.end[k];
    weight *= size[k] / width;
  }
  BlastPortion portion;
  pieces.for_each([&](const GridIndex<3>& piece) {
    const Point middle =
        make_vec<3>([&](int k) { return cell.min[k] + (piece[k] + 0.5) * size[k]; });
    const double radius = max(norm(middle), 1e-9 * extent_);
    const Point outward = (1 / radius) * middle;
    const double depth =
        max(norm(make_vec<3>([&](int k) { return outward[k] * size[k]; })), 1e-3 * size[0]);
    const double from = max(radius - depth / 2, 0);
    const double to = radius + depth / 2;
    const auto mean =
        weight * ((1 / (cube_third(to) - cube_third(from))) * (up_to(to) - up_to(from)));
    const Point momentum = mean[1] * outward;
    portion.state += MixedState{mean[0], momentum[0], momentum[1], momentum[2], mean[2], mean[3]};
    portion.cover += mean[4];
  });
  return portion;
}

}  // namespace shardwave

#include "solid/elements/peridynamic/images.hpp"

#include <algorithm>

#include "exec/loops.hpp"

namespace shardwave {

template <int D>
Images<D>::Images(std::span<const Site<D>> sites, std::span<const RigidWall> walls, double horizon,
                  std::vector<std::vector<int>>& members)
    : first_(static_cast<int>(sites.size())) {
  // An image on top of its source would make a bond of no length.
  constexpr double least_height = 0.05;
  for (std::vector<int>& body : members) {
    for (const RigidWall& wall : walls) {
      if (!wall.mirror) continue;
      const int axis = largest_axis(wall.normal);
      const auto height = [&](int node) {
        const Site<D>& site = sites[source(node)];
        return abs(site.start[axis] - wall.point[axis]) / site.spacing;
      };
      const auto against = [&](int node) { return height(node) <= against_mirror; };
      if (!on_any_rank(std::ranges::any_of(body, against))) continue;
      // Images in earlier mirrors are reflected too, which fills the edges and corners.
      for (const int node : std::vector(body)) {
        Image image = node < first_ ? Image{node, filled<Vector>(1), {}} : images_[node - first_];
        if (image.sign[axis] < 0 || height(node) >= horizon || height(node) < least_height)
          continue;
        image.sign[axis] = -1;
        image.mirrors |= (wall.normal[axis] > 0 ? 1 : 2) << 2 * axis;
        image.shift[axis] = 2 * wall.point[axis];
        body.push_back(first_ + count());
        images_.push_back(image);
      }
    }
  }
}

template <int D>
void Images<D>::copy_numbers(NodeArray& fields, int at, int count) const {
  parallel_for_each(std::ssize(images_), [&](int n) {
    for (int k = at; k < at + count; ++k) fields[k][first_ + n] = fields[k][images_[n].source];
  });
}

template <int D>
void Images<D>::copy_position(NodeArray& fields, int at) const {
  copy_vector(fields, at);
  for (int n = 0; n < count(); ++n) fields.at(first_ + n).add(at, images_[n].shift);
}

template <int D>
void Images<D>::copy_vector(NodeArray& fields, int at) const {
  parallel_for_each(count(), [&](int n) {
    fields.at(first_ + n).set(at, images_[n].reflected(fields.vec<D>(images_[n].source, at)));
  });
}

template <int D>
void Images<D>::copy_tensor(NodeArray& fields, int at) const {
  parallel_for_each(count(), [&](int n) {
    const Image& image = images_[n];
    for (int row = 0; row < D; ++row) {
      const Vector entries = fields.vec<D>(image.source, at + D * row);
      fields.at(first_ + n).set(at + D * row, image.sign[row] * image.reflected(entries));
    }
  });
}

template <int D>
void Images<D>::fold(const Shadows& shadows, NodeArray& values, int rows) const {
  for (int n = 0; n < count(); ++n) {
    const Image& image = images_[n];
    const int to = shadows.first_of(image.source);
    const int block = (first_ + n) / block_size;
    for (int k = shadows.start[block]; k < shadows.start[block + 1]; ++k) {
      const int from = shadows.firsts[k] + n % block_size;
      for (int row = 0; row <= rows; ++row) {
        const double sign = row == 0 ? 1 : image.sign[row - 1];
        values.at(to).add(D * row, sign * image.reflected(values.vec<D>(from, D * row)));
        values.at(from).set(D * row, Vector{});
      }
    }
  }
}

template class Images<2>;
template class Images<3>;

}  // namespace shardwave

#include "mesh/thin_shapes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/available_memory.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

constexpr double half_turn = std::numbers::pi;

/// Returns stations from 0 to 1, including the marks between them that are at least `least_gap`
/// apart.
std::vector<double> stations(std::vector<double> marks, double least_gap) {
  std::ranges::sort(marks);
  std::vector<double> kept{0};
  for (const double mark : marks) {
    if (mark > kept.back() + least_gap && mark < 1 - least_gap) kept.push_back(mark);
  }
  kept.push_back(1);
  return kept;
}

/// Maps a share from 0 to 1 onto a cube's edge from −1 to 1, at equal angles as seen from the
/// cube's centre.
double on_cube(double share) { return std::tan(half_turn / 2 * (share - 0.5)); }

}  // namespace

void ShapeMesher::expect_elements(double count) const {
  constexpr double element_bytes = 1500;
  constexpr double most = 1e8;
  count += static_cast<double>(mesh_.elements.size());
  if (count <= min(available_memory() / element_bytes, most)) return;
  throw InputError(
      "", fmt::format("this makes {:.3g} elements or more, which would not fit in memory", count));
}

int ShapeMesher::count_for(double length, int unit) const {
  const double count = unit * max(std::round(length / (unit * spacing_)), 1);
  expect_elements(count);
  return static_cast<int>(count);
}

int ShapeMesher::node_at(const Point& position) {
  // The irregular offset keeps round coordinates away from the faces of the welding cells.
  const auto cell = [&](int k) { return std::floor(position[k] / (1e-5 * grain_) + 0.37); };
  const auto [entry, is_new] = welded_.try_emplace({cell(0), cell(1), cell(2)}, mesh_.nodes.size());
  if (is_new) mesh_.nodes.push_back(position);
  return entry->second;
}

template <class Place>
void ShapeMesher::add_grid(int across, int up, const Place& place) {
  expect_elements(1.0 * across * up);
  if (mesh_.nodes.empty())
    grain_ =
        min(norm(place(1.0 / across, 0) - place(0, 0)), norm(place(0, 1.0 / up) - place(0, 0)));
  std::vector<int> below;
  for (int j = 0; j <= up; ++j) {
    std::vector<int> row;
    for (int i = 0; i <= across; ++i) {
      row.push_back(node_at(place(1.0 * i / across, 1.0 * j / up)));
      if (i > 0 && j > 0)
        mesh_.elements.push_back(
            {{below[i - 1], below[i], row[i], row[i - 1]}, 4, std::ssize(mesh_.elements) + 1});
    }
    below = std::move(row);
  }
}

ThinMesh ShapeMesher::rectangle(const Point& origin, const Point& u, const Point& v,
                                std::span<const Point> marks) {
  const Point normal = cross(u, v);
  std::array<std::vector<double>, 2> shares;
  for (const Point& mark : marks) {
    shares[0].push_back(dot(cross(mark - origin, v), normal) / dot(normal, normal));
    shares[1].push_back(dot(cross(u, mark - origin), normal) / dot(normal, normal));
  }
  const std::vector<double> across = stations(shares[0], 1e-4);
  const std::vector<double> up = stations(shares[1], 1e-4);
  for (std::size_t j = 1; j < up.size(); ++j) {
    for (std::size_t i = 1; i < across.size(); ++i) {
      add_grid(count_for((across[i] - across[i - 1]) * norm(u)),
               count_for((up[j] - up[j - 1]) * norm(v)), [&](double s, double t) {
                 return origin + std::lerp(across[i - 1], across[i], s) * u +
                        std::lerp(up[j - 1], up[j], t) * v;
               });
    }
  }
  return std::move(mesh_);
}

ThinMesh ShapeMesher::profile(std::span<const Point> points, const Point& along) {
  for (std::size_t n = 1; n < points.size(); ++n) {
    add_grid(
        count_for(norm(points[n] - points[n - 1])), count_for(norm(along)),
        [&](double s, double t) { return (1 - s) * points[n - 1] + s * points[n] + t * along; });
  }
  return std::move(mesh_);
}

/// Meshes a disc as a rounded square with four blocks around it.
ThinMesh ShapeMesher::disc(const Point& center, const Point& normal, double radius) {
  constexpr double core = 0.6;
  const Point axis = unit_vector(normal);
  Point first = unit_across(axis);
  const auto in_core = [&](double x, double y) {
    return core * radius / 2 *
           (x * (1 + sqrt(1 - y * y / 2)) * first +
            y * (1 + sqrt(1 - x * x / 2)) * cross(axis, first));
  };
  const int around = count_for(1.35 * radius, 2);
  add_grid(around, around,
           [&](double s, double t) { return center + in_core(2 * s - 1, 2 * t - 1); });
  for (int side = 0; side < 4; ++side, first = cross(axis, first)) {
    add_grid(count_for((1 - core) * radius), around, [&](double s, double t) {
      const Point rim = radius * unit_vector(first + on_cube(t) * cross(axis, first));
      return center + (1 - s) * in_core(1, 2 * t - 1) + s * rim;
    });
  }
  return std::move(mesh_);
}

ThinMesh ShapeMesher::cylinder(const Cylinder& shape) {
  const Point length = shape.to - shape.from;
  const Point first = unit_across(unit_vector(length));
  const Point second = cross(unit_vector(length), first);
  add_grid(std::max(count_for(2 * half_turn * shape.radius, 4), 8), count_for(norm(length)),
           [&](double s, double t) {
             const double angle = 2 * half_turn * (s < 1 ? s : 0);
             return shape.from + t * length +
                    shape.radius * (std::cos(angle) * first + std::sin(angle) * second);
           });
  return std::move(mesh_);
}

ThinMesh ShapeMesher::sphere(const Sphere& shape) {
  const int count = count_for(half_turn / 2 * shape.radius, 2);
  for (int face = 0; face < 6; ++face) {
    add_grid(count, count, [&](double s, double t) {
      const double side = face % 2 == 0 ? -1 : 1;
      Point way{};
      way[face / 2] = side;
      way[(face / 2 + 1) % 3] = side * on_cube(s);
      way[(face / 2 + 2) % 3] = on_cube(t);
      return shape.center + shape.radius * unit_vector(way);
    });
  }
  return std::move(mesh_);
}

ThinMesh ShapeMesher::line(const Point& from, const Point& to) {
  const int count = count_for(norm(to - from));
  for (int n = 0; n <= count; ++n) {
    mesh_.nodes.push_back(from + (1.0 * n / count) * (to - from));
    if (n > 0) mesh_.elements.push_back({{n - 1, n, n, n}, 2, n});
  }
  return std::move(mesh_);
}

}  // namespace shardwave

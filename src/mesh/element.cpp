/// By the divergence theorem, V = ⅓ ∮ x·n dA and ∫ x dV = ¼ ∮ x (x·n) dA. So every solid is just a
/// list of faces, and a hexahedron with repeated corners needs no rule of its own.

#include "mesh/element.hpp"

#include <algorithm>
#include <numbers>
#include <string_view>
#include <vector>

namespace shardwave {
namespace {

/// The corners, edges and faces of a topology, with each corner written as a digit. Faces run
/// anticlockwise, seen from outside.
struct ElementLayout {
  std::size_t corners;
  std::array<std::string_view, 6> faces;
  /// The two ends of each midside node's edge, for each MidsideOrder.
  std::array<std::string_view, 2> edges;
  /// The element's corner that stands at each position of CellCorners.
  std::string_view as_cell;

  std::size_t edge_count() const { return (edges[0].size() + 1) / 3; }
};

/// The layouts, in the order of Topology.
constexpr ElementLayout element_layouts[] = {
    {0, {}, {}, {}},
    {3, {"012"}, {"01 12 20", "01 12 20"}, "0122"},
    {4, {"0123"}, {"01 12 23 30", "01 12 23 30"}, "0132"},
    {4, {"021", "013", "123", "203"}, {"01 12 20 30 32 31", "01 12 20 03 13 23"}, "01223333"},
    {5,
     {"0321", "014", "124", "234", "304"},
     {"01 03 04 12 14 23 24 34", "01 12 23 30 04 14 24 34"},
     "01324444"},
    {6,
     {"021", "345", "0143", "1254", "2035"},
     {"01 02 03 12 14 25 34 35 45", "01 12 20 34 45 53 03 14 25"},
     "01223455"},
    {8,
     {"0321", "4567", "0154", "1265", "2376", "3047"},
     {"01 03 04 12 15 23 26 37 45 47 56 67", "01 12 23 30 45 56 67 74 04 15 26 37"},
     "01324576"},
};

struct GaussPoint {
  double at;
  double weight;
};

/// Gauss points on [0, 1]. They integrate the moments of straight and of parabolic faces exactly.
constexpr GaussPoint two_gauss_points[] = {{0.21132486540518712, 0.5}, {0.78867513459481288, 0.5}};
constexpr GaussPoint four_gauss_points[] = {{0.06943184420297371, 0.17392742256872693},
                                            {0.33000947820757187, 0.32607257743127307},
                                            {0.66999052179242813, 0.32607257743127307},
                                            {0.93056815579702629, 0.17392742256872693}};

/// A face as a map from the unit square, which for a triangle collapses at v = 1.
struct ElementFace {
  std::size_t sides = 0;
  std::array<Point, 4> corner{};
  /// The offset from the middle of each side's chord to its midside node.
  std::array<Point, 4> bulge{};

  Point at(double u, double v) const {
    const double first = (1 - u) * (1 - v);
    const double second = u * (1 - v);
    if (sides == 3) {
      return first * (corner[0] + 4 * second * bulge[0]) + second * (corner[1] + 4 * v * bulge[1]) +
             v * (corner[2] + 4 * first * bulge[2]);
    }
    return first * (corner[0] + 4 * u * bulge[0]) + second * (corner[1] + 4 * v * bulge[1]) +
           u * v * (corner[2] + 4 * (1 - u) * bulge[2]) +
           (1 - u) * v * (corner[3] + 4 * (1 - v) * bulge[3]);
  }

  /// Returns whether a midside node is so far from its edge that it must belong to another edge.
  bool has_stray_node() const {
    for (std::size_t side = 0; side < sides; ++side) {
      if (norm(bulge[side]) > 0.45 * norm(corner[(side + 1) % sides] - corner[side])) return true;
    }
    return false;
  }

  /// Central differences are exact for a parabola.
  Point normal(double u, double v) const {
    return cross(at(u + 0.5, v) - at(u - 0.5, v), at(u, v + 0.5) - at(u, v - 0.5));
  }
};

/// Returns a face, relative to the element's first node. `edges` is empty for a linear element.
ElementFace face_of(std::string_view digits, std::string_view edges, std::span<const Point> nodes,
                    std::size_t first_midside) {
  ElementFace face{digits.size()};
  for (std::size_t side = 0; side < face.sides; ++side) {
    const char ends[] = {digits[side], digits[(side + 1) % face.sides], digits[side]};
    const Point& from = nodes[ends[0] - '0'];
    face.corner[side] = from - nodes[0];
    if (edges.empty()) continue;
    const std::size_t edge = std::min(edges.find(ends, 0, 2), edges.find(ends + 1, 0, 2)) / 3;
    face.bulge[side] = nodes[first_midside + edge] - 0.5 * (from + nodes[ends[1] - '0']);
  }
  return face;
}

/// Returns whether the Jacobian takes both signs at the corners where three edges meet. A fiftieth
/// of its largest value is tolerated, since meshers leave that much at the corners of a curved
/// face.
bool is_twisted(const ElementLayout& layout, std::span<const Point> nodes) {
  double least = 0;
  double most = 0;
  for (std::size_t corner = 0; corner < layout.corners; ++corner) {
    // Each face gives the corner that follows this one in it, and the one before.
    std::array<char, 8> after{};
    char start = 0;
    for (const std::string_view face : layout.faces) {
      const std::size_t at = face.find(static_cast<char>('0' + corner));
      if (at == std::string_view::npos) continue;
      start = face[(at + 1) % face.size()];
      after[start - '0'] = face[(at + face.size() - 1) % face.size()];
    }
    const auto edge = [&](char to) { return nodes[to - '0'] - nodes[corner]; };
    const char second = after[start - '0'];
    const double jacobian = dot(edge(start), cross(edge(second), edge(after[second - '0'])));
    least = min(least, jacobian);
    most = max(most, jacobian);
  }
  return min(most, -least) > max(most, -least) / 50;
}

}  // namespace

void put_upright_edges_last(Topology topology, std::span<std::int64_t> nodes) {
  const int sides = topology == Topology::hexahedron ? 4 : topology == Topology::wedge ? 3 : 0;
  if (sides == 0 || std::ssize(nodes) < 5L * sides) return;
  const auto upright = nodes.begin() + 3L * sides;
  std::swap_ranges(upright, upright + sides, upright + sides);
}

double aspect_ratio(Topology topology, std::span<const Point> nodes, int dimension) {
  const ElementLayout& layout = element_layouts[static_cast<int>(topology)];
  // A collapsed element counts each corner once.
  std::vector<Point> corners;
  for (const Point& node : nodes.first(layout.corners)) {
    if (std::ranges::count(corners, node) == 0) corners.push_back(node);
  }
  Point middle{};
  for (const Point& corner : corners)
    middle += (1.0 / static_cast<double>(corners.size())) * corner;
  Mat<double, 3> spread{};
  for (const Point& corner : corners) {
    for (int k = 0; k < dimension; ++k) spread[k] += (corner[k] - middle[k]) * (corner - middle);
  }
  // The extreme eigenvalues of the corners' covariance, in closed form (Smith, Comm. ACM 4, 1961).
  if (dimension == 2) {
    const double mean = (spread[0][0] + spread[1][1]) / 2;
    const double half = std::hypot(spread[0][0] - mean, spread[0][1]);
    return sqrt((mean + half) / max(mean - half, 1e-12 * mean));
  }
  const double mean = (spread[0][0] + spread[1][1] + spread[2][2]) / 3;
  const Mat<double, 3> rest = plus_identity((1 / mean) * spread, -1);
  const double size =
      sqrt((dot(rest[0], rest[0]) + dot(rest[1], rest[1]) + dot(rest[2], rest[2])) / 6);
  if (size < 1e-6) return 1;
  const double angle =
      std::acos(
          std::clamp(dot(rest[0], cross(rest[1], rest[2])) / (2 * std::pow(size, 3)), -1.0, 1.0)) /
      3;
  return sqrt((1 + 2 * size * std::cos(angle)) /
              max(1 + 2 * size * std::cos(angle + 2 * std::numbers::pi / 3), 1e-12));
}

int dimension_of(Topology topology) {
  if (topology == Topology::other) return 0;
  return topology < Topology::tetrahedron ? 2 : 3;
}

std::optional<MeshCell> measure_element(Topology topology, MidsideOrder order,
                                        std::span<const Point> nodes) {
  constexpr double rounding = 1e-13;
  const ElementLayout& layout = element_layouts[static_cast<int>(topology)];
  const int dimension = dimension_of(topology);
  const bool curved = nodes.size() >= layout.corners + layout.edge_count();
  const std::string_view edges = curved ? layout.edges[static_cast<int>(order)] : "";
  std::span<const GaussPoint> rule = two_gauss_points;
  if (curved) rule = four_gauss_points;
  double size = 0;
  for (const Point& node : nodes) size = max(size, norm(node - nodes[0]));

  if (dimension == 3 && !curved && is_twisted(layout, nodes)) return {};

  double measure = 0;
  Point moment{};
  for (const std::string_view digits : layout.faces) {
    if (digits.empty()) break;
    const ElementFace face = face_of(digits, edges, nodes, layout.corners);
    if (curved && face.has_stray_node()) return {};
    const Point first_normal = face.normal(rule[0].at, rule[0].at);
    for (const GaussPoint& u : rule) {
      for (const GaussPoint& v : rule) {
        const Point at = face.at(u.at, v.at);
        const Point normal = face.normal(u.at, v.at);
        // The normal of a curved face may validly turn through more than a right angle.
        if (!curved && dot(normal, first_normal) < -rounding * square(square(size))) return {};
        const double part =
            u.weight * v.weight * (dimension == 3 ? dot(at, normal) / 3 : normal[2]);
        measure += part;
        moment += (dimension == 3 ? 0.75 : 1) * part * at;
      }
    }
  }
  if (!(abs(measure) > rounding * std::pow(size, dimension))) return {};
  MeshCell cell{nodes[0] + (1 / measure) * moment, measure};
  for (std::size_t n = 0; n < layout.as_cell.size(); ++n)
    cell.corners[n] = converted<float>(nodes[layout.as_cell[n] - '0'] - cell.centroid);
  return cell;
}

}  // namespace shardwave

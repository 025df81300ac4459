#include "export/users_mesh.hpp"

#include <fmt/format.h>

#include <numbers>

#include "mesh/numbered_elements.hpp"
#include "model/errors.hpp"

namespace shardwave {
namespace {

/// The corners of each face, as digits, in the order of Topology. A solid's faces are in the order
/// of their numbers in Abaqus and CalculiX. A beam or a shell is its own one face.
constexpr std::array<std::array<std::string_view, 6>, 7> abaqus_faces{
    {{"01"},
     {"012"},
     {"0123"},
     {"012", "031", "132", "230"},
     {"0123", "041", "142", "243", "340"},
     {"012", "345", "0143", "1254", "2035"},
     {"0123", "4765", "0451", "1562", "2673", "3740"}}};

Point mean_of(std::span<const Point> points) {
  Point sum{};
  for (const Point& point : points) sum += point;
  return (1 / static_cast<double>(points.size())) * sum;
}

Point area_of(std::span<const Point> corners) {
  return area_vector({corners[0], corners[1], corners[2], corners.back()});
}

class FaceFinder {
 public:
  FaceFinder(std::vector<NumberedElement> elements, double unit) : elements_(std::move(elements)) {
    for (int e = 0; e < std::ssize(elements_); ++e) {
      for (Point& position : elements_[e].positions) position = unit * position;
      for (int face = 0; face < 6; ++face) {
        const MeshPlace place = place_of(e, face);
        if (!place.nodes.empty()) faces_.push_back({height_of(mean_of(place.positions)), e, face});
      }
    }
    std::ranges::stable_sort(faces_, {}, &Face::height);
  }

  /// Returns the beam, the shell or the face of a solid that has these corners. The result has no
  /// nodes if there is none.
  MeshPlace find(std::span<const Point> corners, bool on_solid) const {
    // Files round their coordinates, but by far less than this share of an element's shortest side.
    double tolerance = HUGE_VAL;
    for (std::size_t c = 0; c < corners.size(); ++c)
      tolerance = min(tolerance, 0.02 * norm(corners[c] - corners[(c + 1) % corners.size()]));
    const auto is_corner = [&](const Point& position) {
      return std::ranges::any_of(corners,
                                 [&](const Point& at) { return norm(at - position) <= tolerance; });
    };
    const double height = height_of(mean_of(corners));
    for (auto face = std::ranges::lower_bound(faces_, height - tolerance, {}, &Face::height);
         face != faces_.end() && face->height <= height + tolerance; ++face) {
      const NumberedElement& element = elements_[face->element];
      if ((dimension_of(element.topology) == 3) != on_solid ||
          std::ranges::none_of(element.positions, is_corner))
        continue;
      MeshPlace place = place_of(face->element, face->face);
      if (place.nodes.size() != corners.size() || !std::ranges::all_of(place.positions, is_corner))
        continue;
      place.is_turned = corners.size() > 2 && dot(area_of(place.positions), area_of(corners)) < 0;
      // A solid's face that points the other way belongs to the neighbouring element.
      if (!on_solid || !place.is_turned) return place;
    }
    return {};
  }

 private:
  struct Face {
    double height;
    int element;
    int face;
  };

  /// Returns a sort key: the coordinate along a direction that no regular mesh is aligned with, so
  /// that few faces share one.
  static double height_of(const Point& point) {
    return dot(point, unit_vector(Point{1, std::numbers::sqrt2, std::numbers::pi}));
  }

  /// Returns a face of an element. The result has no nodes if there is no such face, or if it has
  /// collapsed.
  MeshPlace place_of(int index, int face) const {
    const NumberedElement& element = elements_[index];
    const bool is_solid = dimension_of(element.topology) == 3;
    MeshPlace place{{element.instance, element.id}, is_solid ? face + 1 : 0, {}, {}};
    for (const char digit : abaqus_faces[static_cast<std::size_t>(element.topology)][face]) {
      const MeshId node{element.instance, element.nodes[digit - '0']};
      if (std::ranges::count(place.nodes, node) > 0) continue;
      place.nodes.push_back(node);
      place.positions.push_back(element.positions[digit - '0']);
    }
    if (place.nodes.size() < (element.topology == Topology::other ? 2U : 3U)) return {};
    if (is_solid &&
        dot(area_of(place.positions), mean_of(place.positions) - mean_of(element.positions)) < 0) {
      std::ranges::reverse(place.nodes);
      std::ranges::reverse(place.positions);
    }
    return place;
  }

  std::vector<NumberedElement> elements_;
  /// All faces, sorted by height.
  std::vector<Face> faces_;
};

/// How many of the loaded facets and beams of one surface were found in the mesh.
struct Matches {
  int found = 0;
  int missing = 0;
  Point a_missing_place{};
};

}  // namespace

MeshPlaces places_on_users_mesh(SurfaceHistories& loads, const std::filesystem::path& file,
                                const UnitSystem& units) {
  const FaceFinder finder(read_numbered_elements(file), units.length);
  std::map<int, Matches> surfaces;
  const auto find = [&](int surface, const std::vector<int>& nodes, bool on_solid) {
    std::vector<Point> corners(nodes.size());
    std::ranges::transform(nodes, corners.begin(), [&](int node) { return loads.nodes[node]; });
    MeshPlace place = finder.find(corners, on_solid);
    Matches& matches = surfaces[surface];
    ++(place.nodes.empty() ? matches.missing : matches.found);
    if (place.nodes.empty()) matches.a_missing_place = mean_of(corners);
    return place;
  };
  MeshPlaces places{{}, {}, true};
  for (const FacetHistory& facet : loads.facets) {
    places.facets.push_back(
        peak_of(facet.curve) > 0 ? find(facet.surface, facet.nodes, !facet.is_shell) : MeshPlace{});
  }
  for (const BeamHistory& beam : loads.beams)
    places.beams.push_back(find(beam.surface, beam.nodes, false));

  const std::string name = file.string();
  if (std::ranges::none_of(surfaces, [](const auto& entry) { return entry.second.found > 0; })) {
    throw InputError("", fmt::format("{}: none of its elements lies where the run has loads, with "
                                     "--units {}. Give the mesh file that the run used, and the "
                                     "--units that it is in",
                                     name, units.name));
  }
  for (const auto& [surface, matches] : surfaces) {
    if (matches.found == 0) {
      loads.warnings.push_back(
          fmt::format("{} is not in {}, so its load is left out", loads.surfaces[surface], name));
    } else if (matches.missing > 0) {
      throw InputError(
          "", fmt::format("{}: it lacks {} of the {} loaded faces and beams of {}, such as that at "
                          "({:.4g}) m. Give the mesh file that the run used",
                          name, matches.missing, matches.missing + matches.found,
                          loads.surfaces[surface], fmt::join(matches.a_missing_place.entry, ", ")));
    }
  }
  return places;
}

}  // namespace shardwave

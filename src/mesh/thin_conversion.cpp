/// Makes shells and beams of a file's surface and line elements.
#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "mesh/cells.hpp"
#include "mesh/element_mesh.hpp"
#include "mesh/thin_mesh.hpp"

namespace shardwave {

class ElementMesh::ThinConversion {
 public:
  explicit ThinConversion(const ElementMesh& source) : source_(source) {}

  Mesh run() {
    thin_.nodes = source_.positions_;
    for (int e = 0; e < std::ssize(source_.elements_); ++e) made_.push_back(convert(e));
    gather_sets();
    for (const Property& property : source_.properties) apply(property);
    for (std::size_t n = 0; n < thin_.elements.size(); ++n) {
      thin_.elements[n].is_beam() ? orient_beam(n) : set_thickness(n);
    }
    source_.locate_features(made_, mesh_);
    for (const auto& [tally, text] :
         {std::pair{solids_, "skipped {} solid elements, since the body has shells or beams"},
          {doublers_, "{} shells lie on others, and are taken as doublers"},
          {quadratic_, "{} quadratic elements are taken by their corners alone"}}) {
      if (tally.count > 0)
        mesh_.notes.push_back(tally.first.describe() + ": " +
                              fmt::format(fmt::runtime(text), tally.count));
    }
    return std::move(mesh_);
  }

 private:
  struct Tally {
    void add(const FilePlace& place) {
      if (count++ == 0) first = place;
    }
    std::int64_t count = 0;
    FilePlace first;
  };

  /// Where a shell or a beam takes its thickness or its direction from.
  struct Origin {
    const Element* element;
    const Property* property;
  };

  std::vector<int> nodes_of(int e) const {
    std::vector<int> nodes;
    for (std::size_t at = source_.starts_[e]; at < source_.starts_[e + 1]; ++at)
      nodes.push_back(source_.node_of(source_.elements_[e], source_.node_ids_[at]));
    return nodes;
  }

  /// Converts one element of the source. Returns its index among the shells and beams, or −1.
  int convert(int e) {
    const Element& given = source_.elements_[e];
    const auto refuse = [&](std::string_view cause) {
      given.place.fail(fmt::format("element {} {}", given.id, cause));
    };
    std::vector<int> nodes = nodes_of(e);
    if (dimension_of(given.topology) == 3) solids_.add(given.place);
    if (dimension_of(given.topology) == 3 || nodes.size() < 2 || given.loose) return -1;
    const bool line = given.topology == Topology::other;
    const std::size_t corners = line ? 2 : given.topology == Topology::triangle ? 3 : 4;
    if (nodes.size() > corners) quadratic_.add(given.place);
    nodes.resize(corners);
    // A triangle may be written as a quadrangle with a corner twice.
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    if (nodes.size() > 2 && nodes.back() == nodes.front()) nodes.pop_back();
    if (std::ssize(nodes) < (line ? 2 : 3)) refuse("is degenerate: it names a node twice");
    ThinElement element{{}, static_cast<int>(nodes.size()), given.id};
    nodes.resize(4, int{nodes.back()});
    std::ranges::copy(nodes, element.nodes.begin());
    if (const char* fault = fault_of(element)) refuse(fault);
    if (std::ranges::min(given.thickness) < 0) refuse("has a negative thickness");
    element.up = given.up_node == 0
                     ? given.up
                     : thin_.nodes[source_.node_of(given, given.up_node)] - thin_.nodes[nodes[0]];
    std::array<int, 4> sorted = element.nodes;
    std::fill(sorted.begin() + element.corners, sorted.end(), -1);
    std::ranges::sort(sorted);
    const auto [first, is_new] = by_nodes_.try_emplace(sorted, thin_.elements.size());
    // A repeated shell in another patch may be a doubler. Two beams side by side may also be
    // intended.
    const bool doubler =
        !is_new && source_.has_doublers && origins_[first->second].element->patch != given.patch;
    if (doubler && !line) doublers_.add(given.place);
    if (is_new || doubler || (line && !source_.repeats_elements)) {
      origins_.push_back({&given, nullptr});
      thin_.elements.push_back(element);
      return static_cast<int>(thin_.elements.size()) - 1;
    }
    if (!source_.repeats_elements)
      refuse(fmt::format("lies on top of element {}", thin_.elements[first->second].id));
    return first->second;
  }

  const char* fault_of(const ThinElement& element) const {
    const std::array<Point, 4> at = thin_.corners_of(element);
    if (element.is_beam())
      return norm(at[1] - at[0]) > 0 ? nullptr : "is degenerate: it has no length";
    const Point area = area_vector(at);
    if (!(norm(area) > 1e-9 * (square(norm(at[2] - at[0])) + square(norm(at[3] - at[1])))))
      return "is degenerate: it has no area, or its sides cross. Check its nodes and their order";
    for (int k = 0; k < 4 && element.corners == 4; ++k) {
      // The angle at a corner may slightly exceed 180°.
      if (dot(cross(at[(k + 1) % 4] - at[k], at[(k + 3) % 4] - at[k]), area) <
          -0.05 * dot(area, area))
        return "is twisted, or turns inward at a corner. Check its nodes and their order";
    }
    return nullptr;
  }

  void add_nodes(const std::vector<int>& nodes, std::vector<int>& members, const FilePlace& place) {
    source_.budget().add_set_members(std::ssize(nodes), place);
    std::ranges::transform(nodes, std::back_inserter(members), node_as_member);
  }

  void gather_sets() {
    for (const auto& [name, ranges] : source_.element_sets) {
      for (const IdRange& range : ranges) {
        for (const int e : source_.indices_in(range, true)) {
          if (made_[e] >= 0) mesh_.sets[name].push_back(made_[e]);
          if (made_[e] < 0) add_nodes(nodes_of(e), mesh_.sets[name], range.place);
        }
      }
    }
    for (const auto& [name, ranges] : source_.node_sets) {
      std::vector<int>& members = mesh_.sets[source_.name_of_node_set(name)];
      for (const IdRange& range : ranges) {
        const std::vector<int> found = source_.indices_in(range, range.of_elements);
        if (!range.of_elements) add_nodes(found, members, range.place);
        for (std::size_t n = 0; n < found.size() && range.of_elements; ++n)
          add_nodes(nodes_of(found[n]), members, range.place);
      }
    }
    tidy_sets(mesh_);
  }

  void apply(const Property& property) {
    const auto set = mesh_.sets.find(property.set);
    if (set == mesh_.sets.end()) return;
    if (std::ranges::min(property.thickness) < 0) property.place.fail("the thickness is negative");
    if (property.section && !property.section->is_sound())
      property.place.fail("the section has a size that is not above 0, or walls that overlap");
    source_.budget().add_set_members(std::ssize(set->second), property.place);
    if (property.section) thin_.sections.push_back(*property.section);
    for (const int member : set->second) {
      if (member < 0) continue;
      ThinElement& element = thin_.elements[member];
      if (element.is_beam() ? property.up != Point{} : property.thickness[0] > 0)
        origins_[member].property = &property;
      if (element.is_beam() && property.section)
        element.section = static_cast<int>(thin_.sections.size()) - 1;
    }
  }

  /// A shell has the mean of its corners' thicknesses, or none if one of them is unknown.
  void set_thickness(std::size_t index) {
    const auto [given, property] = origins_[index];
    ThinElement& shell = thin_.elements[index];
    CornerThicknesses at = property != nullptr ? property->thickness : CornerThicknesses{};
    double excess = 0;
    for (int k = 0; k < shell.corners; ++k) {
      if (const double own = given->thickness[k]; own > 0)
        at[k] = given->relative ? own * at[k] : own;
      if (at[k] == 0) return;
      excess += at[k] - at[0];
    }
    shell.thickness = at[0] + excess / shell.corners;
  }

  /// The sum of the normals that the file gives a beam's ends.
  Point normal_of(const Element& given) const {
    const auto& normals = source_.beam_normals;
    const std::size_t start = source_.starts_[&given - source_.elements_.data()];
    Point sum{};
    for (const std::int64_t node : std::span(source_.node_ids_).subspan(start, 2)) {
      auto normal = normals.find({given.id, node});
      if (normal == normals.end()) normal = normals.find({0, node});
      if (normal == normals.end()) continue;
      sum += (dot(sum, normal->second) < 0 ? -1.0 : 1.0) * normal->second;
    }
    return sum;
  }

  void orient_beam(std::size_t index) {
    const auto [given, property] = origins_[index];
    ThinElement& beam = thin_.elements[index];
    const Point axis = unit_vector(thin_.nodes[beam.nodes[1]] - thin_.nodes[beam.nodes[0]]);
    if (beam.up == Point{} && property != nullptr) beam.up = property->up;
    const Point normal = normal_of(*given);
    const Point stated = normal != Point{} ? normal : beam.up;
    beam.up = source_.orients_width && normal == Point{} ? cross(axis, stated) : stated;
    if (stated == Point{} || beam.section < 0) return;
    // Below this sine, `unit_across` would choose a direction of its own.
    constexpr double least_sine = 1e-3;
    const BeamSection& section = thin_.sections[beam.section];
    if (norm(cross(axis, unit_vector(stated))) > least_sine ||
        (section.type != SectionType::i && section.width == section.height))
      return;
    if (!std::exchange(has_unoriented_beam_, true)) {
      const Feature feature{FeatureKind::section,
                            fmt::format("an orientation along the axis of element {}", given->id),
                            given->place};
      mesh_.unsupported.push_back({feature.kind, feature.describe(), false, {}});
    }
    mesh_.unsupported.back().members.push_back(static_cast<int>(index));
  }

  const ElementMesh& source_;
  Mesh mesh_;
  ThinMesh& thin_ = mesh_.thin;
  /// The shell or beam that each element of the source became; −1 if none.
  std::vector<int> made_;
  /// The origin of each shell or beam.
  std::vector<Origin> origins_;
  bool has_unoriented_beam_ = false;
  std::map<std::array<int, 4>, int> by_nodes_;
  Tally solids_;
  Tally quadratic_;
  Tally doublers_;
};

Mesh ElementMesh::to_thin() const { return ThinConversion(*this).run(); }

}  // namespace shardwave

/// Nodes, elements and sets as a file numbers them, in any order, and the cells they make.
#pragma once

#include <map>
#include <memory>
#include <set>
#include <unordered_map>

#include "mesh/budget.hpp"
#include "mesh/element.hpp"
#include "mesh/mesh_target.hpp"
#include "mesh/numbered_elements.hpp"
#include "mesh/source.hpp"
#include "mesh/unsupported.hpp"

namespace shardwave {

/// The ids first, first + step, ... up to last. A single id must exist; a range may have gaps.
struct IdRange {
  std::int64_t first = 0;
  std::int64_t last = 0;
  std::int64_t step = 1;
  FilePlace place;
  /// Set in a node set whose ids are of elements, each of which stands for all its nodes.
  bool of_elements = false;
};

inline void append_id(std::vector<IdRange>& ranges, std::int64_t id, const FilePlace& place) {
  if (!ranges.empty() && ranges.back().last == id - 1) {
    ranges.back().last = id;
  } else {
    ranges.push_back({id, id, 1, place});
  }
}

using IdSets = std::map<std::string, std::vector<IdRange>>;

using CornerThicknesses = std::array<double, 4>;

class ElementMesh {
 public:
  struct Element {
    std::int64_t id = 0;
    Topology topology = Topology::other;
    FilePlace place;
    /// The group of elements that it was listed in. The faces of one patch must all have the same
    /// orientation.
    std::int64_t patch = 0;
    /// The thickness at each corner of a shell; 0 where the thickness of its property applies.
    CornerThicknesses thickness{};
    /// Whether the corner thicknesses are multiples of the property's thickness.
    bool relative = false;
    /// Whether the element's nodes are separate points, and do not form a line.
    bool loose = false;
    /// A beam, which lists its two ends first, is oriented by a node that its `up` vector points
    /// toward, or by that vector itself.
    std::int64_t up_node = 0;
    Point up{};
  };

  /// The thickness or the section that the file gives the shells or the beams of an element set.
  struct Property {
    std::string set;
    FilePlace place;
    CornerThicknesses thickness{};
    std::optional<BeamSection> section{};
    Point up{};
    std::vector<Feature> features{};

    void set_thickness(double value) { thickness.fill(value); }
    void mark(FeatureKind kind, std::string name) {
      features.push_back({kind, std::move(name), place});
    }
  };

  ElementMesh(MidsideOrder order, MeshTarget target)
      : order_(order), dimension_(target.dimension), thin_(target.thin), listing_(target.listing) {}

  void add_node(std::int64_t id, const Point& position, const FilePlace& place);
  void add_element(Element element, std::span<const std::int64_t> nodes);
  /// Records an unsupported feature of an element.
  void mark_element(const Element& element, FeatureKind kind, const std::string& name);
  /// Records an unsupported feature of the elements at some nodes. The nodes need not exist.
  void mark_nodes(const Feature& feature, std::span<const std::int64_t> nodes);
  bool has_elements() const { return !elements_.empty(); }
  bool has_element(std::int64_t id) const { return element_index_.contains(id); }
  /// Returns a copy, and counts its nodes, elements and sets against the budget again.
  ElementMesh counted_copy(const FilePlace& place) const;
  /// Returns the budget, which all copies share.
  MeshBudget& budget() const { return *budget_; }

  template <class Move>
  void move_nodes(const Move& move) {
    for (Point& position : positions_) position = move(position);
    for (Property& property : properties) property.up = move(property.up) - move(Point{});
    for (auto& [key, normal] : beam_normals) normal = move(normal) - move(Point{});
  }

  /// Makes a cell of each element that has the case's dimension, or of a single layer of solids in
  /// a 2D case. Any other element in a set, like a node,
  /// picks the cells that touch it. For a thin target it makes shells and beams instead. Throws
  /// InputError.
  Mesh to_cells() const;

  /// The name of this mesh's Abaqus instance, if it is one.
  std::string instance;
  IdSets element_sets;
  /// A node set that shares its name with an element set is renamed to "nodes:NAME".
  IdSets node_sets;
  /// The names of element sets elsewhere in the file, which also cause that renaming.
  std::set<std::string> taken_names;
  std::vector<Property> properties;
  /// Whether the format lists an element again for each further set that it is in.
  bool repeats_elements = false;
  /// Whether shells of different patches may share all their nodes, as a doubler plate does.
  bool has_doublers = false;
  /// Whether the vectors and nodes that orient beams give the direction of their width.
  bool orients_width = false;
  /// The direction of a beam's height, by the ids of the beam and of one of its nodes. A beam's id
  /// of 0 stands for every beam at that node.
  std::map<std::pair<std::int64_t, std::int64_t>, Point> beam_normals;

 private:
  struct Marked {
    Feature feature;
    std::vector<IdRange> elements;
  };

  class Conversion;
  class ThinConversion;

  Mesh to_thin() const;
  void list_elements() const;
  /// Gives the mesh its unsupported features. `member_of` has the cell, shell or beam that each
  /// element became, or −1.
  void locate_features(const std::vector<int>& member_of, Mesh& mesh) const;
  std::vector<int> indices_in(const IdRange& range, bool of_elements) const;
  /// Returns the index of a node that an element refers to by its id.
  int node_of(const Element& element, std::int64_t id) const;
  std::string name_of_node_set(const std::string& name) const {
    return element_sets.contains(name) || taken_names.contains(name) ? "nodes:" + name : name;
  }

  MidsideOrder order_;
  int dimension_;
  bool thin_;
  std::vector<NumberedElement>* listing_;
  std::shared_ptr<MeshBudget> budget_ = std::make_shared<MeshBudget>();
  std::vector<Point> positions_;
  std::unordered_map<std::int64_t, int> node_index_;
  std::vector<Element> elements_;
  std::unordered_map<std::int64_t, int> element_index_;
  /// Element e has the node ids from starts_[e] to starts_[e + 1].
  std::vector<std::int64_t> node_ids_;
  std::vector<std::size_t> starts_{0};
  /// The elements that have each unsupported feature, by the feature's name and the elements'
  /// patch.
  std::map<std::pair<std::string, std::int64_t>, Marked> marked_;
  std::vector<std::pair<Feature, std::vector<std::int64_t>>> attached_;
};

}  // namespace shardwave

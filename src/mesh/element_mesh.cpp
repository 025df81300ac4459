#include "mesh/element_mesh.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "math/disjoint_sets.hpp"
#include "mesh/cells.hpp"

namespace shardwave {

std::vector<int> ElementMesh::indices_in(const IdRange& range, bool of_elements) const {
  const auto& index_of = of_elements ? element_index_ : node_index_;
  std::vector<int> found;
  const auto& [first, last, step, place, unused] = range;
  if (step < 1 || last < first) place.fail("a range must rise, by a step of 1 or more");
  budget_->add_set_members(std::min((last - first) / step, std::ssize(index_of)) + 1, place);
  if ((last - first) / step > std::ssize(index_of)) {
    for (const auto& [id, index] : index_of) {
      if (first <= id && id <= last && (id - first) % step == 0) found.push_back(index);
    }
    return found;
  }
  for (std::int64_t id = first; id <= last; id += step) {
    if (const auto entry = index_of.find(id); entry != index_of.end()) {
      found.push_back(entry->second);
    } else if (first == last) {
      place.fail(fmt::format("a set lists {} {}, which is not defined",
                             of_elements ? "element" : "node", id));
    }
  }
  return found;
}

int ElementMesh::node_of(const Element& element, std::int64_t id) const {
  const auto entry = node_index_.find(id);
  if (entry == node_index_.end())
    element.place.fail(
        fmt::format("element {} uses node {}, which is not defined", element.id, id));
  return entry->second;
}

void ElementMesh::add_node(std::int64_t id, const Point& position, const FilePlace& place) {
  budget_->add_items(1, place);
  if (const auto [entry, is_new] = node_index_.try_emplace(id, positions_.size()); is_new) {
    positions_.push_back(position);
  } else if (positions_[entry->second] != position) {
    place.fail(fmt::format("node {} is defined twice, at different positions", id));
  }
}

void ElementMesh::add_element(Element element, std::span<const std::int64_t> nodes) {
  budget_->add_items(1, element.place);
  if (!element_index_.try_emplace(element.id, elements_.size()).second) {
    element.place.fail(fmt::format("element {} is defined twice", element.id));
  }
  std::vector<std::int64_t> distinct;
  if (element.topology == Topology::hexahedron && nodes.size() == 8) {
    // A tetrahedron that is written as 1 2 3 4 4 4 4 4 is not the hexahedron with those corners.
    std::ranges::unique_copy(nodes, std::back_inserter(distinct));
  }
  if (distinct.size() == 4) {
    element.topology = Topology::tetrahedron;
    nodes = distinct;
  }
  elements_.push_back(element);
  node_ids_.insert(node_ids_.end(), nodes.begin(), nodes.end());
  starts_.push_back(node_ids_.size());
}

ElementMesh ElementMesh::counted_copy(const FilePlace& place) const {
  budget_->add_items(std::ssize(positions_) + std::ssize(elements_) + std::ssize(attached_), place);
  for (const IdSets* sets : {&element_sets, &node_sets}) {
    for (const auto& set : *sets) budget_->add_set_members(1 + std::ssize(set.second), place);
  }
  return *this;
}

class ElementMesh::Conversion {
 public:
  explicit Conversion(const ElementMesh& source) : source_(source), dimension_(source.dimension_) {
    for (const Element& element : source.elements_) {
      dimension_ = std::max(dimension_, dimension_of(element.topology));
    }
  }

  Mesh run() {
    look_up_nodes();
    measure();
    if (dimension_ > source_.dimension_) flatten();
    orient();
    merge_repeats();
    find_pieces();
    gather_sets();
    write_notes();
    source_.locate_features(cell_of_, mesh_);
    return std::move(mesh_);
  }

 private:
  std::span<const int> nodes_of(int element) const {
    return {nodes_.data() + source_.starts_[element], nodes_.data() + source_.starts_[element + 1]};
  }

  [[noreturn]] void refuse(int element, std::string_view cause) const {
    const Element& culprit = source_.elements_[element];
    culprit.place.fail(fmt::format("element {} {}", culprit.id, cause));
  }

  void look_up_nodes() {
    for (int e = 0; e < std::ssize(source_.elements_); ++e) {
      for (std::size_t at = source_.starts_[e]; at < source_.starts_[e + 1]; ++at) {
        nodes_.push_back(source_.node_of(source_.elements_[e], source_.node_ids_[at]));
      }
      (dimension_of(source_.elements_[e].topology) == dimension_ ? solids_ : skipped_).push_back(e);
    }
  }

  void measure() {
    mesh_.bounds = empty_bounds();
    std::vector<Point> points;
    for (const int e : solids_) {
      points.clear();
      for (const int node : nodes_of(e)) {
        widen_bounds(mesh_.bounds, points.emplace_back(source_.positions_[node]));
      }
      if (dimension_ == 2 && !is_flat(mesh_.bounds)) {
        refuse(e, "leaves the xy plane, in which the mesh of a 2D case must lie");
      }
      const auto cell = measure_element(source_.elements_[e].topology, source_.order_, points);
      if (!cell)
        refuse(e, "is flat or twisted, or inverted at a corner: check its nodes and their order");
      mesh_.cells.push_back(*cell);
      mesh_.aspects.push_back(static_cast<float>(
          aspect_ratio(source_.elements_[e].topology, points, source_.dimension_)));
    }
  }

  /// In a 2D case, a single layer of solids stands for its section.
  void flatten() {
    const double depth = mesh_.bounds.max[2] - mesh_.bounds.min[2];
    for (std::size_t s = 0; s < solids_.size(); ++s) {
      MeshCell& cell = mesh_.cells[s];
      if (abs(cell.centroid[2] - mesh_.bounds.min[2] - depth / 2) > 1e-4 * depth) {
        refuse(solids_[s],
               "is 3D and not part of one flat layer in xy, but the case has dimension = 2");
      }
      cell.measure /= depth;
      keep_section(cell);
    }
    mesh_.notes.push_back(
        fmt::format("{}: this layer of solids is {:g} thick in the file's unit, but in 2D the "
                    "body's `thickness` counts instead",
                    source_.elements_[solids_[0]].place.describe(), depth));
  }

  void orient() {
    std::map<std::int64_t, double> patch_area;
    for (std::size_t s = 0; s < solids_.size() && dimension_ == 2; ++s) {
      patch_area[source_.elements_[solids_[s]].patch] += mesh_.cells[s].measure;
    }
    for (std::size_t s = 0; s < solids_.size(); ++s) {
      double& measure = mesh_.cells[s].measure;
      if (patch_area[source_.elements_[solids_[s]].patch] < 0) measure = -measure;
      if (measure < 0) refuse(solids_[s], "is inverted: its nodes are in mirrored order");
    }
  }

  void merge_repeats() {
    const std::vector<int> first = first_at_same_place(mesh_.cells);
    std::vector<MeshCell> kept;
    cell_of_.assign(source_.elements_.size(), -1);
    for (int s = 0; s < std::ssize(solids_); ++s) {
      const int original = solids_[first[s]];
      if (first[s] == s) {
        cell_of_[original] = static_cast<int>(kept.size());
        mesh_.aspects[kept.size()] = mesh_.aspects[s];
        kept.push_back(mesh_.cells[s]);
      } else if (source_.repeats_elements) {
        cell_of_[solids_[s]] = cell_of_[original];
      } else {
        refuse(solids_[s],
               fmt::format("lies on top of element {}", source_.elements_[original].id));
      }
    }
    mesh_.aspects.resize(kept.size());
    mesh_.cells = std::move(kept);
  }

  void find_pieces() {
    DisjointSets joined(static_cast<int>(source_.positions_.size()));
    for (const int e : solids_) {
      for (const int node : nodes_of(e)) joined.join(node, nodes_of(e)[0]);
    }
    std::unordered_map<int, int> numbers;
    mesh_.pieces.resize(mesh_.cells.size());
    for (const int e : solids_) {
      mesh_.pieces[cell_of_[e]] =
          numbers.try_emplace(joined.root(nodes_of(e)[0]), numbers.size()).first->second;
    }
  }

  void gather_sets() {
    std::vector<std::vector<int>> cells_at(source_.positions_.size());
    for (const int e : solids_) {
      for (const int node : nodes_of(e)) cells_at[node].push_back(cell_of_[e]);
    }
    MeshBudget& budget = source_.budget();
    const auto add_touching = [&](std::span<const int> nodes, std::vector<int>& cells,
                                  const FilePlace& place) {
      for (const int node : nodes) {
        budget.add_set_members(std::ssize(cells_at[node]), place);
        cells.insert(cells.end(), cells_at[node].begin(), cells_at[node].end());
      }
    };
    for (const auto& [name, ranges] : source_.element_sets) {
      std::vector<int>& cells = mesh_.sets[name];
      for (const IdRange& range : ranges) {
        for (const int e : source_.indices_in(range, true)) {
          if (cell_of_[e] >= 0) {
            cells.push_back(cell_of_[e]);
          } else {
            add_touching(nodes_of(e), cells, range.place);
          }
        }
      }
    }
    for (const auto& [name, ranges] : source_.node_sets) {
      auto& cells = mesh_.sets[source_.name_of_node_set(name)];
      for (const IdRange& range : ranges) {
        if (!range.of_elements) {
          add_touching(source_.indices_in(range, false), cells, range.place);
          continue;
        }
        for (const int e : source_.indices_in(range, true))
          add_touching(nodes_of(e), cells, range.place);
      }
    }
    tidy_sets(mesh_);
  }

  void note_thickness() {
    const auto note_first = [&](const auto& items) {
      const auto first =
          std::ranges::find_if(items, [](const auto& item) { return item.thickness[0] > 0; });
      if (first == items.end()) return false;
      mesh_.notes.push_back(first->place.describe() +
                            ": the file gives a thickness, but in 2D the body's `thickness` "
                            "counts instead, for all its elements");
      return true;
    };
    if (!note_first(source_.properties)) note_first(source_.elements_);
  }

  void write_notes() {
    if (!skipped_.empty()) {
      mesh_.notes.push_back(fmt::format("{}: skipped {} elements that are not {}D, from here on",
                                        source_.elements_[skipped_[0]].place.describe(),
                                        skipped_.size(), dimension_));
    }
    if (dimension_ == 2) note_thickness();
    std::vector<bool> used(source_.positions_.size());
    for (const int node : nodes_) used[node] = true;
    // A few loose nodes are usual: reference points, and the centres of arcs.
    const auto loose = std::ranges::count(used, false);
    if (source_.has_elements() && 10 * loose > std::ssize(used)) {
      mesh_.notes.push_back(
          fmt::format("{}: the elements end here, and leave {} of {} nodes unused; check that "
                      "none is missing",
                      source_.elements_.back().place.describe(), loose, used.size()));
    }
  }

  const ElementMesh& source_;
  /// The dimension of the elements that become cells.
  int dimension_;
  Mesh mesh_;
  /// The nodes of the source's elements, as indices in place of ids.
  std::vector<int> nodes_;
  std::vector<int> solids_;
  std::vector<int> skipped_;
  /// The cell that each element became; −1 if it was skipped.
  std::vector<int> cell_of_;
};

void ElementMesh::list_elements() const {
  // The number of corners of each topology, in the order of Topology.
  constexpr std::array<std::size_t, 7> corner_counts{2, 3, 4, 4, 5, 6, 8};
  for (std::size_t e = 0; e < elements_.size(); ++e) {
    const Element& element = elements_[e];
    const std::size_t corners = corner_counts[static_cast<std::size_t>(element.topology)];
    if (element.loose || starts_[e + 1] - starts_[e] < corners) continue;
    // The LS-DYNA reader negates the ids of solids, to keep them apart from those of shells.
    NumberedElement listed{instance, std::abs(element.id), element.topology, {}, {}};
    for (const std::int64_t node : std::span(node_ids_).subspan(starts_[e], corners)) {
      listed.nodes.push_back(node);
      listed.positions.push_back(positions_[node_of(element, node)]);
    }
    listing_->push_back(std::move(listed));
  }
}

Mesh ElementMesh::to_cells() const {
  if (listing_ == nullptr) return thin_ ? to_thin() : Conversion(*this).run();
  list_elements();
  return {};
}

}  // namespace shardwave

#include "mesh/thin_mesh.hpp"

#include <algorithm>
#include <set>

#include "math/disjoint_sets.hpp"
#include "mesh/cells.hpp"
#include "mesh/unsupported.hpp"

namespace shardwave {
namespace {

using NodePair = std::pair<int, int>;

NodePair edge_of(const ThinElement& element, int side) {
  return std::minmax(element.nodes[side], element.nodes[(side + 1) % element.corners]);
}

bool runs_upward(const ThinElement& element, int side) {
  return element.nodes[side] < element.nodes[(side + 1) % element.corners];
}

/// Whether it is a shell, and not a doubler on another.
bool is_skin(const ThinElement& element) { return !element.is_beam() && !element.stiffens; }

/// Maps the members of each set through `places`, and drops those that map to −1.
void renumber_sets(std::map<std::string, std::vector<int>>& sets, const std::vector<int>& places) {
  for (auto& [name, members] : sets) {
    for (int& member : members) member = places[member];
    std::erase(members, -1);
  }
  std::erase_if(sets, [](const auto& set) { return set.second.empty(); });
}

}  // namespace

void split_node_sets(Mesh& mesh) {
  for (auto& [name, members] : mesh.sets) {
    std::vector<int>& nodes = mesh.thin.node_sets[name];
    for (const int member : members) {
      if (member < 0) {
        nodes.push_back(node_as_member(member));
      } else {
        std::ranges::copy(mesh.thin.elements[member].own_nodes(), std::back_inserter(nodes));
      }
    }
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    std::erase_if(members, [](int member) { return member < 0; });
  }
  tidy_sets(mesh);
}

void append_thin(ThinMesh& whole, const ThinMesh& part) {
  for (ThinElement element : part.elements) {
    for (int& node : element.nodes) node += static_cast<int>(whole.nodes.size());
    if (element.section >= 0) element.section += static_cast<int>(whole.sections.size());
    whole.elements.push_back(element);
  }
  std::ranges::copy(part.nodes, std::back_inserter(whole.nodes));
  std::ranges::copy(part.sections, std::back_inserter(whole.sections));
}

void keep_elements(Mesh& mesh, const std::function<bool(int)>& keep) {
  ThinMesh& thin = mesh.thin;
  std::vector<ThinElement> elements;
  std::vector<int> element_places(thin.elements.size(), -1);
  std::vector<int> node_places(thin.nodes.size(), -1);
  for (int e = 0; e < std::ssize(thin.elements); ++e) {
    if (!keep(e)) continue;
    element_places[e] = static_cast<int>(elements.size());
    for (const int node : elements.emplace_back(thin.elements[e]).nodes) node_places[node] = 0;
  }
  std::vector<Point> nodes;
  mesh.bounds = empty_bounds();
  for (std::size_t n = 0; n < node_places.size(); ++n) {
    if (node_places[n] < 0) continue;
    node_places[n] = static_cast<int>(nodes.size());
    widen_bounds(mesh.bounds, nodes.emplace_back(thin.nodes[n]));
  }
  for (ThinElement& element : elements) {
    for (int& node : element.nodes) node = node_places[node];
  }
  thin.nodes = std::move(nodes);
  thin.elements = std::move(elements);
  renumber_sets(mesh.sets, element_places);
  renumber_features(mesh, element_places);
  renumber_sets(thin.node_sets, node_places);
}

int orient_shells(ThinMesh& mesh) {
  // The elements at each edge, and whether each runs along it from the lower node number to the
  // higher.
  std::map<NodePair, std::vector<std::pair<int, bool>>> users;
  const int count = static_cast<int>(mesh.elements.size());
  for (int e = 0; e < count; ++e) {
    const ThinElement& element = mesh.elements[e];
    for (int side = 0; side < element.corners && is_skin(element); ++side)
      users[edge_of(element, side)].emplace_back(e, runs_upward(element, side));
  }
  std::vector<int> sense(count);
  int turned = 0;
  for (int start = 0; start < count; ++start) {
    if (sense[start] != 0 || !is_skin(mesh.elements[start])) continue;
    std::vector<int> sheet{start};
    sense[start] = 1;
    double balance = 0;
    for (std::size_t next = 0; next < sheet.size(); ++next) {
      const int e = sheet[next];
      const ThinElement& element = mesh.elements[e];
      balance += sense[e] * norm(area_vector(mesh.corners_of(element)));
      for (int side = 0; side < element.corners; ++side) {
        const auto& both = users[edge_of(element, side)];
        if (both.size() != 2) continue;
        const auto [other, upward] = both[both[0].first == e ? 1 : 0];
        if (sense[other] != 0) continue;
        sense[other] = upward == runs_upward(element, side) ? -sense[e] : sense[e];
        sheet.push_back(other);
      }
    }
    for (const int e : sheet) {
      if ((sense[e] > 0) == (balance >= 0)) continue;
      ThinElement& element = mesh.elements[e];
      std::swap(element.nodes[0], element.nodes[element.corners == 3 ? 1 : 2]);
      ++turned;
    }
  }
  return turned;
}

int count_separate_parts(const ThinMesh& mesh) {
  DisjointSets joined(mesh.nodes.size());
  for (const ThinElement& element : mesh.elements) {
    for (const int node : element.nodes) joined.join(node, element.nodes[0]);
  }
  int count = 0;
  for (int node = 0; node < std::ssize(mesh.nodes); ++node) count += joined.root(node) == node;
  return count;
}

void refine_triangles(ThinMesh& mesh, double spacing) {
  // Whether an edge is halved depends on its length alone, so its two triangles agree.
  std::map<NodePair, int> middles;
  const auto length = [&](const NodePair& edge) {
    return norm(mesh.nodes[edge.second] - mesh.nodes[edge.first]);
  };
  for (std::size_t e = 0; e < mesh.elements.size();) {
    ThinElement half = mesh.elements[e];
    const int side =
        std::ranges::max(std::array{0, 1, 2}, {}, [&](int k) { return length(edge_of(half, k)); });
    const NodePair edge = edge_of(half, side);
    if (length(edge) <= 1.5 * spacing) {
      ++e;
      continue;
    }
    const auto [middle, is_new] = middles.try_emplace(edge, mesh.nodes.size());
    if (is_new) mesh.nodes.push_back(0.5 * (mesh.nodes[edge.first] + mesh.nodes[edge.second]));
    const int apex = half.nodes[(side + 2) % 3];
    mesh.elements[e].nodes = {half.nodes[side], middle->second, apex, apex};
    half.nodes = {middle->second, half.nodes[(side + 1) % 3], apex, apex};
    mesh.elements.push_back(half);
  }
}

bool add_stiffener(Mesh& mesh, const Point& from, const Point& to, const ThinElement& like) {
  constexpr double tolerance = 1e-4;
  const Point way = to - from;
  std::map<double, int> along;
  for (int node = 0; node < std::ssize(mesh.thin.nodes); ++node) {
    const Point offset = mesh.thin.nodes[node] - from;
    const double share = dot(offset, way) / dot(way, way);
    if (norm(offset - std::clamp(share, 0.0, 1.0) * way) < tolerance * norm(way))
      along[share] = node;
  }
  if (along.size() < 2 || along.begin()->first > tolerance || along.rbegin()->first < 1 - tolerance)
    return false;
  for (auto end = std::next(along.begin()); end != along.end(); ++end) {
    if (end->first - std::prev(end)->first < tolerance) return false;
    mesh.sets["stiffeners"].push_back(static_cast<int>(mesh.thin.elements.size()));
    ThinElement& beam = mesh.thin.elements.emplace_back(like);
    beam.nodes = {std::prev(end)->second, end->second, end->second, end->second};
    beam.id = std::ssize(mesh.thin.elements);
  }
  std::vector<int>& nodes = mesh.thin.node_sets["stiffeners"];
  for (const auto& [share, node] : along) nodes.push_back(node);
  std::ranges::sort(nodes);
  return true;
}

void mark_stiffeners(ThinMesh& mesh) {
  std::vector<bool> on_shell(mesh.nodes.size());
  for (const ThinElement& element : mesh.elements) {
    for (const int node : element.nodes) on_shell[node] = on_shell[node] || !element.is_beam();
  }
  std::set<std::array<int, 4>> skins;
  for (ThinElement& element : mesh.elements) {
    std::array<int, 4> sorted = element.nodes;
    std::fill(sorted.begin() + element.corners, sorted.end(), -1);
    std::ranges::sort(sorted);
    element.stiffens = element.is_beam() ? on_shell[element.nodes[0]] && on_shell[element.nodes[1]]
                                         : !skins.insert(sorted).second;
  }
}

const ThinElement* find_doubler_on_rim(const ThinMesh& mesh) {
  std::map<NodePair, int> skins_at;
  for (const ThinElement& element : mesh.elements) {
    for (int side = 0; side < element.corners && is_skin(element); ++side)
      ++skins_at[edge_of(element, side)];
  }
  for (const ThinElement& element : mesh.elements) {
    for (int side = 0; side < element.corners && element.stiffens && !element.is_beam(); ++side) {
      if (skins_at[edge_of(element, side)] == 1) return &element;
    }
  }
  return nullptr;
}

}  // namespace shardwave

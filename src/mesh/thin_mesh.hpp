/// Operations on a mesh of shells and beams, between reading it and making its body.
#pragma once

#include <functional>

#include "model/mesh.hpp"

namespace shardwave {

/// While a file is read, the sets of a thin mesh hold nodes as negative members. This returns the
/// member for a node.
inline int node_as_member(int node) { return -1 - node; }

/// Moves the negative members of each set to `node_sets`, and adds the nodes of the set's elements
/// there.
void split_node_sets(Mesh& mesh);

/// Appends the shells and beams of `part` to `whole`. Sets are not copied.
void append_thin(ThinMesh& whole, const ThinMesh& part);

/// Removes the elements that `keep` rejects and the nodes that are then unused, and updates the
/// bounds.
void keep_elements(Mesh& mesh, const std::function<bool(int)>& keep);

/// Flips shells until neighbours agree on their normal, keeping the normal of the larger area.
/// Returns how many it flipped.
int orient_shells(ThinMesh& mesh);

/// Returns the number of groups of elements that share no node with each other.
int count_separate_parts(const ThinMesh& mesh);

/// Halves the edges of triangles that are longer than 1.5 spacings, until none is.
void refine_triangles(ThinMesh& mesh, double spacing);

/// Lays beams between the nodes that lie on a line. Returns false unless they reach both ends.
bool add_stiffener(Mesh& mesh, const Point& from, const Point& to, const ThinElement& like);

/// Sets ThinElement::stiffens, for beams on shells and for doublers: shells that have all the nodes
/// of an earlier one. Loads and contact see only the earlier one.
void mark_stiffeners(ThinMesh& mesh);

/// The first doubler that has a side on the rim of the shell; null if none has.
const ThinElement* find_doubler_on_rim(const ThinMesh& mesh);

}  // namespace shardwave

/// The section keywords of an Abaqus or CalculiX file.
#pragma once

#include "mesh/abaqus_deck.hpp"
#include "mesh/element_mesh.hpp"

namespace shardwave {

bool is_abaqus_section(const std::string& keyword);

/// Reads a section keyword and its data. `prefix` starts the names of the sets of the present part.
ElementMesh::Property read_abaqus_section(AbaqusDeck& deck, const AbaqusKeyword& keyword,
                                          const std::string& prefix, int dimension);

}  // namespace shardwave

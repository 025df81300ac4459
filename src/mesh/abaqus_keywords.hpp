/// The keywords of an Abaqus or CalculiX file that make no nodes, elements, sets or sections.
#pragma once

#include "mesh/abaqus_deck.hpp"
#include "mesh/element_mesh.hpp"

namespace shardwave {

/// Tells harmless keywords from unsupported ones, and refuses those that it does not know.
class AbaqusKeywords {
 public:
  /// Call it for every keyword, since one's meaning depends on the block that it stands in.
  void follow(const AbaqusKeyword& keyword);

  /// Records what the keyword changes in `meshes`, whose sets start with `prefix`. The first is the
  /// one that is being read.
  void read(const AbaqusKeyword& keyword, AbaqusDeck& deck, std::span<ElementMesh* const> meshes,
            const std::string& prefix);

  FileRemarks remarks;

 private:
  void mark_set(const std::string& set, const Feature& feature,
                std::span<ElementMesh* const> meshes);
  void read_normals(const AbaqusKeyword& keyword, AbaqusDeck& deck, ElementMesh& mesh);

  bool in_step_ = false;
  /// Whether the keywords being read are options of a material or of a similar block.
  bool in_behaviour_ = false;
};

}  // namespace shardwave

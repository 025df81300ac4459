/// The *SECTION keywords of an LS-DYNA file.
#pragma once

#include <functional>

#include "mesh/dyna_card.hpp"
#include "mesh/element_mesh.hpp"

namespace shardwave {

class DynaSections {
 public:
  /// Gives each of a keyword's cards in turn.
  using NextCard = std::function<std::optional<DynaCard>()>;

  void read(const std::string& keyword, const NextCard& next);

  /// Gives each part's elements their thickness or section. Throws InputError for a part that is
  /// not of plain Lagrangian material.
  void apply(const std::map<std::int64_t, std::string>& section_of_part, ElementMesh& mesh) const;

 private:
  /// The place and the name of each unsupported formulation, by the section's id or label.
  std::map<std::string, std::pair<FilePlace, std::string>> unsupported_;
  std::map<std::string, ElementMesh::Property> properties_;
};

}  // namespace shardwave

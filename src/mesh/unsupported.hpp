/// What a mesh file holds that is not modelled: features that change mass, stiffness or geometry,
/// and supports.
#pragma once

#include <map>
#include <span>

#include "mesh/source.hpp"
#include "model/mesh.hpp"

namespace shardwave {

using FeatureKind = UnsupportedFeature::Kind;

/// An unsupported feature, before it is known which cells it concerns.
struct Feature {
  FeatureKind kind = FeatureKind::mechanics;
  /// The format's name for it and what it is, as in "CONM2 (a point mass)".
  std::string name;
  FilePlace place;

  std::string describe() const;
};

/// Collects the entries of a file that concern the mesh as a whole, each with the first place where
/// it appears.
class FileRemarks {
 public:
  /// Adds a feature that may affect any element.
  void add(const Feature& feature) { features_.try_emplace({feature.name, feature.kind}, feature); }
  /// Adds a warning about an entry that the case must give instead, such as a support.
  void add_note(const std::string& text, const FilePlace& place) {
    notes_.try_emplace(text, place);
  }
  void add_supports(std::string_view name, const FilePlace& place);

  void write_to(Mesh& mesh) const;

 private:
  std::map<std::pair<std::string, FeatureKind>, Feature> features_;
  std::map<std::string, FilePlace> notes_;
};

/// The cards or keywords of a format that make one kind of feature.
struct FeatureNames {
  /// A blank-separated list, in the form that `is_listed` takes.
  std::string_view names;
  std::string_view meaning;
  FeatureKind kind = FeatureKind::mechanics;
};

/// The first row that lists the name; null if none does.
const FeatureNames* find_feature(std::string_view name, std::span<const FeatureNames> table);

/// Throws InputError for an entry that no table of its reader lists.
[[noreturn]] void refuse_unknown_entry(std::string_view name, const FilePlace& place);

/// Maps the members of each feature through `places`, and drops those that map to −1.
void renumber_features(Mesh& mesh, const std::vector<int>& places);

}  // namespace shardwave

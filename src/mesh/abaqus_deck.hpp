/// The keywords and data lines of an Abaqus input file, with its includes put in place.
#pragma once

#include <map>

#include "mesh/element.hpp"
#include "mesh/source.hpp"

namespace shardwave {

struct AbaqusKeyword {
  /// In lower case and without blanks, as are the names of the parameters: "endinstance".
  std::string name;
  std::map<std::string, std::string> parameters;
  FilePlace place;
  /// For messages: "*END INSTANCE".
  std::string title;

  bool has(const std::string& parameter) const { return parameters.contains(parameter); }
  /// In lower case. Throws InputError if it is missing.
  std::string label(const std::string& parameter) const;
};

class AbaqusDeck {
 public:
  explicit AbaqusDeck(const std::filesystem::path& path) : lines_(path) {}

  /// Passes over any data that was not read. Unset at the end.
  std::optional<AbaqusKeyword> next_keyword();
  /// The fields of the keyword's next data line; none if there is no more.
  CsvRow next_data();
  /// Whether that line ends with a comma.
  bool continues() const { return trimmed(lines_.line()).ends_with(','); }
  /// Whether a line with no values stood between that line and the one before.
  bool follows_blank_line() const { return follows_blank_line_; }
  const FilePlace& place() const { return lines_.place(); }

  std::vector<std::string> notes;

 private:
  AbaqusKeyword read_keyword();

  LineSource lines_;
  std::optional<AbaqusKeyword> waiting_;
  bool follows_blank_line_ = false;
};

/// Counts the lines of each part once for each of its instances, without making any. Throws
/// InputError if there are more nodes and elements, or more instances, than the limits or the
/// memory allow.
void check_abaqus_instances(const std::filesystem::path& path);

struct AbaqusType {
  Topology topology = Topology::other;
  /// 0 if they are not read.
  std::size_t nodes = 0;
  /// Whether one more may follow, which only orients it.
  bool oriented = false;
  /// What it is, if its nodes are not read.
  const char* meaning = nullptr;
};

/// The `type` of an *Element. Throws InputError for one that can be neither used nor skipped.
AbaqusType abaqus_type(const AbaqusKeyword& keyword);

}  // namespace shardwave

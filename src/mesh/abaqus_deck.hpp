/// The keywords and data lines of an Abaqus input file, with its includes put in place.
#pragma once

#include <map>

#include "mesh/element.hpp"
#include "mesh/source.hpp"

namespace shardwave {

struct AbaqusKeyword {
  /// The keyword in lower case and without blanks, such as "endinstance". The names of parameters
  /// have the same form.
  std::string name;
  std::map<std::string, std::string> parameters;
  FilePlace place;
  /// The keyword as messages show it, such as "*END INSTANCE".
  std::string title;

  bool has(const std::string& parameter) const { return parameters.contains(parameter); }
  /// Returns the value of a parameter in lower case. Throws InputError if it is missing.
  std::string label(const std::string& parameter) const;
};

class AbaqusDeck {
 public:
  explicit AbaqusDeck(const std::filesystem::path& path) : lines_(path) {}

  /// Skips any unread data, and returns the next keyword. Returns nothing at the end of the file.
  std::optional<AbaqusKeyword> next_keyword();
  /// The fields of the keyword's next data line; none if there is no more.
  CsvRow next_data();
  /// Returns whether the last data line ends with a comma.
  bool continues() const { return trimmed(lines_.line()).ends_with(','); }
  /// Returns whether a line with no values came directly before the last data line.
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
  /// The number of nodes of each element; 0 if they are not read.
  std::size_t nodes = 0;
  /// Whether one more node may follow, which only orients the element.
  bool oriented = false;
  /// What the element is, for messages about a type whose nodes are not read.
  const char* meaning = nullptr;
};

/// Reads the `type` of an *Element. Throws InputError for a type that can be neither used nor
/// skipped.
AbaqusType abaqus_type(const AbaqusKeyword& keyword);

}  // namespace shardwave

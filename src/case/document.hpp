/// A case as a tree of values that remember where they were written.
#pragma once

#include <list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace shardwave {

struct DocumentNode {
  enum class Kind { absent, table, list, text, integer, real, boolean, date };

  Kind kind = Kind::absent;
  /// The node's key in its table, or its index in its list.
  std::string key;
  /// Where the value was written: a place such as "case.toml:12", or the --set argument.
  std::string origin;
  std::string text;
  /// The value of an integer, a real or a boolean.
  double number = 0;
  /// The children, in the order written. It is a list so that adding one invalidates no reference.
  std::list<DocumentNode> children;

  /// Returns null if there is no such child.
  const DocumentNode* find(std::string_view child_key) const;
  /// Returns the child with this key, adding an absent one if there is none.
  DocumentNode& child(std::string_view child_key);
};

/// Splits a dotted path such as "body.0.spacing" into its keys.
std::vector<std::string> split_key(std::string_view path);

std::string join_key(std::string_view parent_path, std::string_view key);

/// Returns where the value at a dotted path was written, or else where its nearest parent was.
const std::string& origin_of(const DocumentNode& root, std::string_view path);

/// Throws InputError, naming the line, for text that is not TOML or is nested too deeply.
DocumentNode parse_toml(std::string_view text, const std::string& file_name);

/// Returns nothing if the text is not exactly one TOML value.
std::optional<DocumentNode> parse_toml_value(std::string_view text, const std::string& origin);

/// Writes the document as TOML, without its absent nodes. Numbers read back exactly.
std::string format_toml(const DocumentNode& root);

/// Applies one KEY=VALUE of --set. Throws InputError, naming the argument. With a `place`, the
/// value counts as written there.
void apply_override(DocumentNode& root, const std::string& assignment,
                    const std::string& place = "");

}  // namespace shardwave

/// Applies --set KEY=VALUE to a document, before the case is read from it.

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "case/document.hpp"
#include "model/errors.hpp"
#include "text/limits.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

/// Setting the first key removes the second from the same table.
constexpr std::pair<std::string_view, std::string_view> replaced_keys[] = {
    {"gas.spacing", "elements"}, {"gas.elements", "spacing"}};

std::string without_outer_spaces(const std::string& text) {
  const std::size_t first = text.find_first_not_of(' ');
  if (first == std::string::npos) return {};
  return text.substr(first, text.find_last_not_of(' ') - first + 1);
}

DocumentNode override_value(const std::string& text, const std::string& origin) {
  if (std::optional<DocumentNode> value = parse_toml_value(text, origin)) return *value;
  DocumentNode plain;
  plain.kind = DocumentNode::Kind::text;
  plain.text = text;
  plain.origin = origin;
  return plain;
}

/// Turns `boundary = "open"` into `boundary = { others = "open" }`, so that one side can be set.
void spread_boundary(DocumentNode& boundary) {
  DocumentNode others = boundary;
  others.key = "others";
  boundary.kind = DocumentNode::Kind::table;
  boundary.children.push_back(std::move(others));
}

/// Returns the child `key` of the node at `path`, and creates either if it is missing.
DocumentNode& descend(DocumentNode& node, const std::string& path, const std::string& key,
                      const std::string& origin) {
  using Kind = DocumentNode::Kind;
  if (node.kind == Kind::absent) {
    node.kind = key == "0" ? Kind::list : Kind::table;
    node.origin = origin;
  }
  if (path == "gas.boundary" && node.kind == Kind::text) spread_boundary(node);
  if (node.kind != Kind::table && node.kind != Kind::list) {
    throw InputError("", fmt::format("{}: {} is a single value, with no keys", origin, path));
  }
  const std::size_t count = node.children.size();
  if (node.kind == Kind::list && node.find(key) == nullptr && key != std::to_string(count)) {
    throw InputError("", fmt::format("{}: {} is a list of {}, so an index from 0 to {} comes next "
                                     "(the last adds an entry), not \"{}\"",
                                     origin, path, count, count, key));
  }
  for (const auto& [set_path, removed_key] : replaced_keys) {
    if (join_key(path, key) != set_path) continue;
    node.children.remove_if([gone = removed_key](const auto& child) { return child.key == gone; });
  }
  return node.child(key);
}

}  // namespace

void apply_override(DocumentNode& root, const std::string& assignment, const std::string& place) {
  const std::string origin = place.empty() ? "--set " + assignment : place;
  const std::string text = decode_text(assignment, origin);
  const std::size_t equals = text.find('=');
  const std::vector<std::string> keys = split_key(without_outer_spaces(text.substr(0, equals)));
  if (equals == std::string::npos || std::ssize(keys) > input_limit::case_nesting ||
      std::count(keys.begin(), keys.end(), "") > 0) {
    throw InputError("", origin + R"(: expected KEY=VALUE, as in body.0.spacing="1 mm")");
  }
  DocumentNode* node = &root;
  std::string path;
  for (const std::string& key : keys) {
    node = &descend(*node, path, key, origin);
    path = join_key(path, key);
  }
  *node = override_value(without_outer_spaces(text.substr(equals + 1)), origin);
  node->key = keys.back();
}

}  // namespace shardwave

/// Writes a document as TOML. toml++ spells its keys, strings and other single values.
///
/// The tables are laid out here, because toml++ sorts keys, and their order has a meaning: of two
/// sets that overlap, the later gives the thickness. Real numbers are written by fmt, in the fewest
/// digits that read back exactly, because toml++ writes 0.29 as 0.28999999999999998.

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "case/document.hpp"

namespace shardwave {
namespace {

std::string toml_text(const toml::node& node) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text << toml::toml_formatter(node, toml::format_flags::allow_unicode_strings);
  return text.str();
}

/// toml++ writes a key only together with its value.
std::string toml_key(const std::string& key) {
  const std::string pair = toml_text(toml::table{{key, 0}});
  return pair.substr(0, pair.rfind(" = "));
}

std::string toml_real(double number) {
  std::string text = fmt::format("{}", number);
  if (text.find_first_of(".e") == std::string::npos) text += ".0";
  return text;
}

std::string toml_inline(const DocumentNode& node) {
  using Kind = DocumentNode::Kind;
  if (node.kind == Kind::text) return toml_text(toml::value(node.text));
  if (node.kind == Kind::real) return toml_real(node.number);
  if (node.kind == Kind::integer) return fmt::format("{:.0f}", node.number);
  if (node.kind == Kind::boolean) return toml_text(toml::value(node.number != 0));
  std::vector<std::string> parts;
  for (const DocumentNode& child : node.children) {
    if (child.kind == Kind::absent) continue;
    parts.push_back((node.kind == Kind::table ? toml_key(child.key) + " = " : "") +
                    toml_inline(child));
  }
  if (node.kind == Kind::list) return fmt::format("[{}]", fmt::join(parts, ", "));
  return fmt::format("{{ {} }}", fmt::join(parts, ", "));
}

bool holds_only_tables(const DocumentNode& node) {
  return !node.children.empty() &&
         std::all_of(node.children.begin(), node.children.end(), [](const DocumentNode& child) {
           return child.kind == DocumentNode::Kind::table;
         });
}

/// Lists of tables get [[headers]]. Tables get [headers] at the top, and in a table of tables.
std::string toml_section(const DocumentNode& table, const std::string& path) {
  using Kind = DocumentNode::Kind;
  const bool tables_get_headers = path.empty() || holds_only_tables(table);
  std::string values;
  std::string sections;
  for (const DocumentNode& child : table.children) {
    const std::string child_path = join_key(path, toml_key(child.key));
    if (child.kind == Kind::table && tables_get_headers) {
      if (!holds_only_tables(child)) sections += fmt::format("\n[{}]\n", child_path);
      sections += toml_section(child, child_path);
    } else if (child.kind == Kind::list && holds_only_tables(child)) {
      for (const DocumentNode& item : child.children) {
        sections += fmt::format("\n[[{}]]\n{}", child_path, toml_section(item, child_path));
      }
    } else if (child.kind != Kind::absent) {
      values += fmt::format("{} = {}\n", toml_key(child.key), toml_inline(child));
    }
  }
  return values + sections;
}

}  // namespace

std::string format_toml(const DocumentNode& root) { return toml_section(root, ""); }

}  // namespace shardwave

/// Parses TOML text into a document, with toml++.

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <functional>

#include "case/document.hpp"
#include "model/errors.hpp"
#include "text/limits.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

/// A function that turns a line number into a place for messages, such as "case.toml:12".
using LineOrigin = std::function<std::string(std::size_t)>;

void check_case_limit(std::size_t count, std::size_t limit, const std::string& origin,
                      std::string_view what) {
  if (count <= limit) return;
  throw InputError("", fmt::format("{}: {} than the limit of {}", origin, what, limit));
}

/// The index of the last character of the TOML string that opens at `start`.
std::size_t end_of_string(std::string_view text, std::size_t start) {
  const char quote = text[start];
  const std::string triple(3, quote);
  const bool multiline = text.substr(start).starts_with(triple);
  for (std::size_t i = start + (multiline ? 3 : 1); i < text.size(); ++i) {
    if (quote == '"' && text[i] == '\\') {
      ++i;
    } else if (multiline && text.substr(i).starts_with(triple)) {
      return std::min(text.find_first_not_of(quote, i), text.size()) - 1;
    } else if (!multiline && (text[i] == quote || text[i] == '\n')) {
      return i;
    }
  }
  return text.size();
}

/// toml++ recurses into dotted keys with no limit, and takes a time that grows as the square of
/// the number of tables. So both are checked before it sees the text.
void check_outline(std::string_view text, const LineOrigin& origin) {
  int brackets = 0;
  int dots = 0;
  int keys = 0;
  bool in_header = true;
  for (std::size_t i = 0; i < text.size(); ++i) {
    const char letter = text[i];
    if (letter == '"' || letter == '\'') i = end_of_string(text, i);
    if (letter == '#') i = std::min(text.find('\n', i), text.size()) - 1;
    if (letter == '[' || letter == '{') ++brackets;
    if (letter == ']' || letter == '}') --brackets;
    if (letter == '.') ++dots;
    if (letter == '\n' || letter == '=') in_header = letter == '\n' && brackets == 0;
    if (letter == '=' || (letter == ']' && in_header && brackets == 0)) keys += 1 + dots;
    if (letter == ',' || letter == '=' || letter == '\n') dots = 0;
    if (brackets + dots <= input_limit::case_nesting && keys <= input_limit::case_keys) continue;
    const std::string place = origin(std::count(text.begin(), text.begin() + i, '\n') + 1);
    check_case_limit(keys, input_limit::case_keys, place, "the case has more keys");
    check_case_limit(brackets + dots, input_limit::case_nesting, place, "nested more levels deep");
  }
}

DocumentNode to_document(const toml::node& source, std::string key, const LineOrigin& origin);

void add_keys(DocumentNode& node, const toml::table& table, const LineOrigin& origin) {
  check_case_limit(table.size(), input_limit::case_children, node.origin,
                   "the table has more keys");
  std::vector<std::pair<const toml::key*, const toml::node*>> written;
  for (const auto& [key, value] : table) written.emplace_back(&key, &value);
  std::stable_sort(written.begin(), written.end(), [](const auto& a, const auto& b) {
    return a.second->source().begin < b.second->source().begin;
  });
  for (const auto& [key, value] : written) {
    node.children.push_back(to_document(*value, std::string(key->str()), origin));
  }
}

DocumentNode to_document(const toml::node& source, std::string key, const LineOrigin& origin) {
  using Kind = DocumentNode::Kind;
  DocumentNode node;
  node.key = std::move(key);
  node.origin = origin(std::max<std::size_t>(source.source().begin.line, 1));
  check_case_limit(node.key.size(), input_limit::case_key_bytes, node.origin,
                   "the key has more bytes");
  if (const auto* table = source.as_table()) {
    node.kind = Kind::table;
    add_keys(node, *table, origin);
  } else if (const auto* list = source.as_array()) {
    node.kind = Kind::list;
    check_case_limit(list->size(), input_limit::case_children, node.origin,
                     "the list has more items");
    for (const toml::node& item : *list) {
      node.children.push_back(to_document(item, std::to_string(node.children.size()), origin));
    }
  } else if (const auto* text = source.as_string()) {
    node.kind = Kind::text;
    node.text = text->get();
    check_case_limit(node.text.size(), input_limit::case_text_bytes, node.origin,
                     "the text has more bytes");
  } else if (const auto* integer = source.as_integer()) {
    node.kind = Kind::integer;
    node.number = static_cast<double>(integer->get());
  } else if (const auto* real = source.as_floating_point()) {
    node.kind = Kind::real;
    node.number = real->get();
  } else if (const auto* boolean = source.as_boolean()) {
    node.kind = Kind::boolean;
    node.number = boolean->get() ? 1 : 0;
  } else {
    node.kind = Kind::date;
  }
  return node;
}

/// Returns a hint at the likely cause of a syntax error, such as a word processor's curly quotes.
std::string_view syntax_hint(std::string_view text, std::size_t line) {
  for (; line > 1; --line) text.remove_prefix(text.find('\n') + 1);
  text = text.substr(0, text.find_first_of("\n#"));
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  if (has("“") || has("”") || has("‘") || has("’")) return ". Use straight quotes, not curly ones";
  if (has("\u00A0")) return ". The line has a no-break space; use a plain one";
  if (text.starts_with("```")) return ". Remove the lines of ``` around the case";
  if (has("\\")) return R"(. In a path, write "/" for "\")";
  if (has("−") || has("–")) return ". The line has a dash; use a plain minus sign";
  if (has("True") || has("TRUE") || has("False") || has("FALSE")) {
    return ". Write true and false in small letters";
  }
  if (has("=") && !has("\"") && !has("[")) {
    return R"(. Text, and a number with a unit, go in quotes ("2 mm"); decimals take a point)";
  }
  return "";
}

}  // namespace

DocumentNode parse_toml(std::string_view text, const std::string& file_name) {
  const LineOrigin origin = [&](std::size_t line) { return fmt::format("{}:{}", file_name, line); };
  check_outline(text, origin);
  try {
    return to_document(toml::parse(text), "", origin);
  } catch (const toml::parse_error& error) {
    const std::size_t line = error.source().begin.line;
    throw InputError("", fmt::format("{}: not valid TOML: {}{}", origin(line),
                                     printable(error.description()), syntax_hint(text, line)));
  }
}

std::optional<DocumentNode> parse_toml_value(std::string_view text, const std::string& origin) {
  const LineOrigin same_origin = [&](std::size_t /*line*/) { return origin; };
  check_outline(text, same_origin);
  try {
    const toml::table table = toml::parse(fmt::format("value = {}", text));
    if (table.size() != 1) return std::nullopt;
    return to_document(table.cbegin()->second, "", same_origin);
  } catch (const toml::parse_error&) {
    return std::nullopt;
  }
}

}  // namespace shardwave

#include "mesh/nastran_bulk.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/spelling.hpp"

namespace shardwave {
namespace {

constexpr std::size_t fields_per_line = 8;

bool is_continuation(std::string_view head) {
  return head.empty() || head[0] == '+' || head[0] == '*';
}

std::string label_in(std::string_view field) {
  return std::string(trimmed(field.substr(std::min<std::size_t>(1, field.size()))));
}

}  // namespace

bool BulkEntry::is_set(std::size_t first, std::size_t count) const {
  for (std::size_t k = first; k < first + count; ++k) {
    if (has(k) && parse_real(fields[k]) != 0) return true;
  }
  return false;
}

void BulkData::include(std::string_view rest_of_line) {
  std::string name(trimmed(rest_of_line));
  // A name in quotes may go on over several lines.
  while (name.starts_with('\'') && !name.ends_with('\'') && lines_.next())
    name += trimmed(lines_.line());
  std::erase_if(name, [](char letter) { return letter == '\'' || letter == '"'; });
  lines_.include(name);
}

bool BulkData::next_line() {
  while (!waiting_ && !ended_ && lines_.next()) {
    std::string line;
    for (const char letter : lines_.line().substr(0, lines_.line().find('$'))) {
      line.append(letter == '\t' ? 8 - line.size() % 8 : 1, letter == '\t' ? ' ' : letter);
    }
    line_ = lower_case(line);
    const std::string_view words = trimmed(line_);
    // OptiStruct has comments of these two forms too.
    if (words.empty() || words.starts_with('#') || words.starts_with("//")) continue;
    if (words.starts_with("enddata")) {
      ended_ = true;
    } else if (words.starts_with("include")) {
      include(trimmed(line).substr(7));
    } else {
      lines_.note_if_unfinished(notes);
      waiting_ = true;
    }
  }
  return waiting_;
}

std::string_view BulkData::head() const {
  const std::size_t comma = line_.find(',');
  return trimmed(std::string_view(line_).substr(0, comma != std::string::npos ? comma : 8));
}

void BulkData::add_fields(BulkEntry& entry) {
  waiting_ = false;
  std::vector<std::string>& fields = entry.fields;
  const std::size_t count = head().find('*') != std::string::npos ? 4 : fields_per_line;
  const auto fill_line = [&] { fields.resize((fields.size() + count - 1) / count * count); };
  fill_line();
  if (line_.find(',') == std::string::npos) {
    const auto columns = [&](std::size_t start, std::size_t width) {
      return std::string_view(line_).substr(std::min(start, line_.size()), width);
    };
    for (std::size_t k = 0; k < count; ++k)
      fields.emplace_back(trimmed(columns(8 + k * 64 / count, 64 / count)));
    label_ = label_in(trimmed(columns(72, 8)));
    return;
  }
  // Free fields may run on past the place of a label, if what stands there is data.
  CsvRow given = split_fields(line_);
  label_.clear();
  const bool at_label = given.size() == count + 2;
  const bool marked = given.size() > count + 1 && is_continuation(given.back());
  if ((at_label && marked) || ((at_label || marked) && !parse_real(given.back()))) {
    label_ = label_in(given.back());
    given.pop_back();
  }
  given.resize(std::max(given.size(), count + 1));
  fields.insert(fields.end(), given.begin() + 1, given.end());
  fill_line();
}

std::optional<BulkEntry> BulkData::next_entry() {
  if (!next_line()) return std::nullopt;
  if (const std::string_view words = trimmed(line_); words.starts_with("begin")) {
    waiting_ = false;
    return BulkEntry{"begin", {std::string(trimmed(words.substr(5)))}, lines_.place()};
  }
  std::string name(head());
  std::erase(name, '*');
  BulkEntry entry{std::string(trimmed(name)), {}, lines_.place()};
  add_fields(entry);
  while (next_line() && is_continuation(head()) && !trimmed(line_).starts_with("begin")) {
    if (const std::string label = label_in(head());
        !label.empty() && !label_.empty() && label != label_) {
      lines_.place().fail(fmt::format(
          "the continuation \"{:.20}\" does not follow its own entry; put it directly below that",
          head()));
    }
    add_fields(entry);
  }
  return entry;
}

}  // namespace shardwave

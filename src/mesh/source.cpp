#include "mesh/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>

#include "model/errors.hpp"
#include "text/limits.hpp"
#include "text/spelling.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

constexpr std::string_view blank_letters = " \t";

template <class Number>
std::optional<Number> parse_whole_field(std::string_view field) {
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  Number value{};
  const auto [end, error] = std::from_chars(field.data(), field.data() + field.size(), value);
  if (error != std::errc() || end != field.data() + field.size()) return std::nullopt;
  return value;
}

std::string with_c_exponent(std::string_view field) {
  std::string text(field);
  const std::size_t mark = text.find_first_of("dD+-", 1);
  if (mark == std::string::npos) return text;
  if (std::isalpha(static_cast<unsigned char>(text[mark])) != 0) return text.replace(mark, 1, "e");
  return text.find('.') < mark ? text.insert(mark, "e") : text;
}

/// Quotes a field for a message. If it looks like a number in a spreadsheet's format, the likely
/// cause is added.
std::string describe_field(std::string_view field) {
  if (field.empty()) return "nothing";
  const auto has = [&](const char* any) { return field.find_first_of(any) != field.npos; };
  const char* hint = "";
  if (field.find_first_not_of("0123456789+-eE.,;'() \t") == field.npos && has("0123456789")) {
    if (has("(") || field.ends_with('-')) {
      hint = "; a negative number starts with a minus sign";
    } else if (has(";\t")) {
      hint = "; semicolons and tabs do not separate values here";
    } else if (has(",' ") || std::ranges::count(field, '.') > 1) {
      hint = "; write numbers with a decimal point and no thousands marks";
    }
  }
  return fmt::format("\"{:.40}\"{}", printable(field.substr(0, 1000)), hint);
}

}  // namespace

std::string FilePlace::describe() const {
  if (position == nowhere) return *file;
  return fmt::format("{}:{}{}", *file, binary ? " byte " : "", position);
}

void FilePlace::fail(const std::string& cause) const {
  throw InputError("", fmt::format("{}: {}", describe(), printable(cause)));
}

double FilePlace::real(std::string_view field) const {
  const std::optional<double> value = parse_real(field);
  if (!value) fail("expected a finite number, but found " + describe_field(field));
  return bounded(*value);
}

double FilePlace::bounded(double value) const {
  if (!std::isfinite(value)) fail("a number is not finite");
  if (std::abs(value) > input_limit::mesh_number) {
    fail(fmt::format("{} is beyond the limit of {}", value, input_limit::mesh_number));
  }
  return value;
}

std::int64_t FilePlace::integer(std::string_view field) const {
  constexpr std::int64_t largest = std::int64_t{1} << 60;
  const auto value = parse_whole_field<std::int64_t>(field);
  if (!value || *value > largest || *value < -largest) {
    fail("expected a whole number, but found " + describe_field(field));
  }
  return *value;
}

std::optional<double> parse_real(std::string_view field) {
  std::optional<double> value = parse_whole_field<double>(field);
  if (!value) value = parse_whole_field<double>(with_c_exponent(field));
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::string_view trimmed(std::string_view text) {
  text.remove_prefix(std::min(text.find_first_not_of(blank_letters), text.size()));
  return text.substr(0, text.find_last_not_of(blank_letters) + 1);
}

std::string_view unquoted(std::string_view text) {
  text = trimmed(text);
  const bool quoted = text.size() > 1 && text.front() == '"' && text.back() == '"';
  return quoted ? trimmed(text.substr(1, text.size() - 2)) : text;
}

CsvRow split_fields(std::string_view line) {
  CsvRow fields = split_csv_line(line, ',');
  while (!fields.empty() && fields.back().empty()) fields.pop_back();
  return fields;
}

std::vector<std::string_view> split_words(std::string_view line) {
  std::vector<std::string_view> words;
  for (line = trimmed(line); !line.empty(); line = trimmed(line.substr(words.back().size()))) {
    words.push_back(line.substr(0, line.find_first_of(blank_letters)));
  }
  return words;
}

std::string read_mesh_bytes(const std::filesystem::path& path) {
  std::error_code error;
  if (std::filesystem::exists(path, error) && !std::filesystem::is_regular_file(path, error)) {
    throw InputError("", fmt::format("{}: this is not a regular file", path.string()));
  }
  return read_file_bytes(path, input_limit::mesh_bytes);
}

std::string decode_mesh_text(std::string_view bytes, const std::string& file_name) {
  std::string text = decode_text(bytes, file_name);
  for (const char* blank : {"\u00A0", "\u2009", "\u202F", "\u3000"}) replace_all(text, blank, " ");
  // A byte-order mark is left inside a file that was joined from several.
  for (const char* unseen : {"\uFEFF", "\u200B", "\f"}) replace_all(text, unseen, "");
  replace_all(text, "−", "-");
  return text;
}

std::string_view take_line(std::string_view& rest, const FilePlace& place) {
  const std::string_view line = rest.substr(0, rest.find('\n'));
  if (line.size() > input_limit::mesh_line_bytes) {
    place.fail(
        fmt::format("the line is longer than the limit of {} bytes", input_limit::mesh_line_bytes));
  }
  rest.remove_prefix(std::min(line.size() + 1, rest.size()));
  return line;
}

LineSource::LineSource(const std::filesystem::path& path) {
  open(path);
  place_ = {&names_.front(), 1};
  if (open_.back().text.empty()) place_.fail("the file is empty");
}

void LineSource::open(const std::filesystem::path& path) {
  OpenFile& file = open_.emplace_back();
  file.place.file = &names_.emplace_back(path.string());
  file.text = decode_mesh_text(read_mesh_bytes(path), names_.back());
  bytes_read_ += file.text.size();
  file.rest = file.text;
}

bool LineSource::next() {
  line_ = {};
  while (!open_.empty() && open_.back().rest.empty()) open_.pop_back();
  if (open_.empty()) return false;
  OpenFile& file = open_.back();
  ++file.place.position;
  place_ = file.place;
  line_ = take_line(file.rest, place_);
  unfinished_ = file.rest.empty() && !file.text.ends_with('\n');
  return true;
}

bool LineSource::next_starts_with_letter() const {
  const std::string_view rest = open_.back().rest;
  const std::size_t first = rest.find_first_not_of(blank_letters);
  return first < rest.size() && std::isalpha(static_cast<unsigned char>(rest[first])) != 0;
}

void LineSource::include(std::string_view name, const std::vector<std::string>& folders) {
  if (open_.size() > input_limit::include_depth) {
    place_.fail(fmt::format("includes are nested over {} deep; does a file include itself?",
                            input_limit::include_depth));
  }
  if (names_.size() > input_limit::included_files) {
    place_.fail(fmt::format("over {} files are included", input_limit::included_files));
  }
  std::string portable(name);
  std::ranges::replace(portable, '\\', '/');
  const auto first_folder = std::filesystem::path(names_.front()).parent_path();
  std::vector candidates{std::filesystem::path(*place_.file).parent_path() / portable,
                         first_folder / portable};
  for (const std::string& folder : folders) candidates.push_back(first_folder / folder / portable);
  for (const std::filesystem::path& path : candidates) {
    std::error_code error;
    if (!std::filesystem::is_regular_file(path, error)) continue;
    const std::uintmax_t size = std::filesystem::file_size(path, error);
    if (!error && bytes_read_ + size > input_limit::mesh_bytes) {
      place_.fail(fmt::format("with this file, the mesh is larger than the limit of {} bytes",
                              input_limit::mesh_bytes));
    }
    return open(path);
  }
  place_.fail(fmt::format("the included file \"{:.300}\" is not found", name));
}

void LineSource::note_if_unfinished(std::vector<std::string>& notes) const {
  if (!unfinished_) return;
  notes.push_back(place_.describe() +
                  ": the last line has no line end; check that the file is not cut off");
}

}  // namespace shardwave

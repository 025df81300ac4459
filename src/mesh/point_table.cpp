#include "mesh/point_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "text/spelling.hpp"

namespace shardwave {
namespace {

constexpr std::string_view all_digits = "0123456789";

std::size_t filled_length(const CsvRow& row) {
  std::size_t length = row.size();
  while (length > 0 && row[length - 1].empty()) --length;
  return length;
}

/// Returns whether a field is a spreadsheet's error in any language, or Fortran's overflow: "#N/A",
/// "#WERT!", "####" or "******".
bool is_failed_value(std::string_view field) {
  if (field.find_first_not_of("#*") == std::string_view::npos) return field.size() > 3;
  const auto in_capitals = [](unsigned char letter) { return letter < 'a' || letter >= 0x80; };
  return field.starts_with('#') && static_cast<unsigned char>(field[1]) >= 'A' &&
         std::ranges::all_of(field, in_capitals);
}

/// Returns whether the mark in a number could separate thousands, as in "1,250": one to three
/// digits, the mark, and three more.
bool could_mark_thousands(std::string_view field) {
  if (field.starts_with('-') || field.starts_with('+')) field.remove_prefix(1);
  const std::size_t mark = field.find_first_not_of(all_digits);
  return mark >= 1 && mark <= 3 && field[0] != '0' && field.size() == mark + 4 &&
         field.find_last_not_of(all_digits) == mark;
}

std::string with_decimal_point(std::string_view field) {
  std::string text(field);
  std::ranges::replace(text, ',', '.');
  return text;
}

std::optional<PointColumns> columns_split_at(std::string_view line, char separator, int dimension,
                                             const FilePlace& place) {
  PointColumns columns;
  columns.units.clear();
  std::vector<std::string> names;
  const CsvRow row = split_row(line, separator);
  for (std::size_t k = 0, length = filled_length(row); k < length; ++k) {
    const std::size_t bracket = std::min(row[k].find_first_of("[("), row[k].size());
    if (bracket > 0 || separator != ' ' || names.empty()) {
      names.push_back(lower_case(trimmed(row[k].substr(0, bracket))));
      columns.units.emplace_back();
    }
    columns.units.back() = row[k].substr(bracket);
  }
  bool repeated = false;
  const auto column = [&](std::initializer_list<std::string_view> spellings) {
    int found = -1;
    for (int k = 0; k < std::ssize(names); ++k) {
      if (std::ranges::count(spellings, names[k]) == 0) continue;
      repeated |= found >= 0;
      found = k;
    }
    return found;
  };
  columns.position = {column({"x"}), column({"y"}), column({"z"})};
  columns.block = column({"block_id", "block", "block id", "blockid", "block-id", "group"});
  columns.volume = column({"volume", "vol", dimension == 2 ? "area" : "volume"});
  if (std::min({columns.position[0], columns.position[1], columns.volume}) < 0) return std::nullopt;
  if (repeated) place.fail("two columns have the same meaning");
  columns.width = separator == ' ' ? names.size() : row.size();
  columns.separator = separator;
  columns.place = place;
  return columns;
}

}  // namespace

char separator_in(std::string_view line) {
  for (const char separator : {';', ',', '\t'}) {
    if (line.find(separator) != std::string_view::npos) return separator;
  }
  return ' ';
}

CsvRow split_row(std::string_view line, char separator) {
  if (separator != ' ') return split_csv_line(line, separator);
  CsvRow words;
  for (const std::string_view word : split_words(line)) words.emplace_back(unquoted(word));
  return words;
}

bool is_point_comment(std::string_view line, std::size_t columns) {
  if (trimmed(line).starts_with('"')) line = trimmed(line).substr(1);
  if (trimmed(line).find_first_of("#/*") != 0) return false;
  const std::string_view first = trimmed(line).substr(0, trimmed(line).find_first_of(",;\" \t"));
  if (!is_failed_value(first)) return true;
  // The opening quote of the first value was removed above, so its closing quote is removed too.
  std::string rest(trimmed(line).substr(first.size()));
  if (rest.starts_with('"')) rest.erase(0, 1);
  return std::ranges::none_of(std::string_view(";,\t "), [&](char separator) {
    const std::string whole = "0" + rest;
    const CsvRow row = split_row(whole, separator);
    return filled_length(row) == columns && std::ranges::all_of(row, [](std::string_view field) {
             return field.empty() || TableNumbers::is_number(field) || is_failed_value(field);
           });
  });
}

bool PointColumns::fits(const CsvRow& row) const {
  const std::size_t length = filled_length(row);
  return length == count() || (length < count() && (row.size() == count() || row.size() == width));
}

std::optional<PointColumns> columns_named(std::string_view line, int dimension,
                                          const FilePlace& place) {
  if (trimmed(line).find_first_of("#/*") == 0) {
    line.remove_prefix(std::min(line.find_first_not_of("#/* \t"), line.size()));
  }
  if (lower_case(trimmed(line)).starts_with("header:")) line = trimmed(trimmed(line).substr(7));
  for (const char separator : {';', ',', '\t', ' '}) {
    if (auto columns = columns_split_at(line, separator, dimension, place)) return columns;
  }
  return std::nullopt;
}

bool TableNumbers::is_number(std::string_view field) {
  return parse_real(with_decimal_point(field)).has_value();
}

double TableNumbers::read(std::string_view field, const FilePlace& place) {
  const bool has_comma = field.find(',') != std::string_view::npos;
  const double value =
      has_comma && is_number(field) ? place.real(with_decimal_point(field)) : place.real(field);
  const std::size_t mark = field.find_first_of(".,");
  if (mark == std::string_view::npos) return value;
  if (!mark_) {
    mark_ = field[mark];
    first_marked_ = field;
    first_place_ = place;
  }
  if (*mark_ != field[mark]) {
    place.fail("numbers have both points and commas; write them without thousands marks");
  }
  mark_is_decimal_ = mark_is_decimal_ || !could_mark_thousands(field);
  return value;
}

void TableNumbers::check_mark(char separator) const {
  if (!mark_ || mark_is_decimal_ || *mark_ == (separator == ';' ? ',' : '.')) return;
  first_place_.fail(fmt::format(
      "the \"{}\" in {} could mark decimals or thousands; save the numbers without thousands "
      "marks, and with a decimal {}",
      *mark_, first_marked_, separator == ';' ? "comma" : "point"));
}

}  // namespace shardwave

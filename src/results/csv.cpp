#include "results/csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "results/checksum.hpp"

namespace shardwave {
namespace {

/// Puts an apostrophe before text that a spreadsheet would take for a formula. Some spreadsheets
/// drop leading spaces first.
std::string as_plain_text(std::string_view text) {
  const std::size_t sign = text.find_first_of("=+-@\t\r\n");
  return std::string(sign != text.npos && sign == text.find_first_not_of(' ') ? "'" : "")
      .append(text);
}

/// Semicolons and tabs are quoted too, because some spreadsheets split cells at them.
std::string csv_text_cell(std::string_view text) {
  std::string plain = as_plain_text(text);
  if (plain.find_first_of(",;\t\"\r\n") == plain.npos) return plain;
  std::string cell = "\"";
  for (const char letter : plain) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

std::string column_name(std::string_view owner, std::string_view name, std::string_view axis = {}) {
  return fmt::format("{}{}{}{}", owner, owner.empty() ? "" : ".", name, axis);
}

}  // namespace

void CsvRows::name_column(std::string_view owner, std::string_view name, std::string_view axis) {
  if (!header_done_) header_ += csv_text_cell(column_name(owner, name, axis)) + ',';
}

void CsvRows::put(double value) {
  row_is_finite_ = row_is_finite_ && std::isfinite(value);
  char digits[32];
  row_.append(digits, std::to_chars(digits, std::end(digits), value).ptr) += ',';
}

void CsvRows::number(std::string_view name, double value, std::string_view owner) {
  name_column(owner, name);
  put(value);
}

void CsvRows::count(std::string_view name, std::int64_t value) {
  name_column({}, name);
  row_.append(std::to_string(value)) += ',';
}

void CsvRows::text(std::string_view name, std::string_view value) {
  name_column({}, name);
  row_.append(csv_text_cell(value)) += ',';
}

void CsvRows::vector(std::string_view prefix, const Point& value, std::string_view owner) {
  for (int axis = 0; axis < dimension_; ++axis) {
    name_column(owner, prefix, std::string_view("xyz").substr(axis, 1));
    put(value[axis]);
  }
}

void CsvRows::end_row() {
  if (!header_done_) header_.back() = '\n';
  header_done_ = true;
  row_.back() = '\n';
  if (row_is_finite_) {
    rows_ += row_;
  } else {
    ++skipped_rows_;
  }
  row_.clear();
  row_is_finite_ = true;
}

void warn_of_skipped_rows(std::string_view name, std::int64_t count,
                          std::vector<std::string>& warnings) {
  if (count == 0) return;
  warnings.push_back(
      fmt::format("{} lacks {} row(s) with values that were not finite", name, count));
}

bool CsvMark::fits(const std::filesystem::path& path) const {
  std::error_code absent;
  return bytes == 0 || (is_regular_file(symlink_status(path, absent)) &&
                        checksum_of_file(path, 0, bytes) == checksum);
}

CsvWriter::CsvWriter(const std::filesystem::path& path, int dimension, Appears appears,
                     const CsvMark& from)
    : CsvRows(dimension),
      name_(path.filename().string()),
      file_(from.bytes > 0 ? OutputFile(path, from.bytes) : OutputFile(path, appears)),
      mark_(from),
      skipped_earlier_(from.skipped_rows) {}

void CsvWriter::flush() {
  std::string text = take_rows();
  if (mark_.bytes == 0) text.insert(0, header());
  file_.append(text);
  mark_ = {mark_.bytes + std::ssize(text), checksum_of(text, mark_.checksum),
           skipped_earlier_ + skipped_rows()};
}

void CsvWriter::close() {
  flush();
  file_.close();
}

void CsvWriter::warn_of_skipped_rows(std::vector<std::string>& warnings) const {
  shardwave::warn_of_skipped_rows(name_, mark_.skipped_rows, warnings);
}

CsvReader::CsvReader(const std::filesystem::path& path) : file_(path), rest_(file_.bytes()) {
  if (next_row()) header_ = cells_;
}

int CsvReader::column(std::string_view name, std::string_view owner) const {
  const auto found = std::ranges::find(header_, as_plain_text(column_name(owner, name)));
  return found == header_.end() ? -1 : static_cast<int>(found - header_.begin());
}

bool CsvReader::next_row() {
  return take_csv_row(rest_, cells_) && cells_.size() >= header_.size();
}

double CsvReader::number(int column) const {
  const std::string_view cell = cells_.at(column);
  double value = 0;
  std::from_chars(cell.data(), cell.data() + cell.size(), value);
  return value;
}

}  // namespace shardwave

#include "mesh/history_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <span>

#include "mesh/history_header.hpp"
#include "mesh/table_heading.hpp"
#include "text/units.hpp"

namespace shardwave {
namespace {

/// Returns whether a cell is one number. "1," is the start of a list, not a number with a decimal
/// comma.
bool is_whole_cell(std::string_view cell) {
  return TableNumbers::is_number(cell) && !cell.ends_with(',') && !cell.starts_with(',');
}

/// Splits a line, and drops a trailing remark that starts with " #" and any empty cells at the end.
CsvRow cells_of(std::string_view line, char separator) {
  CsvRow row = split_row(line.substr(0, line.find(" # ")), separator);
  while (!row.empty() && row.back().empty()) row.pop_back();
  return row;
}

class HistoryReader {
 public:
  HistoryReader(const std::filesystem::path& path, HistoryColumns columns)
      : lines_(path), columns_(std::move(columns)) {}

  PressureHistory read() {
    while (lines_.next()) {
      const std::string_view line = lines_.line();
      // Three backticks are the fence of text that was copied from Markdown.
      if (line.find_first_not_of(",;\" \t") == std::string_view::npos || line.starts_with("```"))
        continue;
      if (layout_.clocks.empty() && !start_values(line)) continue;
      if (!is_point_comment(line, first_width_)) read_row(cells_of(line, separator_));
    }
    if (layout_.clocks.empty()) refuse_lines_of_digits();
    if (history_.times.size() < 2)
      lines_.place().fail("the file needs two lines of values or more");
    numbers_.check_mark(separator_);
    return std::move(history_);
  }

 private:
  /// A row of values starts with two numbers; or it has two, and one is under a heading of time.
  bool is_row_of_values(const CsvRow& row, char separator) const {
    if (std::ranges::count_if(row, is_whole_cell) < 2) return false;
    if (is_whole_cell(row[0]) && is_whole_cell(row[1])) return true;
    // Only rows of units and comments stand between the headings and the values.
    const auto nearest = std::span(header_).last(std::min<std::size_t>(header_.size(), 8));
    return separator != ' ' && std::ranges::any_of(nearest, [&](const HeaderLine& line) {
             const CsvRow headings = split_row(line.text, separator);
             for (std::size_t k = 0; k < std::min(row.size(), headings.size()); ++k) {
               if (is_whole_cell(row[k]) && Heading(headings[k]).names_time()) return true;
             }
             return false;
           });
  }

  /// Returns whether the line is the first row of values, and otherwise keeps it as a header line.
  bool start_values(std::string_view line) {
    constexpr std::size_t most_header_lines = 500;
    const bool is_comment = is_point_comment(line, 0);
    for (const char separator : {';', '\t', ' ', ','}) {
      const CsvRow row = cells_of(line, separator);
      if (is_comment || !is_row_of_values(row, separator)) continue;
      separator_ = separator;
      first_width_ = row.size();
      for (std::size_t k = 0; k < row.size(); ++k)
        numeric_width_ = is_whole_cell(row[k]) ? k + 1 : numeric_width_;
      for (HeaderLine& above : header_) take_comment_marks(above);
      layout_ = find_history_layout(header_, row, separator, lines_.place(), columns_);
      return true;
    }
    if (header_.size() == most_header_lines) {
      refuse_lines_of_digits();
      lines_.place().fail(fmt::format("none of the first {} lines has values", most_header_lines));
    }
    header_.push_back({std::string(line), lines_.place()});
    return false;
  }

  /// If no line is a row of values, the last that starts with a digit shows why.
  void refuse_lines_of_digits() const {
    for (auto line = header_.rbegin(); line != header_.rend(); ++line) {
      if (trimmed(line->text).find_first_of("0123456789") != 0) continue;
      line->place.fail(
          fmt::format("expected a time and a pressure, as numbers with no units or thousands "
                      "marks, but found \"{:.60}\"",
                      line->text));
    }
  }

  void take_comment_marks(HeaderLine& line) const {
    // A lone "#" before a separator heads a column of sample numbers.
    if (separator_ != ' ' && line.text.starts_with(std::string{'#', separator_}) &&
        split_row(line.text, separator_).size() == first_width_)
      return;
    line.is_comment = is_point_comment(line.text, first_width_);
    if (line.is_comment) line.text.erase(0, line.text.find_first_not_of("#/* \t"));
  }

  /// A remark may be missing from a row, or follow its columns. A number may do neither, since the
  /// others could then be in the wrong columns.
  void check_width(const CsvRow& row) const {
    const bool too_long = row.size() > layout_.width && TableNumbers::is_number(row[layout_.width]);
    const bool placed =
        separator_ != ' ' &&
        (layout_.has_other_clock || split_row(lines_.line(), separator_).size() >= numeric_width_);
    if (!too_long && (placed || row.size() >= numeric_width_)) return;
    lines_.place().fail(fmt::format(
        "the line has {} values, but the table has {} columns{}", row.size(), layout_.width,
        too_long && separator_ == ',' ? "; decimal commas need semicolons between values" : ""));
  }

  /// A unit in a cell of its own, after a value, must be that of its column.
  void check_unit_after(const CsvRow& row, const TableColumn& column, const Quantity& quantity) {
    if (column.index + 1 >= row.size()) return;
    const std::string_view cell = row[column.index + 1];
    if (TableNumbers::is_number(cell) || !checked_remarks_.emplace(column.index, cell).second)
      return;
    const Heading remark(cell);
    const std::optional<StatedUnit> stated = remark.mentioned_unit(quantity);
    const bool differs = stated && remark.is_unit(quantity) &&
                         std::abs(stated->size.value_or(0) / column.unit - 1) > 1e-9;
    if (differs || (!stated && cell.size() <= 5 && remark.says_absolute())) {
      lines_.place().fail(
          fmt::format("the line says \"{:.40}\", but its column is read in units of {:g} {}; put "
                      "the unit in the heading",
                      cell, column.unit, quantity.si_unit));
    }
  }

  void read_row(const CsvRow& row) {
    const FilePlace& place = lines_.place();
    const auto cell = [&](const TableColumn& column) {
      return column.index < row.size() ? std::string_view(row[column.index]) : std::string_view();
    };
    const auto number = [&](const TableColumn& column, const Quantity& quantity) {
      check_unit_after(row, column, quantity);
      return column.unit * numbers_.read(cell(column), place);
    };
    check_width(row);
    if (layout_.has_other_clock && cell(layout_.values).empty() && cell(layout_.clocks[0]).empty())
      return;
    const double time = number(layout_.clocks[0], quantity::time);
    for (const TableColumn& other : std::span(layout_.clocks).subspan(1)) {
      // Two spellings of one time may be rounded to different digits.
      if (std::abs(number(other, quantity::time) - time) <= 1e-4 * std::abs(time)) continue;
      place.fail(
          fmt::format("columns {} and {} are both times, and they differ. Put each time column "
                      "directly before its own values, or keep one",
                      layout_.clocks[0].index + 1, other.index + 1));
    }
    if (!history_.times.empty() && time < history_.times.back())
      place.fail("the time is earlier than that of the line before");
    history_.times.push_back(time);
    history_.values.push_back(number(layout_.values, quantity::overpressure));
  }

  LineSource lines_;
  HistoryColumns columns_;
  TableNumbers numbers_;
  std::vector<HeaderLine> header_;
  HistoryLayout layout_;
  /// How many cells the first row of values has, in all and up to its last number.
  std::size_t first_width_ = 0;
  std::size_t numeric_width_ = 0;
  char separator_ = ' ';
  std::set<std::pair<std::size_t, std::string>> checked_remarks_;
  PressureHistory history_;
};

}  // namespace

PressureHistory read_history_table(const std::filesystem::path& path,
                                   const HistoryColumns& columns) {
  return HistoryReader(path, columns).read();
}

}  // namespace shardwave

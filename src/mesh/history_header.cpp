#include "mesh/history_header.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "mesh/table_heading.hpp"
#include "text/spelling.hpp"
#include "text/units.hpp"

namespace shardwave {
namespace {

/// Splits a line of headings at its blanks. Text in brackets belongs to the word before it. With
/// `whole_names`, all the words up to a closing bracket form one heading.
std::vector<std::string> headings_between_blanks(std::string_view line, bool whole_names) {
  std::vector<std::string> headings;
  bool open = false;
  for (const std::string_view word : split_words(line)) {
    const bool starts_unit = word.find_first_of("[(") == 0 && !headings.empty() &&
                             headings.back().find_first_of("[(") == std::string::npos;
    if (open || starts_unit) {
      headings.back().append(" ").append(word);
    } else {
      headings.emplace_back(word);
    }
    const std::string& last = headings.back();
    open = std::ranges::count(last, '"') % 2 == 1 ||
           (last.find_first_of("])\"") == std::string::npos &&
            (whole_names || last.find_first_of("[(") != std::string::npos));
  }
  for (std::string& heading : headings) heading = std::string(unquoted(heading));
  return headings;
}

class HeaderReader {
 public:
  HeaderReader(const std::vector<HeaderLine>& lines, const CsvRow& first, char separator,
               const FilePlace& place, const HistoryColumns& wanted)
      : lines_(lines), first_(first), separator_(separator), place_(place), wanted_(wanted) {
    for (std::size_t k = 0; k < first.size(); ++k) {
      if (TableNumbers::is_number(first[k])) layout_.width = k + 1;
    }
  }

  HistoryLayout read() {
    for (const HeaderLine& line : lines_) {
      if (auto headings = headings_of(line.text); !headings.empty())
        rows_.push_back({&line, std::move(headings)});
    }
    choose_names();
    refuse_damaged_rows();
    if (names_ != nullptr) layout_.width = names_->headings.size();
    find_clocks();
    layout_.values.index = wanted_.heading.empty() ? only_values() : named_values();
    choose_clocks();
    refuse_other_values();
    for (TableColumn& clock : layout_.clocks)
      clock.unit = unit_of(clock.index, quantity::time, wanted_.time_unit, "time_unit");
    layout_.values.unit =
        unit_of(layout_.values.index, quantity::overpressure, wanted_.unit, "unit");
    return layout_;
  }

 private:
  /// A line that has a heading for each column.
  struct HeadingRow {
    const HeaderLine* line;
    std::vector<Heading> headings;

    bool names_time() const { return std::ranges::any_of(headings, &Heading::names_time); }
    bool is_units() const {
      return std::ranges::any_of(headings, [](const Heading& heading) {
        return heading.is_unit(quantity::time) || heading.is_unit(quantity::overpressure);
      });
    }
  };

  /// Splits a line into a heading for each column of numbers. Returns none if that cannot be done.
  std::vector<Heading> headings_of(std::string_view line) const {
    constexpr std::size_t most_columns = 10'000;
    const auto made_of = [](const auto& cells) {
      return std::vector<Heading>(cells.begin(), cells.end());
    };
    for (const char separator : {separator_, ';', '\t', ','}) {
      if (separator == ' ') continue;
      const CsvRow cells = split_row(line, separator);
      const std::size_t most = separator == separator_ ? most_columns : first_.size();
      if (cells.size() >= layout_.width && cells.size() <= most) return made_of(cells);
    }
    for (const bool whole_names : {false, true}) {
      const std::vector<std::string> cells = headings_between_blanks(line, whole_names);
      if (cells.size() == layout_.width || cells.size() == first_.size()) return made_of(cells);
    }
    return {};
  }

  /// The names are in the last row that names a time, or else in the last row. A row of units or a
  /// comment counts only if no other row does.
  void choose_names() {
    const auto rank = [](const HeadingRow& row) {
      const bool has_number = std::ranges::any_of(row.headings, [](const Heading& heading) {
        return heading.text().find_first_of("-0123456789") == 0 && heading.text() != "-";
      });
      return std::tuple{!row.is_units() && row.names_time(), !has_number, !row.line->is_comment,
                        !row.is_units()};
    };
    for (const HeadingRow& row : rows_) {
      if (names_ == nullptr || rank(row) >= rank(*names_)) names_ = &row;
    }
  }

  /// Refuses a line below the headings that has a number in it, since that is a damaged row of
  /// values and not a title.
  void refuse_damaged_rows() const {
    const bool headed = names_ != nullptr && names_->names_time();
    for (const HeaderLine& line : lines_) {
      if (line.is_comment || (headed && &line <= names_->line)) continue;
      const CsvRow cells = split_row(line.text, separator_);
      // A number may be mistyped, or have a unit.
      const auto like_numbers = std::ranges::count_if(
          cells, [](std::string_view cell) { return cell.find_first_of("0123456789") == 0; });
      if (std::ranges::none_of(cells, TableNumbers::is_number) && like_numbers < (headed ? 1 : 2))
        continue;
      if (!headed &&
          is_listed(lower_case(cells[0]), "shot* test* run* case* gauge* channel* curve*"))
        continue;
      if (!headed && separator_ == ' ' && cells.size() > first_.size()) continue;
      if (!headed && names_ != nullptr && &line < names_->line) continue;
      line.place.fail(
          fmt::format("\"{:.60}\" has a number, but not a time and a pressure. Mend it, or put a # "
                      "before it if it is a title",
                      line.text));
    }
  }

  /// Returns the rows over which a column's heading is spread: the row of names, and the rows of
  /// units.
  std::vector<const HeadingRow*> rows_for(std::size_t column) const {
    std::vector<const HeadingRow*> rows;
    for (const HeadingRow& row : rows_) {
      if (column < row.headings.size() &&
          (&row == names_ || row.is_units() || (&row > names_ && !row.line->is_comment)))
        rows.push_back(&row);
    }
    return rows;
  }

  bool says(std::size_t column, bool (Heading::*test)() const) const {
    return std::ranges::any_of(
        rows_for(column), [&](const HeadingRow* row) { return (row->headings[column].*test)(); });
  }

  std::string name_of(std::size_t column) const {
    return names_ != nullptr && column < names_->headings.size() ? names_->headings[column].text()
                                                                 : "";
  }

  const FilePlace& header_place() const { return names_ != nullptr ? names_->line->place : place_; }

  bool counts_samples(std::size_t column) const {
    return says(column, &Heading::names_sample_number) ||
           (column == 0 && names_ != nullptr && layout_.width > 2 && name_of(0).empty());
  }

  bool has_number(std::size_t column) const {
    return column < first_.size() && TableNumbers::is_number(first_[column]);
  }

  void find_clocks() {
    for (std::size_t k = 0; k < layout_.width; ++k) {
      // Beside a time column, a lone T is a temperature. A date or a time of day is not a time
      // column either.
      if (says(k, &Heading::names_time) && (clocks_.empty() || name_of(k) != "T") &&
          (has_number(k) || k >= first_.size() || first_[k].empty()))
        clocks_.push_back(k);
    }
    if (!clocks_.empty()) return;
    const auto numbers = std::ranges::count_if(first_, TableNumbers::is_number);
    // Sample numbers are times, if the case gives the time between samples.
    if (counts_samples(0) && !(wanted_.time_unit && numbers == 2)) {
      header_place().fail(fmt::format(
          "the column \"{:.40}\" counts samples, and none is headed as a time. Head one \"time\", "
          "or give the time between samples as `time_unit`",
          name_of(0)));
    }
    if (says(0, &Heading::names_pressure) && !says(1, &Heading::names_pressure))
      header_place().fail("the first column is a pressure, and none is headed as a time");
    clocks_ = {0};
  }

  bool is_clock(std::size_t column) const { return std::ranges::count(clocks_, column) > 0; }

  std::size_t named_values() const {
    for (auto row = rows_.rbegin(); row != rows_.rend(); ++row) {
      std::vector<std::size_t> found;
      for (std::size_t k = 0; k < row->headings.size(); ++k) {
        if (!is_clock(k) && row->headings[k].is_named(wanted_.heading)) found.push_back(k);
      }
      if (found.size() == 1) return found[0];
      if (found.size() > 1)
        row->line->place.fail(fmt::format("several columns are headed \"{}\"", wanted_.heading));
    }
    place_.fail(fmt::format("no column of values is headed \"{}\"", wanted_.heading));
  }

  std::size_t only_values() const {
    std::vector<std::size_t> found;
    std::vector<std::size_t> others;
    for (std::size_t k = 0; k < layout_.width; ++k) {
      if (is_clock(k) || !(has_number(k) || says(k, &Heading::names_pressure))) continue;
      const bool other = counts_samples(k) || says(k, &Heading::names_other_quantity);
      (other ? others : found).push_back(k);
    }
    if (found.empty()) found = others;
    if (found.size() == 1) return found[0];
    place_.fail(fmt::format(
        "the line has {} values. Each needs a time and a pressure, or as many as the headings, of "
        "which `column` names one",
        std::ranges::count_if(first_, TableNumbers::is_number)));
  }

  /// Chooses the time columns of the values. If each group of values follows time columns of its
  /// own, those are used. Otherwise all are.
  void choose_clocks() {
    std::vector<std::size_t> own;
    for (std::size_t k = 0; k < layout_.values.index; ++k) {
      if (is_clock(k) && k > 0 && !is_clock(k - 1)) own.clear();
      if (is_clock(k)) own.push_back(k);
    }
    bool values_come_first = false;
    for (std::size_t k = 0; k < clocks_[0]; ++k)
      values_come_first |= has_number(k) && !counts_samples(k);
    if (own.empty() || values_come_first) own = clocks_;
    layout_.has_other_clock = own.size() < clocks_.size();
    for (const std::size_t column : own) layout_.clocks.push_back({column});
  }

  void refuse_other_values() const {
    const std::size_t column = layout_.values.index;
    const std::string name = name_of(column);
    // A run's gauges.csv has the absolute pressure of each gauge, beside its density.
    const bool of_gauge = name.ends_with(".pressure") &&
                          std::ranges::any_of(names_->headings, [&](const Heading& heading) {
                            return heading.text() == name.substr(0, name.rfind('.')) + ".density";
                          });
    if (of_gauge || says(column, &Heading::says_absolute)) {
      header_place().fail(fmt::format(
          "the column \"{:.40}\" is an absolute pressure, but a load is the pressure above "
          "ambient. Subtract the ambient pressure, and head the column so",
          name));
    }
    const bool counts = wanted_.heading.empty() && column < clocks_[0] && counts_samples(column);
    if (counts || (!wanted_.unit && says(column, &Heading::names_other_quantity)))
      header_place().fail(fmt::format("the column \"{:.40}\" is no pressure", name));
  }

  /// Whether any column that is used states a unit that is known.
  bool states_a_unit() const {
    const auto states = [&](std::size_t column, const Quantity& quantity) {
      return std::ranges::any_of(rows_for(column), [&](const HeadingRow* row) {
        return row->headings[column].mentioned_unit(quantity).has_value();
      });
    };
    return states(layout_.clocks[0].index, quantity::time) ||
           states(layout_.values.index, quantity::overpressure);
  }

  double unit_of(std::size_t column, const Quantity& quantity, std::optional<double> unit,
                 const char* key) const {
    std::optional<std::pair<std::string, FilePlace>> unknown;
    for (const HeadingRow* row : rows_for(column)) {
      const Heading& heading = row->headings[column];
      std::optional<StatedUnit> stated = heading.unit(quantity);
      // In a row below the names, any text in this column is a unit, unless the case names the
      // column by it.
      if (!stated && row != names_ && !heading.text().empty() && heading.text() != "-" &&
          !heading.is_named(wanted_.heading))
        stated = {heading.text(), size_of_unit(heading.text(), quantity)};
      if (!stated || (stated->guessed && (!states_a_unit() || !wanted_.heading.empty()))) continue;
      if (!stated->size) {
        unknown = {stated->text, row->line->place};
        continue;
      }
      if (unit && std::abs(*stated->size / *unit - 1) > 1e-9) {
        row->line->place.fail(
            fmt::format("the heading says \"{:.40}\", but the unit is given as {:g} {}",
                        stated->text, *unit, quantity.si_unit));
      }
      unit = stated->size;
    }
    if (unit) return *unit;
    if (unknown) {
      unknown->second.fail(
          fmt::format("the heading's unit is \"{:.40}\"; expected {}, or a `{}` in the case",
                      unknown->first, quantity.name, key));
    }
    refuse_stray_unit(column, quantity, key);
    return 1;
  }

  /// A column with no unit is taken as SI. This refuses it if a title or a comment mentions another
  /// unit.
  void refuse_stray_unit(std::size_t column, const Quantity& quantity, const char* key) const {
    const std::vector<const HeadingRow*> used = rows_for(column);
    for (const HeaderLine& line : lines_) {
      if (std::ranges::count(used, &line, &HeadingRow::line) > 0) continue;
      const std::optional<StatedUnit> stated = Heading(line.text).mentioned_unit(quantity);
      // A title may mention days or years, which are not units for a blast.
      if (!stated || stated->size == 1 || (&quantity == &quantity::time && stated->size > 1))
        continue;
      line.place.fail(fmt::format(
          "this line mentions \"{:.40}\", but no heading gives its column a unit. Give `{}` in the "
          "case",
          stated->text, key));
    }
  }

  const std::vector<HeaderLine>& lines_;
  const CsvRow& first_;
  char separator_;
  FilePlace place_;
  const HistoryColumns& wanted_;
  std::vector<HeadingRow> rows_;
  const HeadingRow* names_ = nullptr;
  /// All the columns that hold times.
  std::vector<std::size_t> clocks_;
  HistoryLayout layout_;
};

}  // namespace

HistoryLayout find_history_layout(const std::vector<HeaderLine>& lines, const CsvRow& first,
                                  char separator, const FilePlace& place,
                                  const HistoryColumns& wanted) {
  return HeaderReader(lines, first, separator, place, wanted).read();
}

}  // namespace shardwave

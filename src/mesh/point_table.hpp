/// The header, rows and numbers of a table of points, as programs and spreadsheets save it.
#pragma once

#include <array>

#include "mesh/source.hpp"

namespace shardwave {

/// Returns a semicolon if the line has one, or else a comma, a tab or a blank, in that order.
char separator_in(std::string_view line);
/// Splits a line into cells, and keeps the empty ones. A blank as the separator stands for any run
/// of blanks and tabs.
CsvRow split_row(std::string_view line, char separator);

/// Returns whether the line is a comment, which starts with "#", "/" or "*". A row of `columns`
/// values that starts with a spreadsheet's error or Fortran's overflow is not a comment.
bool is_point_comment(std::string_view line, std::size_t columns);

/// The index of each value in a row; −1 if it is absent. The defaults are Peridigm's order.
struct PointColumns {
  std::array<int, 3> position{0, 1, 2};
  int block = 3;
  int volume = 4;
  /// What the header gives in brackets after each name, if anything.
  std::vector<std::string> units{5};
  /// The number of columns, including unnamed ones at the end.
  std::size_t width = 5;
  char separator = ' ';
  FilePlace place;

  std::size_t count() const { return units.size(); }
  /// Whether the row has a field, if only an empty one, for each column, and no value beyond.
  bool fits(const CsvRow& row) const;
};

/// Reads a header line. Returns nothing unless it names x, y and a volume.
std::optional<PointColumns> columns_named(std::string_view line, int dimension,
                                          const FilePlace& place);

/// Reads numbers that have decimal points, or decimal commas, but not both.
class TableNumbers {
 public:
  static bool is_number(std::string_view field);
  double read(std::string_view field, const FilePlace& place);
  /// Throws InputError if every mark could be one of thousands, unless it is the usual decimal
  /// mark: a comma between semicolons, and a point elsewhere.
  void check_mark(char separator) const;

 private:
  std::optional<char> mark_;
  bool mark_is_decimal_ = false;
  std::string first_marked_;
  FilePlace first_place_;
};

}  // namespace shardwave

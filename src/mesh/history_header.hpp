/// Finds the columns and the units of a pressure table, from the lines above its values.
#pragma once

#include "mesh/history_table.hpp"
#include "mesh/point_table.hpp"

namespace shardwave {

/// A title, a row of headings or of units, or a comment.
struct HeaderLine {
  /// The text of the line, without any comment marks.
  std::string text;
  FilePlace place;
  bool is_comment = false;
};

struct TableColumn {
  std::size_t index = 0;
  /// The size of the column's unit, in SI.
  double unit = 1;
};

struct HistoryLayout {
  /// The columns that could be the times of the values. They must agree.
  std::vector<TableColumn> clocks;
  TableColumn values;
  /// How many columns there are, up to the last that has a number or a heading.
  std::size_t width = 0;
  /// Whether other values have a time column of their own, and so may have more or fewer rows.
  bool has_other_clock = false;
};

/// `first` is the first row of values, at `place`. Throws InputError if the columns or their units
/// are in doubt, or if one of the lines is a damaged row of values.
HistoryLayout find_history_layout(const std::vector<HeaderLine>& lines, const CsvRow& first,
                                  char separator, const FilePlace& place,
                                  const HistoryColumns& wanted);

}  // namespace shardwave

/// The named columns of a saved table.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace shardwave {

struct Column {
  std::string name;
  /// How many numbers it has in each row.
  int width = 1;
};

using Columns = std::vector<Column>;

int row_width(const Columns& columns);

/// Converts columns to and from text such as "id displacement:3".
std::string format_columns(const Columns& columns);
Columns parse_columns(const std::string& text);

/// For each number in a row of `wanted`, its place in a row of `saved`. Unset if a column is
/// missing there, or has another width.
std::optional<std::vector<int>> find_columns(const Columns& wanted, const Columns& saved);

}  // namespace shardwave

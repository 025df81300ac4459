/// Splits CSV text into cells, with libcsv. Every table that the program reads goes through this.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace shardwave {

/// The cells of one row, without their quotes.
using CsvRow = std::vector<std::string>;

/// Splits one line of a user's file, and drops the blanks around each cell. Empty cells are kept,
/// so there is always at least one.
CsvRow split_csv_line(std::string_view line, char separator);

/// Takes the first row off `text`, which is comma-separated as in RFC 4180. Blanks are kept, and a
/// quoted cell may span lines. Returns false if no whole row with its line end is left.
bool take_csv_row(std::string_view& text, CsvRow& row);

}  // namespace shardwave

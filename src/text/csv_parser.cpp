#include "text/csv_parser.hpp"

#include <csv.h>

#include <algorithm>
#include <new>

namespace shardwave {
namespace {

/// A libcsv parser that appends the cells of one row to a CsvRow.
class RowParser {
 public:
  RowParser(CsvRow& row, char separator, bool keep_blanks) : row_(row) {
    csv_init(&parser_, 0);
    csv_set_delim(&parser_, separator);
    if (keep_blanks) csv_set_space_func(&parser_, [](unsigned char) { return 0; });
  }
  ~RowParser() { csv_free(&parser_); }
  RowParser(const RowParser&) = delete;
  RowParser& operator=(const RowParser&) = delete;

  /// Returns whether the text completed the row.
  bool feed(std::string_view text) {
    // The buffer of a cell grows by this many bytes at a time, so once is enough for a line.
    csv_set_blk_size(&parser_, text.size() + 1);
    // libcsv accepts any text, and stops early only when it cannot allocate.
    if (csv_parse(&parser_, text.data(), text.size(), add_cell, end_row, this) != text.size())
      throw std::bad_alloc();
    return ended_;
  }

  /// Adds the last cell of a line that has no line end.
  void finish() { csv_fini(&parser_, add_cell, end_row, this); }

 private:
  static void add_cell(void* cell, std::size_t size, void* self) {
    static_cast<RowParser*>(self)->row_.emplace_back(static_cast<const char*>(cell), size);
  }
  static void end_row(int /*line_end*/, void* self) {
    static_cast<RowParser*>(self)->ended_ = true;
  }

  csv_parser parser_{};
  CsvRow& row_;
  bool ended_ = false;
};

}  // namespace

CsvRow split_csv_line(std::string_view line, char separator) {
  CsvRow row;
  row.reserve(1 + std::ranges::count(line, separator));
  RowParser parser(row, separator, false);
  parser.feed(line);
  parser.finish();
  if (row.empty()) row.emplace_back();
  // libcsv leaves the blanks that stand inside quotes.
  for (std::string& cell : row) {
    while (cell.ends_with(' ') || cell.ends_with('\t')) cell.pop_back();
    if (cell.starts_with(' ') || cell.starts_with('\t'))
      cell.erase(0, cell.find_first_not_of(" \t"));
  }
  return row;
}

bool take_csv_row(std::string_view& text, CsvRow& row) {
  row.clear();
  RowParser parser(row, ',', true);
  for (std::size_t end = text.find('\n'); end != text.npos; end = text.find('\n')) {
    const bool ended = parser.feed(text.substr(0, end + 1));
    text.remove_prefix(end + 1);
    if (ended) return true;
  }
  return false;
}

}  // namespace shardwave

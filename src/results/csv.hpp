/// CSV files (RFC 4180) of finite numbers that read back exactly.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "math/tensor.hpp"
#include "results/files.hpp"
#include "text/csv_parser.hpp"

namespace shardwave {

/// Each cell is given with its column's name, and the first row's names make the header.
/// A row with a number that is not finite is left out.
class CsvRows {
 public:
  explicit CsvRows(int dimension) : dimension_(dimension) {}

  /// The column is `name`, or `owner.name`.
  void number(std::string_view name, double value, std::string_view owner = {});
  void count(std::string_view name, std::int64_t value);
  void text(std::string_view name, std::string_view value);
  /// Adds a column for each axis, named `prefix` followed by x, y or z.
  void vector(std::string_view prefix, const Point& value, std::string_view owner = {});
  void end_row();

  /// Returns the header line, which is empty until the first row has ended.
  std::string_view header() const { return header_done_ ? header_ : std::string_view(); }
  /// Returns the rows that have been completed since the last call.
  std::string take_rows() { return std::exchange(rows_, {}); }
  std::int64_t skipped_rows() const { return skipped_rows_; }

 private:
  void name_column(std::string_view owner, std::string_view name, std::string_view axis = {});
  void put(double value);

  int dimension_;
  bool header_done_ = false;
  std::string header_;
  std::string rows_;
  std::string row_;
  bool row_is_finite_ = true;
  std::int64_t skipped_rows_ = 0;
};

/// Adds a warning if `count` rows were left out of the file `name`.
void warn_of_skipped_rows(std::string_view name, std::int64_t count,
                          std::vector<std::string>& warnings);

/// How much of a table had been written at some moment, such as a checkpoint.
struct CsvMark {
  std::int64_t bytes = 0;
  std::uint32_t checksum = 0;
  std::int64_t skipped_rows = 0;

  /// Whether the file still begins with the bytes that it had at this mark.
  bool fits(const std::filesystem::path& path) const;
};

/// Writes CSV rows to a file.
class CsvWriter : public CsvRows {
 public:
  /// Makes a new file; or, given a mark that is past its start, cuts the file back to that.
  CsvWriter(const std::filesystem::path& path, int dimension, Appears appears,
            const CsvMark& from = {});

  /// Hands the whole rows so far to the operating system.
  void flush();
  void close();

  /// Returns the mark as of the last flush.
  const CsvMark& mark() const { return mark_; }

  /// Adds a warning if rows were left out.
  void warn_of_skipped_rows(std::vector<std::string>& warnings) const;

 private:
  std::string name_;
  OutputFile file_;
  CsvMark mark_;
  std::int64_t skipped_earlier_;
};

/// Reads back what a CsvWriter wrote, a row at a time.
class CsvReader {
 public:
  explicit CsvReader(const std::filesystem::path& path);

  /// The index of the column `name` or `owner.name`; −1 if there is none.
  int column(std::string_view name, std::string_view owner = {}) const;

  /// Moves to the next whole row, if there is one.
  bool next_row();
  double number(int column) const;
  const std::string& text(int column) const { return cells_.at(column); }

 private:
  MappedFile file_;
  std::string_view rest_;
  CsvRow header_;
  CsvRow cells_;
};

}  // namespace shardwave

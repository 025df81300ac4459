/// All that a simulation needs to resume, as named fields of numbers. Any number of ranks can read
/// it. Every call is collective.
#pragma once

#include <span>
#include <string>
#include <vector>

namespace shardwave {

/// A name is a path such as "gas/points". Whole numbers are stored as doubles, which is exact.
class StateWriter {
 public:
  virtual ~StateWriter() = default;

  /// Writes a few numbers that are the same on every rank.
  virtual void put_values(const std::string& name, std::span<const double> values) = 0;

  /// This rank's rows of a table, each `width` numbers long. They follow those of lower ranks.
  virtual void put_rows(const std::string& name, int width, std::span<const double> rows) = 0;

  /// Writes text that is the same on every rank, and is not empty.
  virtual void put_text(const std::string& name, std::string_view text) = 0;
};

/// Each throws InputError if the name is missing, or the table has another width.
class StateReader {
 public:
  virtual ~StateReader() = default;

  virtual std::vector<double> values(const std::string& name) = 0;

  /// Returns some of a table's rows. Each row goes to exactly one rank.
  virtual std::vector<double> rows(const std::string& name, int width) = 0;

  virtual std::string text(const std::string& name) = 0;
};

}  // namespace shardwave

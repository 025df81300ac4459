/// The entries of Nastran bulk data, in small, large and free fields, with includes put in place.
#pragma once

#include "mesh/source.hpp"

namespace shardwave {

/// An entry with its continuations, in lower case. Fields count from 0, after the name, and each
/// line of small fields has eight.
struct BulkEntry {
  bool has(std::size_t k) const { return k < fields.size() && !fields[k].empty(); }
  std::string text(std::size_t k) const { return has(k) ? fields[k] : ""; }
  std::int64_t integer(std::size_t k) const { return has(k) ? place.integer(fields[k]) : 0; }
  double real(std::size_t k, double blank = 0) const {
    return has(k) ? place.real(fields[k]) : blank;
  }
  /// Whether any of `count` fields holds a word, or a number other than 0.
  bool is_set(std::size_t first, std::size_t count = 1) const;

  std::string name;
  std::vector<std::string> fields;
  FilePlace place;
};

class BulkData {
 public:
  explicit BulkData(const std::filesystem::path& path) : lines_(path) {}

  /// Returns the next entry, or nothing at the end. A line that starts with BEGIN is returned as an
  /// entry "begin", whose one field is the rest of the line.
  std::optional<BulkEntry> next_entry();

  std::vector<std::string> notes;

 private:
  /// Moves to the next line that has data; false if there is none.
  bool next_line();
  void include(std::string_view rest_of_line);
  std::string_view head() const;
  void add_fields(BulkEntry& entry);

  LineSource lines_;
  /// The present line in lower case, without its comment and with its tabs expanded.
  std::string line_;
  /// Whether the present line has yet to be used.
  bool waiting_ = false;
  bool ended_ = false;
  /// The label at the end of the line before, without its first character.
  std::string label_;
};

}  // namespace shardwave

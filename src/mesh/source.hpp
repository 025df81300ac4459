/// The lines, fields and numbers of mesh files, and errors that say where they are.
#pragma once

#include <cstdint>
#include <filesystem>
#include <list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "text/csv_parser.hpp"

namespace shardwave {

/// A line of a text file, or a byte of a binary one. The file's name must outlive it.
struct FilePlace {
  /// The position in a file that is read through a library, which gives none.
  static constexpr std::int64_t nowhere = -1;

  const std::string* file = nullptr;
  std::int64_t position = 0;
  bool binary = false;

  /// Returns the place for a message, such as "part.inp:12".
  std::string describe() const;
  /// Throws an InputError with this place and the cause.
  [[noreturn]] void fail(const std::string& cause) const;
  /// Parses a finite number, in C's notation or Fortran's: 1.5e-3, 1.5D-3 or 1.5-3.
  double real(std::string_view field) const;
  /// Returns the value, and throws InputError unless it is finite and within the limit.
  double bounded(double value) const;
  std::int64_t integer(std::string_view field) const;
};

std::optional<double> parse_real(std::string_view field);

std::string_view trimmed(std::string_view text);
/// Trims the text, and removes the double quotes around it.
std::string_view unquoted(std::string_view text);
/// Splits a data line of a deck at its commas, and drops the empty fields at its end.
CsvRow split_fields(std::string_view line);
std::vector<std::string_view> split_words(std::string_view line);

/// Throws InputError for anything but a regular file that can be read.
std::string read_mesh_bytes(const std::filesystem::path& path);

/// Decodes the text, and turns typeset blanks and minus signs into plain ones.
std::string decode_mesh_text(std::string_view bytes, const std::string& file_name);

/// Takes the first line off `rest`. Throws InputError if it is longer than the limit.
std::string_view take_line(std::string_view& rest, const FilePlace& place);

/// Steps through the lines of a text file, and of the files that it includes.
class LineSource {
 public:
  explicit LineSource(const std::filesystem::path& path);

  /// Moves to the next line; false after the last.
  bool next();
  std::string_view line() const { return line_; }
  const FilePlace& place() const { return place_; }
  bool next_starts_with_letter() const;
  bool in_first_file() const { return open_.size() <= 1; }

  /// Makes the lines of another file come next. That file is looked for beside the present file,
  /// beside the first file, and then in `folders`.
  void include(std::string_view name, const std::vector<std::string>& folders = {});
  /// Drops the rest of the present file.
  void leave_file() { open_.back().rest = {}; }

  /// Adds a note if the present line ends its file with no line end, as a cut-off file does.
  void note_if_unfinished(std::vector<std::string>& notes) const;

 private:
  struct OpenFile {
    std::string text;
    std::string_view rest;
    FilePlace place;
  };

  void open(const std::filesystem::path& path);

  std::list<std::string> names_;
  std::list<OpenFile> open_;
  std::string_view line_;
  FilePlace place_;
  std::uintmax_t bytes_read_ = 0;
  bool unfinished_ = false;
};

}  // namespace shardwave

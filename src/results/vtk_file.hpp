/// VTK XML files whose arrays follow the XML as raw bytes.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "results/files.hpp"
#include "results/shared_file.hpp"

namespace shardwave {

/// How many Numbers a Tuple holds; a Number is a tuple of one.
template <class Number, class Tuple>
constexpr int components_of = sizeof(Tuple) / sizeof(Number);  // NOLINT(bugprone-sizeof-expression)

/// All ranks make the same calls, and each writes its own part of the one file.
class VtkWriter {
 public:
  /// Stores an array and returns its XML element. The values must last until `write`.
  /// Add arrays of wider numbers first: each then lies aligned in the file, for VtkReader.
  /// `share` says which tuples of the array this rank's values are.
  template <class Number, class Tuple>
  std::string add(std::string_view name, const std::vector<Tuple>& values, const Share& share) {
    constexpr std::int64_t size = sizeof(Tuple);
    const char* kind = std::is_floating_point_v<Number> ? "Float"
                       : std::is_signed_v<Number>       ? "Int"
                                                        : "UInt";
    return add_bytes(name, kind + std::to_string(8 * sizeof(Number)), components_of<Number, Tuple>,
                     bytes_in(std::span(values).first(share.end - share.begin)), share.begin * size,
                     share.total * size);
  }

  /// Stores an array of which every rank has a complete copy.
  template <class Number, class Tuple>
  std::string add(std::string_view name, const std::vector<Tuple>& values) {
    const std::int64_t count = std::ssize(values);
    return add<Number>(name, values, {0, rank_index() == 0 ? count : 0, count});
  }

  /// `dataset` is the XML element of that `type`, with the arrays' elements in it.
  void write(const std::filesystem::path& path, std::string_view type,
             std::string_view dataset) const;

 private:
  std::string add_bytes(std::string_view name, const std::string& type, int components,
                        std::string_view own, std::uint64_t own_start, std::uint64_t size);

  struct Array {
    std::uint64_t offset;
    std::uint64_t size;
    std::string_view own;
    std::uint64_t own_start;
  };

  std::vector<Array> arrays_;
  std::uint64_t offset_ = 0;
};

/// Reads the arrays of a file that VtkWriter wrote, without copying them.
class VtkReader {
 public:
  explicit VtkReader(const std::filesystem::path& path);

  template <class Tuple>
  std::span<const Tuple> array(std::string_view name) const {
    const std::string_view bytes = bytes_of(name);
    return {reinterpret_cast<const Tuple*>(bytes.data()), bytes.size() / sizeof(Tuple)};
  }

 private:
  std::string_view bytes_of(std::string_view name) const;

  std::string path_;
  MappedFile file_;
};

}  // namespace shardwave

/// VTK's legacy format, versions 2 to 5.1, as text or binary.
#include <fmt/format.h>

#include <algorithm>

#include "mesh/readers.hpp"
#include "mesh/vtk_grid.hpp"
#include "text/spelling.hpp"
#include "text/text_file.hpp"

namespace shardwave {
namespace {

class LegacyVtkReader {
 public:
  LegacyVtkReader(std::string_view bytes, const std::string& file_name, bool binary)
      : all_(bytes), rest_(bytes), place_{&file_name, 0, binary} {}

  VtkGrid read() {
    if (!lower_case(line()).starts_with("# vtk datafile"))
      place_.fail("expected \"# vtk DataFile\": this is not a legacy VTK file");
    line();
    if (const std::string form = lower_case(trimmed(line())); form != "ascii" && form != "binary")
      place_.fail("expected ASCII or BINARY");
    if (!next_header() || lower_case(word(0)) != "dataset") place_.fail("expected DATASET");
    if (lower_case(word(1)) != "unstructured_grid") {
      place_.fail(
          fmt::format("this is a {:.40}; save it as an unstructured grid, or as an STL", word(1)));
    }
    while (next_header()) read_section(lower_case(word(0)));
    if (grid_.types.place.file == nullptr || grid_.points.place.file == nullptr ||
        grid_.ends.place.file == nullptr)
      place_.fail("the file is cut off: it needs POINTS, CELLS and CELL_TYPES");
    return std::move(grid_);
  }

 private:
  std::string_view line() {
    place_.position = place_.binary ? rest_.data() - all_.data() : place_.position + 1;
    std::string_view text = take_line(rest_, place_);
    if (text.ends_with('\r')) text.remove_suffix(1);
    return text;
  }

  bool next_header() {
    for (words_.clear(); words_.empty() && !rest_.empty();) words_ = split_words(line());
    return !words_.empty();
  }

  std::string_view word(std::size_t index) const {
    if (index >= words_.size()) place_.fail("this line is too short; is the file cut off?");
    return words_[index];
  }

  std::size_t count(std::size_t index) const {
    const std::int64_t value = place_.integer(word(index));
    if (value < 0 || value > std::ssize(all_))
      place_.fail(fmt::format("the file is too short for a count of {}; is it cut off?", value));
    return value;
  }

  /// Reads an array. One that is not `used` for the mesh may hold any word, such as "nan".
  VtkArray read_array(std::size_t items, std::size_t components, NumberType type,
                      bool used = true) {
    VtkArray array{{}, place_, {}};
    if (components > 0 && items > rest_.size() / components / (place_.binary ? type.bytes : 1))
      place_.fail("the file is cut off in this array");
    const std::size_t size = items * components;
    if (place_.binary) {
      if (used) array.values = type.decode(rest_.substr(0, size * type.bytes), std::endian::big);
      rest_.remove_prefix(size * type.bytes);
      return array;
    }
    while (array.values.size() < size) {
      if (rest_.empty()) place_.fail("the file is cut off");
      for (const std::string_view field : split_words(line())) {
        array.values.push_back(used ? place_.real(field) : 0);
        array.lines.push_back(place_.position);
      }
    }
    if (array.values.size() > size) place_.fail("the array has more values than it declares");
    return array;
  }

  NumberType type(std::size_t index) const { return NumberType::named(word(index), place_); }

  void read_cells() {
    constexpr NumberType integer{NumberType::Kind::signed_integer, 4};
    const std::size_t cells = count(1);
    const std::size_t size = count(2);
    if (lower_case(rest_.substr(0, 7)) == "offsets") {
      next_header();
      grid_.ends = read_array(cells, 1, type(1));
      if (cells > 0) grid_.ends.values.erase(grid_.ends.values.begin());
      if (!next_header() || lower_case(word(0)) != "connectivity")
        place_.fail("expected CONNECTIVITY");
      grid_.connectivity = read_array(size, 1, type(1));
      return;
    }
    // Before version 5, each cell starts with its number of points.
    const VtkArray list = read_array(size, 1, integer);
    VtkArray& nodes = grid_.connectivity;
    nodes = grid_.ends = {{}, list.place, {}};
    for (std::size_t at = 0; grid_.ends.values.size() < cells;) {
      const std::int64_t points = list.count_at(at, size - at - 1);
      for (const std::size_t end = ++at + points; at < end; ++at) {
        nodes.values.push_back(list.values[at]);
        if (!place_.binary) nodes.lines.push_back(list.lines[at]);
      }
      grid_.ends.values.push_back(static_cast<double>(nodes.values.size()));
    }
  }

  /// In text, each string has a line. In binary, the first two bits of its length say whether that
  /// length has 8, 4, 2 or 1 bytes.
  void skip_string() {
    if (rest_.empty()) place_.fail("the file is cut off in this array");
    if (!place_.binary) return static_cast<void>(line());
    const auto first = static_cast<unsigned char>(rest_[0]);
    const std::size_t header = std::size_t{8} >> (first >> 6U);
    std::uint64_t length = first & 0x3FU;
    for (const char byte : rest_.substr(1, header - 1))
      length = length << 8U | static_cast<unsigned char>(byte);
    if (header + length > rest_.size()) place_.fail("the file is cut off in this array");
    rest_.remove_prefix(header + length);
  }

  /// Passes over an array of strings or bits, and returns whether it was one.
  bool skip_unless_numbers(std::size_t items, std::size_t components, const std::string& kind) {
    constexpr NumberType byte{NumberType::Kind::unsigned_integer, 1};
    const std::size_t size = items * components;
    if (kind == "bit") {
      read_array(place_.binary ? (size + 7) / 8 : size, 1, byte, false);
      return true;
    }
    if (kind != "string" && kind != "utf8_string") return false;
    for (std::size_t left = size; left > 0; --left) skip_string();
    return true;
  }

  void read_data(std::string name, std::size_t items, std::size_t components,
                 std::string_view type_name) {
    if (skip_unless_numbers(items, components, lower_case(type_name))) return;
    const NumberType kind = NumberType::named(type_name, place_);
    const bool labels = labels_ != nullptr && components == 1 && items == items_ &&
                        kind.kind != NumberType::Kind::real;
    VtkArray array = read_array(items, components, kind, labels);
    replace_all(name, "%20", " ");
    if (labels) (*labels_)[name] = std::move(array);
  }

  void skip_metadata() {
    while (!rest_.empty() && !trimmed(line()).empty()) continue;
  }

  void read_field() {
    for (std::size_t left = count(2); left > 0;) {
      if (!next_header()) place_.fail("the file is cut off");
      if (lower_case(word(0)) == "metadata") {
        skip_metadata();
        continue;
      }
      --left;
      if (word(0) != "NULL_ARRAY") read_data(std::string(word(0)), count(2), count(1), word(3));
    }
  }

  void read_section(const std::string& key) {
    constexpr NumberType byte{NumberType::Kind::unsigned_integer, 1};
    if (key == "points") {
      grid_.points = read_array(count(1), 3, type(2));
    } else if (key == "cells") {
      read_cells();
    } else if (key == "cell_types") {
      grid_.types = read_array(count(1), 1, {NumberType::Kind::signed_integer, 4});
    } else if (key == "cell_data" || key == "point_data") {
      labels_ = key == "cell_data" ? &grid_.cell_labels : &grid_.point_labels;
      items_ = count(1);
    } else if (key == "scalars") {
      const std::string name(word(1));
      const std::string_view kind = word(2);
      const std::size_t components = words_.size() > 3 ? count(3) : 1;
      if (lower_case(rest_.substr(0, 12)) == "lookup_table") line();
      read_data(name, items_, components, kind);
    } else if (key == "field") {
      read_field();
    } else if (key == "metadata") {
      skip_metadata();
    } else if (key == "vectors" || key == "normals" || key == "tensors" || key == "tensors6") {
      read_array(items_, key == "tensors" ? 9 : key == "tensors6" ? 6 : 3, type(2), false);
    } else if (key == "global_ids" || key == "pedigree_ids") {
      if (!skip_unless_numbers(items_, 1, lower_case(word(2))))
        read_array(items_, 1, type(2), false);
    } else if (key == "texture_coordinates") {
      read_array(items_, count(2), type(3), false);
    } else if (key == "color_scalars") {
      read_array(items_, count(2), byte, false);
    } else if (key == "lookup_table") {
      read_array(count(2), 4, byte, false);
    } else {
      place_.fail(fmt::format("expected a section, such as CELLS, but found \"{:.40}\"", word(0)));
    }
  }

  std::string_view all_;
  std::string_view rest_;
  FilePlace place_;
  std::vector<std::string_view> words_;
  VtkGrid grid_;
  /// The label arrays of the data section that is being read.
  std::map<std::string, VtkArray>* labels_ = nullptr;
  std::size_t items_ = 0;
};

}  // namespace

Mesh read_legacy_vtk(const std::filesystem::path& path, MeshTarget target) {
  const std::string name = path.string();
  std::string bytes = read_mesh_bytes(path);
  if (bytes.empty()) FilePlace{&name, 1}.fail("the file is empty");
  const std::size_t third_line = bytes.find('\n', bytes.find('\n') + 1) + 1;
  const bool binary = lower_case(bytes.substr(third_line, 6)) == "binary";
  if (!binary) bytes = decode_mesh_text(bytes, name);
  return LegacyVtkReader(bytes, name, binary).read().to_cells(target);
}

}  // namespace shardwave

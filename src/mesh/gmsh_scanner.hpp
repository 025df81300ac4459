/// The values of a Gmsh file, one after another, whether they are text or binary.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "mesh/source.hpp"

namespace shardwave {

/// A record is one line of text, or values packed end to end in a binary section.
class GmshScanner {
 public:
  GmshScanner(std::string_view bytes, const std::string& file_name, bool binary)
      : size_(bytes.size()), rest_(bytes), place_{&file_name, 0, binary} {}

  bool binary() const { return place_.binary; }
  const FilePlace& place() const { return place_; }
  bool finished() const { return rest_.find_first_not_of(" \t\r\n") == std::string_view::npos; }

  /// The next line that is not blank. Even a binary file has such lines around its data.
  std::string_view line() {
    for (;;) {
      if (rest_.empty()) place_.fail("the file is cut off");
      place_.position = binary() ? offset() : place_.position + 1;
      std::string_view text = take_line(rest_, place_);
      if (text.ends_with('\r')) text.remove_suffix(1);
      if (!trimmed(text).empty()) return trimmed(text);
    }
  }

  /// Reads the binary 1 that shows the byte order.
  void detect_byte_order(std::int64_t count_bytes) {
    if (count_bytes != 4 && count_bytes != 8) place_.fail("the data size must be 4 or 8");
    short_counts_ = count_bytes == 4;
    const auto one = packed<std::int32_t>();
    swapped_ = one == 1 << 24;
    if (one != 1 && !swapped_) place_.fail("the binary data is damaged");
  }

  void begin_record() {
    if (binary()) {
      place_.position = offset();
      return;
    }
    record_ = line();
    if (record_.starts_with('$')) place_.fail("the section has fewer entries than it declares");
  }

  void end_record() const {
    if (!record_.empty()) place_.fail("the line has too many values");
  }

  /// These read the values that Gmsh's format calls `int`, `size_t` and `double`.
  std::int64_t tag() { return binary() ? packed<std::int32_t>() : place_.integer(word()); }
  std::int64_t count() {
    const std::int64_t value = binary() && !short_counts_ ? packed<std::int64_t>() : tag();
    if (value < 0 || value > std::int64_t{1} << 60) place_.fail("a count or an id is out of range");
    return value;
  }
  double real() { return binary() ? place_.bounded(packed<double>()) : place_.real(word()); }
  void skip_reals(std::int64_t number) {
    for (; number > 0; --number) {
      if (binary()) {
        packed<double>();
      } else {
        word();
      }
    }
  }

 private:
  std::int64_t offset() const { return static_cast<std::int64_t>(size_ - rest_.size()); }

  std::string_view word() {
    if (record_.empty()) {
      place_.fail(finished() ? "the file is cut off" : "the line has too few values");
    }
    const std::string_view found = record_.substr(0, record_.find_first_of(" \t"));
    record_ = trimmed(record_.substr(found.size()));
    return found;
  }

  template <class Value>
  Value packed() {
    std::array<char, sizeof(Value)> bytes{};
    if (rest_.size() < bytes.size()) place_.fail("the file is cut off");
    rest_.remove_prefix(rest_.copy(bytes.data(), bytes.size()));
    if (swapped_) std::ranges::reverse(bytes);
    return std::bit_cast<Value>(bytes);
  }

  std::size_t size_;
  std::string_view rest_;
  std::string_view record_;
  FilePlace place_;
  bool swapped_ = false;
  bool short_counts_ = false;
};

}  // namespace shardwave

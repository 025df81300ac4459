/// Checks the header of a classic netCDF file. The library takes memory for each count in it
/// before it finds that the file is too short for that, and divides by the size of an unknown type.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

namespace shardwave {

class NetcdfHeader {
 public:
  /// Returns whether the counts in the header fit the size of the file. `bytes` must start with
  /// "CDF".
  static bool fits_in(std::string_view bytes) {
    if (bytes.size() < 4) return false;
    NetcdfHeader header(bytes);
    header.walk();
    return header.fits_;
  }

 private:
  explicit NetcdfHeader(std::string_view bytes)
      : rest_(bytes.substr(4)),
        count_bytes_(bytes[3] == 5 ? 8 : 4),
        offset_bytes_(bytes[3] == 1 ? 4 : 8) {}

  void walk() {
    number(count_bytes_);
    named_list([&] { number(count_bytes_); });
    attributes();
    named_list([&] {
      skip(number(count_bytes_), count_bytes_);
      attributes();
      type_size();
      skip(1, count_bytes_ + offset_bytes_);
    });
  }

  void attributes() {
    named_list([&] {
      const int size = type_size();
      skip(number(count_bytes_), size);
    });
  }

  int type_size() {
    constexpr int sizes[] = {1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const std::uint64_t type = number(4);
    fits_ = fits_ && type >= 1 && type <= std::size(sizes);
    return fits_ ? sizes[type - 1] : 1;
  }

  template <class Item>
  void named_list(const Item& item) {
    number(4);
    for (std::uint64_t left = number(count_bytes_); left > 0 && fits_; --left) {
      skip(number(count_bytes_), 1);
      item();
    }
  }

  std::uint64_t number(int size) {
    std::uint64_t value = 0;
    for (const char byte : rest_.substr(0, size))
      value = value << 8 | static_cast<unsigned char>(byte);
    skip(1, size);
    return value;
  }

  /// Skips `count` values of `size` bytes, and their padding to a multiple of four bytes.
  void skip(std::uint64_t count, int size) {
    fits_ = fits_ && count <= rest_.size() / size;
    rest_.remove_prefix(fits_ ? std::min<std::uint64_t>((count * size + 3) / 4 * 4, rest_.size())
                              : rest_.size());
  }

  std::string_view rest_;
  int count_bytes_;
  int offset_bytes_;
  bool fits_ = true;
};

}  // namespace shardwave

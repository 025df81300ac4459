#include "results/checksum.hpp"

#include <zlib.h>

#include <algorithm>
#include <fstream>
#include <string>

#include "parallel/ranks.hpp"

namespace shardwave {

std::uint32_t checksum_of(std::string_view bytes, std::uint32_t earlier) {
  // Empty bytes may have a null pointer, for which zlib would restart the checksum.
  if (bytes.empty()) return earlier;
  return crc32_z(earlier, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::optional<std::uint32_t> checksum_of_file(const std::filesystem::path& path, std::int64_t begin,
                                              std::int64_t end) {
  constexpr std::int64_t piece_bytes = 1 << 20;
  std::ifstream file(path, std::ios::binary);
  file.seekg(begin);
  std::string piece;
  std::uint32_t checksum = 0;
  for (std::int64_t at = begin; at < end; at += piece_bytes) {
    piece.resize(std::min(piece_bytes, end - at));
    if (!file.read(piece.data(), std::ssize(piece))) return std::nullopt;
    checksum = checksum_of(piece, checksum);
  }
  return checksum;
}

std::uint32_t checksum_term(std::uint32_t piece, std::int64_t bytes_after) {
  return crc32_combine(piece, 0, bytes_after);
}

std::uint32_t checksum_over_ranks(std::uint32_t term) {
  std::uint32_t checksum = 0;
  for (const std::uint32_t part : gather_from_ranks(term)) checksum ^= part;
  return checksum;
}

}  // namespace shardwave

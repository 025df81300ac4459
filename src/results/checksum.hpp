/// CRC-32, as zlib and gzip have it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string_view>

namespace shardwave {

/// `earlier` is the checksum of the bytes that come before these.
std::uint32_t checksum_of(std::string_view bytes, std::uint32_t earlier = 0);

/// Returns the checksum of a file's bytes from `begin` up to `end`, or nothing if they cannot all
/// be read.
std::optional<std::uint32_t> checksum_of_file(const std::filesystem::path& path, std::int64_t begin,
                                              std::int64_t end);

/// Returns what a piece contributes to the checksum of a file in which `bytes_after` bytes follow
/// it. The checksum of the file is the exclusive or of these terms, in any order.
std::uint32_t checksum_term(std::uint32_t piece, std::int64_t bytes_after);

/// The exclusive or of all ranks' terms.
std::uint32_t checksum_over_ranks(std::uint32_t term);

}  // namespace shardwave

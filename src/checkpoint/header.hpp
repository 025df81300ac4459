/// The lines of text that a checkpoint begins with, in HDF5's user block. They let a damaged file
/// be refused before HDF5 reads any of it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>

namespace shardwave {

/// Raise it when an earlier version of Shardwave would misread a new file.
inline constexpr int checkpoint_format = 2;
inline constexpr std::int64_t checkpoint_header_bytes = 512;

/// `checksum` is of all that follows the header.
std::string checkpoint_header(std::int64_t file_bytes, std::uint32_t checksum,
                              std::int64_t format = checkpoint_format);

inline constexpr const char* missing_checkpoint = "is missing";

/// Returns what is wrong with the file, such as "is cut off", or an empty string if it is intact.
/// All ranks call it, and each reads a part. Throws InputError for a file of a later format.
std::string find_checkpoint_damage(const std::filesystem::path& path);

}  // namespace shardwave

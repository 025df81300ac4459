/// Limits on the size of input, which keep a damaged file from exhausting time or memory.
/// docs/case-file.md and docs/meshes.md list the same figures.
#pragma once

#include <cstddef>
#include <cstdint>

namespace shardwave::input_limit {

inline constexpr std::size_t case_bytes = std::size_t{4} << 20;
inline constexpr int case_nesting = 32;
/// The most keys and tables in the whole file.
inline constexpr int case_keys = 100'000;
/// The most keys in one table, or items in one list.
inline constexpr std::size_t case_children = 10'000;
inline constexpr std::size_t case_key_bytes = 256;
inline constexpr std::size_t case_text_bytes = 4'096;

/// The most bytes in a mesh file together with all that it includes.
inline constexpr std::size_t mesh_bytes = std::size_t{4} << 30;
inline constexpr std::size_t mesh_line_bytes = std::size_t{16} << 20;
inline constexpr std::size_t include_depth = 16;
inline constexpr std::size_t included_files = 10'000;
inline constexpr std::size_t include_folders = 100;
/// The most nodes and elements together, counting those of every instance.
inline constexpr std::int64_t mesh_items = 100'000'000;
inline constexpr std::size_t instances = 10'000;
/// All sets together may have `set_members` members, plus `set_members_per_item` for each node and
/// element.
inline constexpr std::int64_t set_members = 1'000'000;
inline constexpr std::int64_t set_members_per_item = 100;
/// The largest magnitude of a number in a mesh. Volumes and their moments then stay finite.
inline constexpr double mesh_number = 1e50;

}  // namespace shardwave::input_limit

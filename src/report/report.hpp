/// Pages that show runs, and need no other file and no network.
#pragma once

#include <filesystem>
#include <vector>

namespace shardwave {

/// Builds the page from the files of a results folder alone, and writes it to `file`: by default,
/// report.html in that folder. It sends nothing to other ranks. Throws OutputError.
void write_report(const std::filesystem::path& folder, const std::filesystem::path& file = {});

/// The most runs that can be told apart by colour.
inline constexpr std::size_t most_compared_runs = 12;

/// One page that overlays the runs in these results folders. Throws OutputError.
void write_comparison(const std::vector<std::filesystem::path>& folders,
                      const std::filesystem::path& file);

}  // namespace shardwave

/// Reads the summary.json of any release, in the form that the present release writes.
///
/// This is the only code that knows what earlier summaries lack. It never changes the folder.
#pragma once

#include <filesystem>
#include <nlohmann/json_fwd.hpp>

namespace shardwave {

/// The migration adds this key, set to true, where the stored verdict rests on deflection and
/// support rotation alone.
inline constexpr const char* partial_verdict_key = "verdict_is_partial";

/// Throws OutputError if the summary, or a file that its migration needs, cannot be read.
nlohmann::ordered_json read_stored_summary(const std::filesystem::path& folder);

}  // namespace shardwave

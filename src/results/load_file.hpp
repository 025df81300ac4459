/// The file of a results folder that holds the loads which a run recorded on its bodies.
#pragma once

#include <filesystem>

#include "model/body_loads.hpp"

namespace shardwave {

/// Writing is collective, and the first rank holds the whole record. Both functions throw
/// OutputError.
void write_load_file(const std::filesystem::path& path, const BodyLoads& record);
BodyLoads read_load_file(const std::filesystem::path& path);

}  // namespace shardwave

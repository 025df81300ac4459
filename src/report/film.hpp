/// The data of the report's animation: slices of the gas and the solid's nodes, frame by frame.
#pragma once

#include <string>

#include "report/saved_run.hpp"

namespace shardwave {

/// The most bytes that the frames may hold before they are compressed. In base64 that is at most 20
/// MB.
inline constexpr std::size_t film_budget = 15'000'000;

/// JSON for film.js, with no "<" in it. To keep within `budget` bytes it takes fewer frames, and
/// then thins the grid and merges nodes. The run must have frames. Throws OutputError.
std::string film_json(const SavedRun& run, std::size_t budget = film_budget);

}  // namespace shardwave

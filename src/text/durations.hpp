/// Formats times for messages.
#pragma once

#include <string>

namespace shardwave {

/// Returns a simulated time with a suitable prefix, such as "12.5 µs".
std::string format_simulated_time(double seconds);

/// Returns a wall-clock time, such as "42 s", "3 min 05 s" or "2 h 10 min".
std::string format_wall_time(double seconds);

}  // namespace shardwave

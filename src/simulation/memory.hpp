/// Estimates the memory that a case needs, before any is allocated.
#pragma once

#include "model/available_memory.hpp"
#include "model/case.hpp"

namespace shardwave {

/// The bytes that the run needs at its peak, including those for its output.
double estimate_memory(const Case& spec);

/// Throws InputError, naming the largest part, if the case needs more than `available` bytes.
void check_memory(const Case& spec, double available);

}  // namespace shardwave

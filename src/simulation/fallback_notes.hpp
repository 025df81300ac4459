/// Explains where each numerical fallback was taken, and whether it affects the results.
#pragma once

#include "model/case.hpp"
#include "model/results.hpp"
#include "parallel/extent.hpp"

namespace shardwave {

/// Collective. Fills `summary.fallback_notes`, and warns of those that call for a change.
/// `summary` has its counts and its bodies' bounds already.
void explain_fallbacks(const Case& spec, const FallbackPlaces& places, std::int64_t nodes,
                       RunSummary& summary);

}  // namespace shardwave

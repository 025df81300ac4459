/// Random numbers that follow from a key alone, whatever the order in which they are drawn.
#pragma once

#include <cstdint>

namespace shardwave {

/// One step of SplitMix64.
inline std::uint64_t mix_bits(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15U;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31U);
}

/// Maps mixed bits to a uniform number strictly between 0 and 1.
inline double uniform_from(std::uint64_t mixed) {
  return (static_cast<double>(mixed >> 12U) + 0.5) * 0x1p-52;
}

}  // namespace shardwave

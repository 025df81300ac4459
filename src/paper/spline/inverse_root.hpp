/// 1/√x to 12 digits or more, which is enough for the weights of stabilising terms.
#pragma once

#ifdef __AVX512F__
#include <immintrin.h>
#endif

#include "math/real.hpp"

namespace shardwave {

template <class Real>
SHARDWAVE_INLINE Real inverse_root(const Real& x) {
#ifdef __AVX512F__
  if constexpr (lanes<Real> == 8) {
    // One step of Halley's method on a 14-bit estimate takes half as long as dividing by a root.
    const Real guess = _mm512_rsqrt14_pd(x);
    const Real miss = 1.0 - x * guess * guess;
    return guess + (guess * miss) * (0.5 + 0.375 * miss);
  }
#endif
  return 1.0 / sqrt(x);
}

}  // namespace shardwave

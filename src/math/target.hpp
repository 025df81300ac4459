/// For *.kernel.cpp files alone: the instruction set that this compilation is for, and its pack.
///
/// The linker keeps one copy of each inline function, and might keep the AVX-512 one for a
/// processor without it. So a kernel file works on plain pointers, and marks its entry points
/// SHARDWAVE_KERNEL, which leaves no shared function behind.
#pragma once

#include <type_traits>
#include <xsimd/xsimd.hpp>

#include "math/isa.hpp"
#include "math/real.hpp"

#define SHARDWAVE_KERNEL [[gnu::flatten]]

namespace shardwave {

constexpr Isa this_isa = Isa::SHARDWAVE_ISA;

template <class Number>
using Pack = std::conditional_t<this_isa == Isa::scalar, Number, xsimd::batch<Number>>;
using Wide = Pack<double>;

/// While an instance lives, this thread rounds numbers below 1e-308 to zero. Such denormals fill
/// the far edge of a wave, and x86 processors take a hundred times longer over each.
class FlushDenormals {
#if defined(__x86_64__)
 public:
  SHARDWAVE_INLINE FlushDenormals() { _mm_setcsr(saved_ | flush_to_zero | denormals_are_zero); }
  SHARDWAVE_INLINE ~FlushDenormals() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_to_zero = 0x8000;
  static constexpr unsigned denormals_are_zero = 0x40;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace shardwave

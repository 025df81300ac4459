/// The operations that physics may use on a `Real`, which is a number or a SIMD pack of them.
///
/// This file defines them for plain numbers; packs get the same names from xsimd, by
/// argument-dependent lookup. The storage type is independent: `load` and `store_to` convert.
#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <type_traits>

/// Marks a function of point physics, which is inlined into its kernel. Under nvcc it is compiled
/// for the GPU too; scripts/check-device checks that.
#ifdef __CUDACC__
#define SHARDWAVE_INLINE __host__ __device__ __forceinline__
#else
#define SHARDWAVE_INLINE [[gnu::always_inline]] inline
#endif

namespace shardwave {

/// The number of doubles in the widest pack. Arrays that kernels sweep are padded to a multiple.
inline constexpr int max_lanes = 8;

template <class Real>
struct LaneOf {
  using type = Real;
};
template <class Real>
requires requires { typename Real::value_type; }
struct LaneOf<Real> {
  using type = typename Real::value_type;
};

/// The type of one lane of a `Real`: double or float.
template <class Real>
using Lane = typename LaneOf<Real>::type;

template <class Real>
inline constexpr int lanes = sizeof(Real) /
                             sizeof(Lane<Real>);  // NOLINT(bugprone-sizeof-expression)

template <class Real, class Stored>
SHARDWAVE_INLINE Real load(const Stored* from) {
  if constexpr (lanes<Real> == 1) {
    return static_cast<Real>(*from);
  } else if constexpr (std::is_same_v<Stored, Lane<Real>>) {
    return Real::load_unaligned(from);
  } else {
    Lane<Real> converted[lanes<Real>];
    for (int k = 0; k < lanes<Real>; ++k) converted[k] = static_cast<Lane<Real>>(from[k]);
    return Real::load_unaligned(converted);
  }
}

template <class Real, class Stored>
SHARDWAVE_INLINE void store_to(Stored* to, const Real& value) {
  if constexpr (lanes<Real> == 1) {
    *to = static_cast<Stored>(value);
  } else if constexpr (std::is_same_v<Stored, Lane<Real>>) {
    value.store_unaligned(to);
  } else {
    Lane<Real> lane[lanes<Real>];
    value.store_unaligned(lane);
    for (int k = 0; k < lanes<Real>; ++k) to[k] = static_cast<Stored>(lane[k]);
  }
}

using std::abs;
using std::exp;
using std::log;
using std::sqrt;

SHARDWAVE_INLINE double min(double a, double b) { return b < a ? b : a; }
SHARDWAVE_INLINE double max(double a, double b) { return a < b ? b : a; }
SHARDWAVE_INLINE double select(bool condition, double yes, double no) {
  return condition ? yes : no;
}
template <std::same_as<float> Real>
SHARDWAVE_INLINE Real min(Real a, Real b) {
  return b < a ? b : a;
}
template <std::same_as<float> Real>
SHARDWAVE_INLINE Real max(Real a, Real b) {
  return a < b ? b : a;
}
template <std::same_as<float> Real>
SHARDWAVE_INLINE Real select(bool condition, Real yes, Real no) {
  return condition ? yes : no;
}
SHARDWAVE_INLINE bool any(bool condition) { return condition; }
SHARDWAVE_INLINE bool all(bool condition) { return condition; }

template <class Real>
SHARDWAVE_INLINE Real square(const Real& value) {
  return value * value;
}

/// Folds a pack's lanes into one double, first lane first.
template <class Real, class Combine>
SHARDWAVE_INLINE double fold_lanes(const Real& value, const Combine& combine) {
  double lane[lanes<Real>];
  store_to(lane, value);
  double result = lane[0];
  for (int k = 1; k < lanes<Real>; ++k) result = combine(result, lane[k]);
  return result;
}

template <class Real>
SHARDWAVE_INLINE double sum_of_lanes(const Real& value) {
  return fold_lanes(value, [](double a, double b) { return a + b; });
}

template <class Real>
SHARDWAVE_INLINE double max_of_lanes(const Real& value) {
  return fold_lanes(value, [](double a, double b) { return max(a, b); });
}

}  // namespace shardwave

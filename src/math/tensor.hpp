/// Small vectors and matrices whose entries are doubles or SIMD packs.
#pragma once

#include <type_traits>

#include "math/real.hpp"

namespace shardwave {

/// N entries. An entry may itself be a Vec, which makes a matrix of rows.
template <class Entry, int N>
struct Vec {
  Entry entry[N];

  SHARDWAVE_INLINE constexpr Entry& operator[](int i) { return entry[i]; }
  SHARDWAVE_INLINE constexpr const Entry& operator[](int i) const { return entry[i]; }
  bool operator==(const Vec&) const = default;
};

template <class Real, int Rows, int Columns = Rows>
using Mat = Vec<Vec<Real, Columns>, Rows>;

/// A position or direction in a case or a result. In 2D, z is 0.
using Point = Vec<double, 3>;

template <class T>
struct ScalarOf {
  using type = T;
};
template <class Entry, int N>
struct ScalarOf<Vec<Entry, N>> : ScalarOf<Entry> {};

/// The vector with entries make(0), ..., make(N − 1).
template <int N, class Make>
SHARDWAVE_INLINE auto make_vec(const Make& make) {
  Vec<std::decay_t<decltype(make(0))>, N> result;
#pragma GCC unroll 16
  for (int i = 0; i < N; ++i) result[i] = make(i);
  return result;
}

/// A number, vector or matrix with `value` in every place.
template <class T>
SHARDWAVE_INLINE T filled(double value) {
  if constexpr (std::is_same_v<T, typename ScalarOf<T>::type>) {
    return T(value);
  } else {
    T result;
#pragma GCC unroll 64
    for (auto& entry : result.entry) entry = filled<std::decay_t<decltype(entry)>>(value);
    return result;
  }
}

/// Copies each entry into every lane of a pack.
template <class Real, int N>
SHARDWAVE_INLINE Vec<Real, N> broadcast(const Vec<double, N>& values) {
  return make_vec<N>([&](int f) { return Real(values[f]); });
}

template <class Entry, int N>
SHARDWAVE_INLINE Vec<Entry, N> operator+(const Vec<Entry, N>& a, const Vec<Entry, N>& b) {
  return make_vec<N>([&](int i) { return a[i] + b[i]; });
}

template <class Entry, int N>
SHARDWAVE_INLINE Vec<Entry, N> operator-(const Vec<Entry, N>& a, const Vec<Entry, N>& b) {
  return make_vec<N>([&](int i) { return a[i] - b[i]; });
}

template <class Entry, int N>
SHARDWAVE_INLINE Vec<Entry, N> operator-(const Vec<Entry, N>& a) {
  return make_vec<N>([&](int i) { return -a[i]; });
}

template <class Entry, int N>
SHARDWAVE_INLINE Vec<Entry, N> operator*(const typename ScalarOf<Entry>::type& scale,
                                         const Vec<Entry, N>& a) {
  return make_vec<N>([&](int i) { return scale * a[i]; });
}

template <class Entry, int N>
SHARDWAVE_INLINE Vec<Entry, N>& operator+=(Vec<Entry, N>& a, const Vec<Entry, N>& b) {
  return a = a + b;
}

template <class Entry, int N>
SHARDWAVE_INLINE Vec<Entry, N>& operator-=(Vec<Entry, N>& a, const Vec<Entry, N>& b) {
  return a = a - b;
}

/// Σ aᵢ bᵢ. With a matrix for b, this is the row vector aᵀ b.
template <class Real, class Entry, int N>
SHARDWAVE_INLINE Entry dot(const Vec<Real, N>& a, const Vec<Entry, N>& b) {
  Entry sum = a[0] * b[0];
#pragma GCC unroll 16
  for (int i = 1; i < N; ++i) sum += a[i] * b[i];
  return sum;
}

template <class Real, int N>
SHARDWAVE_INLINE Real norm(const Vec<Real, N>& a) {
  return sqrt(dot(a, a));
}

/// The axis of the component of largest magnitude, or the first of equals.
template <int N>
SHARDWAVE_INLINE int largest_axis(const Vec<double, N>& a) {
  int axis = 0;
  for (int i = 1; i < N; ++i) axis = abs(a[i]) > abs(a[axis]) ? i : axis;
  return axis;
}

template <class Real>
SHARDWAVE_INLINE Vec<Real, 3> cross(const Vec<Real, 3>& a, const Vec<Real, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

template <class Real, int Rows, int Columns>
SHARDWAVE_INLINE Mat<Real, Rows, Columns> outer(const Vec<Real, Rows>& a,
                                                const Vec<Real, Columns>& b) {
  return make_vec<Rows>([&](int i) { return a[i] * b; });
}

/// A matrix times a vector, or times a matrix.
template <class Real, class Entry, int Rows, int Columns>
SHARDWAVE_INLINE Vec<Entry, Rows> product(const Mat<Real, Rows, Columns>& a,
                                          const Vec<Entry, Columns>& b) {
  return make_vec<Rows>([&](int i) { return dot(a[i], b); });
}

template <class Real, int Rows, int Columns>
SHARDWAVE_INLINE Mat<Real, Columns, Rows> transpose(const Mat<Real, Rows, Columns>& a) {
  return make_vec<Columns>([&](int i) { return make_vec<Rows>([&](int j) { return a[j][i]; }); });
}

/// Returns a + scale I.
template <class Real, int N>
SHARDWAVE_INLINE Mat<Real, N> plus_identity(Mat<Real, N> a,
                                            const std::type_identity_t<Real>& scale = Real(1)) {
#pragma GCC unroll 3
  for (int i = 0; i < N; ++i) a[i][i] += Real(scale);
  return a;
}

/// cof A = det A · A⁻ᵀ, so that det A = dot(A[0], cof A[0]).
template <class Real, int N>
SHARDWAVE_INLINE Mat<Real, N> cofactor(const Mat<Real, N>& a) {
  if constexpr (N == 2) {
    return {{{a[1][1], -a[1][0]}, {-a[0][1], a[0][0]}}};
  } else {
    return {{cross(a[1], a[2]), cross(a[2], a[0]), cross(a[0], a[1])}};
  }
}

template <class To, class From, int N>
SHARDWAVE_INLINE Vec<To, N> converted(const Vec<From, N>& a) {
  return make_vec<N>([&](int i) { return static_cast<To>(a[i]); });
}

/// The first To entries, with zeros after the last of `a`: Point to Vec<double, D>, and back.
template <int To, int From>
SHARDWAVE_INLINE Vec<double, To> resized(const Vec<double, From>& a) {
  return make_vec<To>([&](int i) { return i < From ? a[i] : 0.0; });
}

}  // namespace shardwave

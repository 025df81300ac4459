/// The largest eigenvalue of a tridiagonal matrix, which is the last step of Lanczos's method.
#pragma once

#include <span>

#include "math/tensor.hpp"

namespace shardwave {

/// The matrix must be symmetric and have a positive eigenvalue, which is found by bisection on the
/// signs of the pivots. `beside[k]` joins rows k and k + 1; it is as long as `diagonal`.
inline double largest_eigenvalue(std::span<const double> diagonal, std::span<const double> beside) {
  const auto is_above_all = [&](double value) {
    double pivot = 1;
    for (std::size_t k = 0; k < diagonal.size() && pivot > 0; ++k) {
      pivot = value - diagonal[k] - (k > 0 ? square(beside[k - 1]) / pivot : 0);
    }
    return pivot > 0;
  };
  double low = 0;
  double high = 0;
  for (std::size_t k = 0; k < diagonal.size(); ++k)
    high = max(high, abs(diagonal[k]) + 2 * abs(beside[k]));
  high *= 2;
  for (int halving = 0; halving < 50; ++halving) {
    const double middle = (low + high) / 2;
    (is_above_all(middle) ? high : low) = middle;
  }
  return high;
}

}  // namespace shardwave

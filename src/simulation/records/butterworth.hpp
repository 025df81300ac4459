/// A second-order Butterworth low-pass filter, whose cut-off frequency may change over time.
#pragma once

#include <numbers>

#include "math/tensor.hpp"

namespace shardwave {

struct Butterworth {
  /// `phase` is the elapsed time times the cut-off's angular frequency. The backward Euler step is
  /// stable however long it is.
  void follow(double input, double phase, double elapsed) {
    const double change = (rate * elapsed + square(phase) * (input - value)) /
                          (1 + std::numbers::sqrt2 * phase + square(phase));
    value += change;
    rate = change / max(elapsed, 1e-300);
  }

  double value = 0;
  double rate = 0;
};

}  // namespace shardwave

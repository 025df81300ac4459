/// Selects the candidate pairs that are about to touch.
#pragma once

#include "math/isa.hpp"
#include "math/tensor.hpp"

namespace shardwave {

template <int D>
struct ClosingTest {
  const Vec<double, D>* positions;
  const int* first;
  const int* second;
  const double* reach;
  /// The period along each axis, or 0 if the axis is not periodic.
  Vec<double, D> period;
};

/// Tests the pairs [begin, end), which are whole blocks. Writes those that are about to touch to
/// `closing`, and returns their count.
template <int D>
using ClosingKernel = int (*)(const ClosingTest<D>& test, int begin, int end, int* closing);

template <Isa isa, int D>
ClosingKernel<D> make_closing_kernel();

}  // namespace shardwave

/// A random factor on strength, of mean 1, that is constant in cubic cells.
///
/// A cell's value is a hash of the seed and the cell's place, so it depends neither on the order of
/// the nodes nor on their spacing.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

#include "math/hash.hpp"
#include "math/tensor.hpp"

namespace shardwave {

class WeibullField {
 public:
  WeibullField(double modulus, double cell, int seed)
      : exponent_(1 / modulus), mean_(std::tgamma(1 + exponent_)), cell_(cell), seed_(seed) {}

  double operator()(const Point& point) const {
    // Keeps the cells' faces off the nodes and pair midpoints of a lattice of the same spacing.
    constexpr double offset = 0.27;
    std::uint64_t bits = mix_bits(seed_);
    for (const double along : point.entry) {
      bits = mix_bits(bits ^ std::bit_cast<std::uint64_t>(std::floor(along / cell_ + offset)));
    }

    return std::pow(-log(uniform_from(bits)), exponent_) / mean_;
  }

 private:
  double exponent_;
  double mean_;
  double cell_;
  std::uint64_t seed_;
};

}  // namespace shardwave

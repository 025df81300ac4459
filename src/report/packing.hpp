/// The numbers of one frame of the animation, packed small. film.js unpacks them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "render/frame_arrays.hpp"

namespace shardwave {

/// A byte's 256 values lie evenly in sign(v) ln(1 + |v|/knee), from `lowest` to `highest`. So they
/// are finest near zero, and a weak wave still shows beside a strong one.
struct ByteScale {
  float lowest = 0;
  float highest = 0;
  float knee = 1;
};

class FramePacker {
 public:
  /// Adds a byte for each value. The knee is `knee_share` of the largest size.
  ByteScale add_field(std::span<const float> values, float knee_share);

  /// Adds two bytes for each of the first `dimension` components, and returns the length that
  /// their range stands for: that of the longest component, but no more than `limit`.
  float add_vectors(std::span<const FloatVector> vectors, int dimension, float limit);

  /// Returns the bytes delta-encoded, deflated and in base64.
  std::string finish();

 private:
  std::vector<std::uint8_t> bytes_;
};

}  // namespace shardwave

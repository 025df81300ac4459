/// The 256 colours of a picture: greys for text, blues for gas, and warm colours for solids.
///
/// Both colour maps change lightness at a constant rate in Björn Ottosson's Oklab space.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

namespace shardwave {

/// An index into the palette.
using Colour = std::uint8_t;

class Palette {
 public:
  static constexpr int greys = 16;
  static constexpr int blues = 80;
  static constexpr int warm_colours = 160;
  static constexpr Colour paper = 0;
  static constexpr Colour ink = greys - 1;

  /// A shaded palette trades steps of the solid's map for steps of light, to show shape in 3D.
  explicit Palette(bool shaded);

  /// Each share runs from 0 to 1, and is clamped to that.
  static Colour grey(float share) { return step(share, greys); }
  static Colour gas(float share) { return greys + step(share, blues); }
  Colour solid(float share, float shadow = 0) const {
    return greys + blues + step(share, levels_) + levels_ * step(shadow, shades_);
  }

  /// Returns the sRGB value of each index.
  const std::array<std::array<std::uint8_t, 3>, 256>& colours() const { return colours_; }

 private:
  static int step(float share, int steps) {
    return static_cast<int>(std::min(std::max(0.5F, share * (steps - 1) + 0.5F), steps - 0.5F));
  }

  int shades_;
  int levels_;
  std::array<std::array<std::uint8_t, 3>, 256> colours_{};
};

}  // namespace shardwave

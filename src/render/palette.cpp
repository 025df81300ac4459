#include "render/palette.hpp"

#include <cmath>
#include <numbers>

#include "math/tensor.hpp"

namespace shardwave {
namespace {

/// Converts Oklab lightness, chroma and hue in degrees to sRGB, with the matrices that define
/// Oklab.
std::array<std::uint8_t, 3> srgb_from_oklch(double lightness, double chroma, double hue) {
  constexpr Mat<double, 3> to_cones{{{1, 0.3963377774, 0.2158037573},
                                     {1, -0.1055613458, -0.0638541728},
                                     {1, -0.0894841775, -1.2914855480}}};
  constexpr Mat<double, 3> to_linear{{{4.0767416621, -3.3077115913, 0.2309699292},
                                      {-1.2684380046, 2.6097574011, -0.3413193965},
                                      {-0.0041960863, -0.7034186147, 1.7076147010}}};
  const double angle = hue * std::numbers::pi / 180;
  const Point roots =
      product(to_cones, Point{lightness, chroma * std::cos(angle), chroma * std::sin(angle)});
  const Point linear =
      product(to_linear, make_vec<3>([&](int cone) { return std::pow(roots[cone], 3); }));
  std::array<std::uint8_t, 3> colour{};
  for (int channel = 0; channel < 3; ++channel) {
    const double light = std::clamp(linear[channel], 0.0, 1.0);
    const double encoded =
        light <= 0.0031308 ? 12.92 * light : 1.055 * std::pow(light, 1 / 2.4) - 0.055;
    colour[channel] = static_cast<std::uint8_t>(std::lround(255 * encoded));
  }
  return colour;
}

}  // namespace

Palette::Palette(bool shaded) : shades_(shaded ? 10 : 1), levels_(warm_colours / shades_) {
  for (int level = 0; level < greys; ++level) {
    // The greys are evenly spaced in sRGB, which is how a glyph's coverage is meant to be blended.
    colours_[level].fill(static_cast<std::uint8_t>(255 - 15 * level));
  }
  for (int level = 0; level < blues; ++level) {
    const double share = level / (blues - 1.0);
    colours_[greys + level] =
        srgb_from_oklch(0.98 - 0.48 * share, 0.005 + 0.14 * std::sin(share * std::numbers::pi / 2),
                        215 + 37 * share);
  }
  // The solid's map runs from charcoal through crimson to gold. A shaded map starts lighter, to
  // leave room for shadow.
  const double darkest = shaded ? 0.52 : 0.3;
  for (int index = 0; index < warm_colours; ++index) {
    const int shade = index / levels_;
    const double share = (index % levels_) / (levels_ - 1.0);
    const double light = 1 - 0.045 * shade;
    const double chroma = 0.012 + 0.18 * std::sin(2.15 * std::pow(share, 0.8));
    colours_[greys + blues + index] =
        srgb_from_oklch(light * std::lerp(darkest, 0.87, share), light * chroma, 125 * share - 32);
  }
}

}  // namespace shardwave

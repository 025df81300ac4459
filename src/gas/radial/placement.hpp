/// Where a charge lies in the gas box.
#pragma once

#include <functional>
#include <limits>

#include "gas/equations/jwl.hpp"

namespace shardwave {

struct Placement {
  /// How far short of a boundary a radial blast stops; unset where it may pass through.
  using Margin = std::function<std::optional<double>(int axis, int end)>;

  /// Throws InputError for a charge that is outside the box, reaches through a boundary that is no
  /// wall, or overlaps an earlier one.
  Placement(const GasSpec& spec, std::size_t index, const Margin& margin);

  /// Throws InputError for a surface burst that lies on nothing.
  void require_ground(const GasSpec& spec, std::size_t index) const;

  /// The share of a sphere about the centre that the walls through it leave in the box.
  double share() const;

  Point center;
  /// Along each axis: 1 or −1, the way into the gas, on a wall through the centre; otherwise 0.
  Point inward{};
  /// The distances to the nearest other boundary that stops the blast, and to the nearest open one.
  double to_boundary = std::numeric_limits<double>::infinity();
  double to_opening = to_boundary;
  /// The radius that the blast may reach before it must go onto the grid.
  double clear_of_boundary = to_boundary;
};

}  // namespace shardwave

/// The box around the places where something has happened, on any rank.
#pragma once

#include <limits>
#include <map>

#include "math/shape.hpp"
#include "parallel/archive.hpp"

namespace shardwave {

class Extent {
 public:
  void add(const Point& point) { add(Box{point, point}); }
  void add(const Box& other) {
    for (int k = 0; k < 3; ++k) {
      box_.min[k] = min(box_.min[k], other.min[k]);
      box_.max[k] = max(box_.max[k], other.max[k]);
    }
  }

  /// Collective. Returns the box over all ranks, which is unset if nothing was added.
  std::optional<Box> on_all_ranks() const {
    const Box all = joined();
    return all.min[0] <= all.max[0] ? std::optional(all) : std::nullopt;
  }

  void serialize(const Archive& archive, const std::string& name) {
    std::vector<Box> saved{joined()};
    archive.list(name, {{"min", 3}, {"max", 3}}, saved);
    archive.require(saved.size() == 1, name);
    box_ = saved[0];
  }

 private:
  Box joined() const {
    Extent all;
    for (const Box& box : gather_from_ranks(box_)) all.add(box);
    return all.box_;
  }

  static constexpr double far = std::numeric_limits<double>::max();
  Box box_{{far, far, far}, {-far, -far, -far}};
};

/// Where each kind of numerical fallback was taken. Every rank has the same kinds.
using FallbackPlaces = std::map<std::string, Extent>;

}  // namespace shardwave

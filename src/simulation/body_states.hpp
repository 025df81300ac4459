/// The state of each body, such as elastic, yielded or cracked, relative to time 0.
#pragma once

#include <span>
#include <vector>

#include "solid/solid_solver.hpp"

namespace shardwave {

/// Its members are collective.
template <int D>
class BodyStates {
 public:
  /// Construct it at time 0. `solid` and `bodies` must outlive it.
  BodyStates(const SolidSolver<D>& solid, std::span<const Body> bodies);

  std::vector<BodyState> now() const;
  /// For each body, the share of its mass that has left its largest piece.
  std::vector<double> shares_come_away() const;
  std::span<const double> first_damage() const { return first_damage_; }

 private:
  /// For each body, the share of its mass that is not in its largest piece.
  std::vector<double> shares_apart() const;

  const SolidSolver<D>& solid_;
  std::span<const Body> bodies_;
  /// The values at time 0, so that initial cracks and separate pieces do not count as damage.
  std::vector<double> first_damage_;
  std::vector<double> first_shares_apart_;
};

}  // namespace shardwave

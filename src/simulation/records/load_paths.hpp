/// Which of two tied bodies supports the other, and which bodies continue each other as one member.
#pragma once

#include "model/body_form.hpp"
#include "model/case.hpp"

namespace shardwave {

class LoadPaths {
 public:
  /// `ties` has the pairs of bodies. `grounded` says of each body whether it has supports of its
  /// own. `spec` and `forms` must outlive it.
  LoadPaths(const Case& spec, std::span<const BodyForm> forms, std::vector<std::array<int, 2>> ties,
            std::vector<bool> grounded);

  /// The bodies that make up one member with this one, itself included, in ascending order.
  const std::vector<int>& member_of(int body) const { return members_[body]; }

  /// Whether `other`, to which `body` is tied, supports it against a deflection along `direction`.
  /// `held` says of each body whether supports of its own act that way.
  bool supports(int other, int body, const Point& direction, const std::vector<bool>& held) const;

  /// Whether a chain of ties joins two bodies.
  bool are_joined(int one, int other) const { return structures_[one] == structures_[other]; }

 private:
  /// The bending stiffness of a body's section, up to a factor common to all bodies of its kind.
  double stiffness(int body) const;
  bool continues(int one, int other) const;
  /// The number of ties between each body and the ground, on a path that avoids `left_out`.
  std::vector<double> count_ties_to_ground(const std::vector<bool>& grounded,
                                           std::span<const int> left_out) const;

  const Case& spec_;
  std::span<const BodyForm> forms_;
  std::vector<std::array<int, 2>> ties_;
  std::vector<bool> grounded_;
  std::vector<double> ties_to_ground_;
  std::vector<std::vector<int>> members_;
  std::vector<int> structures_;
};

}  // namespace shardwave

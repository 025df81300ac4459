/// Pairs of nodes that touch, and the Gauss–Seidel sweeps that stop them from closing.
#pragma once

#include <algorithm>
#include <vector>

#include "solid/contact/candidates.hpp"
#include "solid/contact/impulse.hpp"

namespace shardwave {

template <int D>
struct Touch {
  ContactNode<D> first;
  ContactNode<D> second;
  Vec<double, D> apart{};
  double reach = 0;
  bool of_two_bodies = false;
};

template <int D>
class TouchSet {
 public:
  using Vector = Vec<double, D>;

  struct Member {
    std::int64_t id;
    Vector velocity;
    Vector inverse_mass;
    /// Of all sweeps so far, and the part of that which came from other bodies.
    Vector impulse;
    Vector from_other_bodies;
  };

  TouchSet(std::span<const Touch<D>> touches, double dt) {
    std::vector<std::pair<std::int64_t, int>> ends;
    for (int n = 0; n < std::ssize(touches); ++n) {
      ends.insert(ends.end(), {{touches[n].first.id, 2 * n}, {touches[n].second.id, 2 * n + 1}});
      const Vector apart = touches[n].apart;
      const double distance = norm(apart);
      links_.push_back({{},
                        (1 / distance) * apart,
                        max(distance - touches[n].reach, 0) / dt,
                        touches[n].of_two_bodies});
    }
    std::ranges::sort(ends);
    for (const auto& [id, end] : ends) {
      const ContactNode<D>& node = end % 2 == 0 ? touches[end / 2].first : touches[end / 2].second;
      if (members_.empty() || members_.back().id != id) {
        members_.push_back({id, node.velocity, node.inverse_mass, {}, {}});
      }
      links_[end / 2].ends[end % 2] = static_cast<int>(members_.size()) - 1;
    }
    std::ranges::sort(links_, {}, &Link::ends);
  }

  /// Returns the sum of the normal impulses.
  double sweep(double friction) {
    double size = 0;
    for (const Link& link : links_) {
      Member& first = members_[link.ends[0]];
      Member& second = members_[link.ends[1]];
      const Vector velocity = second.velocity - first.velocity;
      if (dot(velocity, link.normal) + link.room >= 0) continue;
      const Vector impulse = contact_impulse(
          link.normal, velocity, first.inverse_mass + second.inverse_mass, link.room, friction);
      for (int k = 0; k < D; ++k) {
        first.velocity[k] -= first.inverse_mass[k] * impulse[k];
        second.velocity[k] += second.inverse_mass[k] * impulse[k];
      }
      first.impulse -= impulse;
      second.impulse += impulse;
      if (link.of_two_bodies) {
        first.from_other_bodies -= impulse;
        second.from_other_bodies += impulse;
      }
      size += dot(impulse, link.normal);
    }
    return size;
  }

  const std::vector<Member>& members() const { return members_; }

 private:
  struct Link {
    std::array<int, 2> ends;
    Vector normal;
    /// The speed at which the two may still close.
    double room;
    bool of_two_bodies;
  };

  std::vector<Member> members_;
  std::vector<Link> links_;
};

}  // namespace shardwave

#include "solid/contact/candidates.hpp"

#include <map>
#include <numeric>
#include <unordered_map>

#include "parallel/partition.hpp"
#include "solid/contact/near_points.hpp"

namespace shardwave {
namespace {

template <class T>
void sort_without_repeats(std::vector<T>& items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace

template <int D>
ContactCandidates<D>::ContactCandidates(const Nodes<D>& nodes,
                                        std::shared_ptr<const Surface<D>> surface,
                                        const Point& period)
    : surface_(std::move(surface)), period_(resized<D>(period)), widest_(0) {
  for (int i = 0; i < nodes.slots; ++i)
    widest_ = max(widest_, surface_->has_cell(i) ? nodes.spacing[i] : 0);
  widest_ = max_over_ranks(widest_);
}

template <int D>
Vec<double, D> ContactCandidates<D>::wrapped(Vec<double, D> offset) const {
  for (int k = 0; k < D; ++k) {
    if (period_[k] > 0) offset[k] = std::remainder(offset[k], period_[k]);
  }
  return offset;
}

template <int D>
std::vector<Vec<double, D>> ContactCandidates<D>::with_copies(
    std::span<const Vec<double, D>> points, double reach, std::vector<int>& sources) const {
  std::vector<Vec<double, D>> all(points.size());
  std::ranges::transform(points, all.begin(), [&](const auto& point) { return wrapped(point); });
  sources.resize(all.size());
  std::iota(sources.begin(), sources.end(), 0);
  for (int k = 0; k < D; ++k) {
    for (std::size_t n = period_[k] > 0 ? all.size() : 0; n-- > 0;) {
      if (abs(all[n][k]) < period_[k] / 2 - reach) continue;
      Vec<double, D> copy = all[n];
      copy[k] -= std::copysign(period_[k], copy[k]);
      all.push_back(copy);
      sources.push_back(sources[n]);
    }
  }
  return all;
}

template <int D>
double ContactCandidates<D>::flat_half_width(int first, int second) const {
  // A sphere less than 0.41 times as wide as its neighbours would slip between four of them.
  const auto [fine, coarse] = std::minmax(traits_[first].spacing, traits_[second].spacing);
  return traits_[first].body != traits_[second].body && coarse > 1.5 * fine ? (coarse - fine) / 2
                                                                            : 0;
}

template <int D>
auto ContactCandidates<D>::approach(int first, int second, const Vec<double, D>& offset) const
    -> Approach {
  const double half = flat_half_width(first, second);
  const auto beyond_cube = [&](Vec<double, D> apart) {
    apart = wrapped(apart);
    for (int k = 0; k < D; ++k) apart[k] -= std::clamp(apart[k], -half, half);
    return apart;
  };
  const Traits& a = traits_[first];
  const Traits& b = traits_[second];
  return {beyond_cube(offset),
          min((a.spacing + b.spacing) / 2 - half, norm(beyond_cube(b.start - a.start)))};
}

template <int D>
bool ContactCandidates<D>::look_ahead(const Nodes<D>& nodes, double dt) {
  constexpr int grain = 1024;
  ahead_.resize(exposed_.size() + visitors_.size());
  searched_at_.resize(exposed_.size());
  return ordered_sum<int>(std::ssize(exposed_), grain, [&](int begin, int end) {
           int strayed = 0;
           for (int n = begin; n < end; ++n) {
             const int i = exposed_[n];
             ahead_[n] = nodes.position(i) + dt * nodes.velocity.template vec<D>(i);
             const Vec<double, D> moved = ahead_[n] - searched_at_[n];
             strayed += static_cast<int>(dot(moved, moved) > square(skin / 2 * nodes.spacing[i]));
           }
           return strayed;
         }) > 0;
}

template <int D>
void ContactCandidates<D>::update(const Nodes<D>& nodes, double dt) {
  // The search can wait this many steps after bonds break, as a new crack does not close so soon.
  constexpr int max_steps_after_crack = 10;
  const bool cracked =
      surface_->bonds()->broken() != broken_at_search_ &&
      (++steps_since_search_ > max_steps_after_crack || !on_any_rank(!exposed_.empty()));
  if (!cracked && !on_any_rank(look_ahead(nodes, dt))) return follow_visitors(nodes, dt);
  exposed_.clear();
  for (int i = 0; i < nodes.slots; ++i) {
    if (surface_->exposes(nodes, i)) exposed_.push_back(i);
  }
  look_ahead(nodes, dt);
  std::copy_n(ahead_.begin(), own_count(), searched_at_.begin());
  invite_visitors(nodes);
  follow_visitors(nodes, dt);
  search(nodes);
  broken_at_search_ = surface_->bonds()->broken();
  steps_since_search_ = 0;
}

template <int D>
void ContactCandidates<D>::invite_visitors(const Nodes<D>& nodes) {
  traits_.resize(own_count());
  parallel_for_each(own_count(), [&](int n) {
    const int i = exposed_[n];
    traits_[n] = {nodes.id[i],
                  nodes.reference.template vec<D>(i),
                  nodes.spacing[i],
                  nodes.damage[i],
                  nodes.body[i],
                  nodes.piece[i],
                  norm(nodes.inverse_mass.template vec<D>(i)) > 0};
  });
  std::vector<int> sources;
  std::vector<Point> points;
  for (const auto& point : with_copies(searched_at_, (1 + skin) * widest_, sources))
    points.push_back(resized<3>(point));
  std::vector<std::vector<int>> lent = points_near_ranks(points, (1 + skin) * widest_);
  for (std::vector<int>& list : lent) {
    for (int& n : list) n = sources[n];
    sort_without_repeats(list);
  }
  std::vector<std::vector<Traits>> offered(rank_count());
  for (int rank = 0; rank < rank_count(); ++rank) {
    for (const int n : lent[rank]) offered[rank].push_back(traits_[n]);
  }
  offered = send_to_ranks(offered);
  std::vector<std::vector<int>> copies(rank_count());
  for (int rank = 0; rank < rank_count(); ++rank) {
    for (const Traits& visitor : offered[rank]) {
      copies[rank].push_back(static_cast<int>(traits_.size()));
      traits_.push_back(visitor);
    }
  }
  halo_ = Halo(std::move(lent), std::move(copies));
  visitors_.resize(traits_.size() - own_count());
  ahead_.resize(traits_.size());
}

template <int D>
void ContactCandidates<D>::follow_visitors(const Nodes<D>& nodes, double dt) {
  halo_.refresh([&](int n) { return node(nodes, n); },
                [&](int n, const ContactNode<D>& visitor) {
                  visitors_[n - own_count()] = visitor;
                  ahead_[n] = visitor.position + dt * visitor.velocity;
                });
}

template <int D>
bool ContactCandidates<D>::can_touch(const Nodes<D>& nodes, int first, int second) const {
  const Traits& a = traits_[first];
  const Traits& b = traits_[second];
  if (first >= own_count() || (!a.mobile && !b.mobile)) return false;
  // Nodes of sound material come close when it flows, and must not push each other apart.
  const double neighbourhood = 3 * surface_->bonds()->reach() * a.spacing;
  const auto [less, more] = std::minmax({a.damage, b.damage});
  if (a.body != b.body || a.piece != b.piece || more >= 1 ||
      norm(b.start - a.start) > neighbourhood)
    return true;
  if (less <= 0) return false;
  return !surface_->bonds()->joins(nodes, exposed_[first], b.id);
}

template <int D>
void ContactCandidates<D>::search(const Nodes<D>& nodes) {
  const double radius = (1 + skin) * widest_;
  std::vector<int> sources;
  const std::vector<Vec<double, D>> points = with_copies(ahead_, radius, sources);
  auto found = near_pairs<D>(points, radius, [&](int first, int second) {
    const Vec<double, D> apart = points[second] - points[first];
    int a = sources[first];
    int b = sources[second];
    if (dot(apart, apart) >= square(radius) || a == b) return false;
    const double spacing = (traits_[a].spacing + traits_[b].spacing) / 2;
    if (traits_[b].id < traits_[a].id) std::swap(a, b);
    const double reach = (1 + skin) * spacing + (sqrt(D) - 1) * flat_half_width(a, b);
    return dot(apart, apart) < square(reach) && can_touch(nodes, a, b);
  });
  if (period_ != Vec<double, D>{}) {
    for (auto& pair : found) pair = std::minmax(sources[pair.first], sources[pair.second]);
    sort_without_repeats(found);
  }
  set_pairs(found);
}

template <int D>
void ContactCandidates<D>::set_pairs(std::span<const std::pair<int, int>> found) {
  const std::size_t padded = round_up(found.size(), block_size);
  pairs_ = {std::vector<int>(padded), std::vector<int>(padded), std::vector<double>(padded)};
  parallel_for_each(std::ssize(found), [&](int n) {
    auto [a, b] = found[n];
    if (traits_[b].id < traits_[a].id) std::swap(a, b);
    pairs_.first[n] = a;
    pairs_.second[n] = b;
    pairs_.reach[n] = approach(a, b, {}).reach + sqrt(D) * flat_half_width(a, b);
  });
}

template <int D>
void ContactCandidates<D>::serialize(const Archive& archive, const Nodes<D>& nodes) {
  struct Row {
    double id;
    double other;
  };
  const Columns columns{{"id"}, {"other_id"}};
  archive.value("broken_at_search", broken_at_search_);
  archive.value("steps_since_search", steps_since_search_);
  std::map<int, Vec<double, D>> searched;
  for (int n = 0; n < own_count(); ++n)
    searched.emplace_hint(searched.end(), exposed_[n], searched_at_[n]);
  nodes.serialize_each(
      archive, "searched_at", {{"searched_at", D}}, [&](int i) { return searched.at(i); },
      [&](int i, const Vec<double, D>& place) { searched[i] = place; },
      [&](int i) { return searched.contains(i); });
  if (!archive.reading()) {
    return archive.put<Row>("pairs", columns, [&](const auto& add) {
      for (std::size_t n = 0; n < pairs_.reach.size(); ++n) {
        if (pairs_.first[n] == pairs_.second[n]) continue;
        add({1.0 * traits_[pairs_.first[n]].id, 1.0 * traits_[pairs_.second[n]].id});
      }
    });
  }
  for (const auto& [i, place] : searched) {
    exposed_.push_back(i);
    searched_at_.push_back(place);
  }
  invite_visitors(nodes);
  std::unordered_map<double, int> numbers;
  for (int n = 0; n < std::ssize(traits_); ++n) numbers[1.0 * traits_[n].id] = n;
  std::vector<std::pair<int, int>> found;
  archive.take<Row>("pairs", columns, [&](const std::vector<Row>& rows) {
    for (const Row& row : nodes.to_owners(archive, "pairs", rows)) {
      archive.require(numbers.contains(row.id) && numbers.contains(row.other), "pairs");
      found.emplace_back(numbers[row.id], numbers[row.other]);
    }
  });
  set_pairs(found);
}

template class ContactCandidates<2>;
template class ContactCandidates<3>;

}  // namespace shardwave

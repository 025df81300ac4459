/// Ghost copies of items that other ranks own, and the two directions in which values are
/// exchanged.
#pragma once

#include <cstring>
#include <utility>
#include <vector>

#include "parallel/ranks.hpp"

namespace shardwave {

class Halo {
 public:
  /// What this rank shares with one other rank. Its `owned` items are that rank's `copies`, in
  /// order.
  struct Link {
    int rank = 0;
    std::vector<int> owned;
    std::vector<int> copies;
  };

  Halo() = default;
  /// Both lists are indexed by rank.
  Halo(std::vector<std::vector<int>> owned, std::vector<std::vector<int>> copies) {
    for (int rank = 0; rank < std::ssize(owned); ++rank) {
      if (owned[rank].empty() && copies[rank].empty()) continue;
      links_.push_back({rank, std::move(owned[rank]), std::move(copies[rank])});
    }
  }

  /// Collective. Item `first_copy + n` is a copy of the one that rank `owners[n]` knows as
  /// `find(keys[n])`.
  template <class Find>
  static Halo by_request(const std::vector<std::int64_t>& keys, const std::vector<int>& owners,
                         int first_copy, const Find& find) {
    std::vector<std::vector<std::int64_t>> asked(rank_count());
    std::vector<std::vector<int>> copies(rank_count());
    for (int n = 0; n < std::ssize(keys); ++n) {
      asked[owners[n]].push_back(keys[n]);
      copies[owners[n]].push_back(first_copy + n);
    }
    asked = send_to_ranks(asked);
    std::vector<std::vector<int>> owned(rank_count());
    for (int rank = 0; rank < rank_count(); ++rank) {
      for (const std::int64_t key : asked[rank]) owned[rank].push_back(find(key));
    }
    return {std::move(owned), std::move(copies)};
  }

  const std::vector<Link>& links() const { return links_; }

  /// Collective: calls set(copy, get(owned)).
  template <class Get, class Set>
  void refresh(const Get& get, const Set& set) const {
    pass(&Link::owned, get, &Link::copies, set);
  }

  /// Collective: calls add(owned, get(copy)), in the order of the ranks.
  template <class Get, class Add>
  void fold(const Get& get, const Add& add) const {
    pass(&Link::copies, get, &Link::owned, add);
  }

  /// Collective: stops passing values to the copies for which `needed(copy)` is false.
  template <class Needed>
  void prune(const Needed& needed) {
    std::vector<char> kept;
    fold([&](int copy) -> char { return needed(copy); },
         [&](int, char keep) { kept.push_back(keep); });
    auto next = kept.begin();
    for (Link& link : links_) {
      std::vector<int> owned;
      for (const int item : link.owned) {
        if (*next++ != 0) owned.push_back(item);
      }
      link.owned = std::move(owned);
      std::erase_if(link.copies, [&](int copy) { return !needed(copy); });
    }
  }

 private:
  using List = std::vector<int> Link::*;

  template <class Get, class Use>
  void pass(List from, const Get& get, List to, const Use& use) const {
    if (rank_count() == 1) return;
    using Value = std::decay_t<decltype(get(0))>;
    static_assert(Sendable<Value>);
    std::vector<std::byte> bytes(count_of(from) * sizeof(Value));
    std::byte* next = bytes.data();
    for (const Link& link : links_) {
      for (const int item : link.*from) {
        const Value value = get(item);
        std::memcpy(next, &value, sizeof(Value));
        next += sizeof(Value);
      }
    }
    bytes = exchange(from, to, sizeof(Value), bytes);
    next = bytes.data();
    for (const Link& link : links_) {
      for (const int item : link.*to) {
        Value value;
        std::memcpy(&value, next, sizeof(Value));
        next += sizeof(Value);
        use(item, std::as_const(value));
      }
    }
  }

  std::size_t count_of(List list) const;
  /// Sends the values of the items in `from`, link after link, and returns those for the items in
  /// `to`.
  std::vector<std::byte> exchange(List from, List to, std::size_t value_size,
                                  std::span<const std::byte> outgoing) const;

  std::vector<Link> links_;
};

}  // namespace shardwave

#include "parallel/halo.hpp"

namespace shardwave {

std::size_t Halo::count_of(List list) const {
  std::size_t count = 0;
  for (const Link& link : links_) count += (link.*list).size();
  return count;
}

std::vector<std::byte> Halo::exchange(List from, List to, std::size_t value_size,
                                      std::span<const std::byte> outgoing) const {
  std::vector<std::byte> incoming(count_of(to) * value_size);
  std::span<std::byte> room = incoming;
  std::vector<Parcel> parcels;
  for (const Link& link : links_) {
    const std::size_t sent = (link.*from).size() * value_size;
    const std::size_t received = (link.*to).size() * value_size;
    parcels.push_back({link.rank, outgoing.first(sent), room.first(received)});
    outgoing = outgoing.subspan(sent);
    room = room.subspan(received);
  }
  trade(parcels);
  return incoming;
}

}  // namespace shardwave

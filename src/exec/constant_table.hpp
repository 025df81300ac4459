/// Keeps the small tables that laws and elements read, so that those can be copied as plain bytes.
#pragma once

#include <mutex>
#include <set>
#include <span>
#include <vector>

namespace shardwave {

/// The table lasts as long as the program, and equal tables share one copy. Any thread may call it.
template <class T>
std::span<const T> constant_table(std::vector<T> values) {
  static std::mutex mutex;
  static std::set<std::vector<T>> tables;
  const std::scoped_lock lock(mutex);
  return *tables.insert(std::move(values)).first;
}

}  // namespace shardwave

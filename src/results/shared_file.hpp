/// One file that all ranks write at once, each its own bytes. Several ranks go through MPI-IO.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string_view>

#include "parallel/mpi_file.hpp"
#include "parallel/ranks.hpp"

namespace shardwave {

/// Returns when every rank has called it, and throws the error of any that failed before.
inline void wait_for_ranks() { on_any_rank(false); }

/// Returns the first rank's value on every rank.
template <Sendable T>
T from_first_rank(const T& own) {
  return gather_from_ranks(own).front();
}

template <class T>
std::string_view bytes_in(std::span<T> values) {
  return {reinterpret_cast<const char*>(values.data()), values.size_bytes()};
}

/// All but `write_at` and `start_sync` are called by all ranks. Failures are OutputErrors; on
/// several ranks, `close` throws them.
class SharedFile {
 public:
  explicit SharedFile(std::filesystem::path path);
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  /// Removes the file if it never got its final name.
  ~SharedFile();

  void write_at(std::uint64_t offset, std::string_view bytes);
  /// Lets the disk start on what this rank has written, so that a later `sync` is short.
  void start_sync();
  /// Waits until what was written would survive a power cut.
  void sync();

  /// Returns when all ranks have written their parts.
  void close();
  /// Gives the file its final name, replacing any file of that name. Until then, the name ends in
  /// `unfinished_suffix`.
  void take_name();

 private:
  void discard();
  void note(std::string failure);
  void throw_any_failure() const;

  std::filesystem::path path_;
  /// The temporary path of the file; empty once it has its final name.
  std::filesystem::path unfinished_path_;
  /// A single rank writes through `descriptor_`, and several ranks through `parallel_`.
  int descriptor_ = -1;
  std::optional<MpiFile> parallel_;
  /// The first error of a parallel write, which `close` throws.
  std::string failure_;
};

}  // namespace shardwave

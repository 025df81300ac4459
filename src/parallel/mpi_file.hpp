/// A file that all ranks write through MPI-IO, which takes the locks that a file system needs. NFS
/// would otherwise lose the bytes of two machines that write to the same page.
///
/// Every member but `write_at` is collective. Each returns the cause of its failure on this rank,
/// or nothing, and throws none: a rank that left early would keep the others waiting inside MPI.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace shardwave {

class MpiFile {
 public:
  MpiFile();
  /// A file that is still open is left for the end of MPI to close.
  ~MpiFile();

  /// Opens a file that already exists.
  std::string open(const std::string& path);
  std::string write_at(std::uint64_t offset, std::string_view bytes);
  std::string sync();
  std::string close();

 private:
  struct Handle;
  std::unique_ptr<Handle> handle_;
};

}  // namespace shardwave

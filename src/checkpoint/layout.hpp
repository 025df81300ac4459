/// The layout of an HDF5 file whose datasets are written without the library.
///
/// HDF5 writes only its metadata, and only to memory. So a serial build of it serves any number of
/// ranks, and it never meets a full disk, after which it cannot close a file.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace shardwave {

struct FilePiece {
  std::uint64_t offset = 0;
  std::string bytes;
};

class Hdf5Layout {
 public:
  /// The first `header_bytes` of the file, a power of two from 512, are left to the caller.
  Hdf5Layout(std::uint64_t header_bytes, int format_version);
  ~Hdf5Layout();

  /// Each adds a contiguous dataset, and returns where in the file its bytes belong.
  std::uint64_t add_doubles(const std::string& name, std::span<const std::int64_t> shape);
  std::uint64_t add_text(const std::string& name, std::size_t bytes);

  /// Returns every part of the file except the header and the datasets, in order. The last piece
  /// ends the file.
  std::vector<FilePiece> finish();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace shardwave

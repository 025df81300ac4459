#include "checkpoint/layout.hpp"

#include <algorithm>
#include <cstring>
#include <functional>
#include <limits>
#include <map>
#include <optional>

#include "checkpoint/hdf5_id.hpp"

#if H5_VERSION_GE(1, 13, 0)
#include <H5FDdevelop.h>
#endif

namespace shardwave {
namespace {

/// A file of which only the bytes that were written take memory. The others are zero.
struct SparseImage {
  void read(std::uint64_t offset, std::span<char> bytes) const {
    std::ranges::fill(bytes, 0);
    for (const FilePiece& piece : writes) {
      const std::uint64_t begin = std::max(offset, piece.offset);
      const std::uint64_t end = std::min(offset + bytes.size(), piece.offset + piece.bytes.size());
      if (begin >= end) continue;
      std::memcpy(&bytes[begin - offset], &piece.bytes[begin - piece.offset], end - begin);
    }
  }

  std::vector<FilePiece> writes;
  std::uint64_t size = 0;
};

/// HDF5's handle on an image. The driver's one setting is the address of the image.
struct ImageHandle : H5FD_t {
  SparseImage* image;
};

SparseImage& image_of(const H5FD_t* file) { return *static_cast<const ImageHandle*>(file)->image; }

H5FD_class_t image_driver() {
  H5FD_class_t driver{};
#if H5_VERSION_GE(1, 13, 2)
  driver.version = H5FD_CLASS_VERSION;
  // This identifier is in the range that HDF5 reserves for private drivers.
  driver.value = 387;
#endif
  driver.name = "shardwave";
  driver.maxaddr = std::numeric_limits<std::int64_t>::max();
  driver.fc_degree = H5F_CLOSE_WEAK;
  driver.fapl_size = sizeof(void*);
  driver.open = [](const char*, unsigned, hid_t access, haddr_t) noexcept -> H5FD_t* {
    SparseImage* image = *static_cast<SparseImage* const*>(H5Pget_driver_info(access));
    return new (std::nothrow) ImageHandle{{}, image};
  };
  driver.close = [](H5FD_t* file) noexcept {
    delete static_cast<ImageHandle*>(file);
    return 0;
  };
  driver.get_eoa = [](const H5FD_t* file, H5FD_mem_t) -> haddr_t { return image_of(file).size; };
  driver.get_eof = driver.get_eoa;
  driver.set_eoa = [](H5FD_t* file, H5FD_mem_t, haddr_t size) {
    image_of(file).size = size;
    return 0;
  };
  driver.read = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t offset, std::size_t size, void* bytes) {
    image_of(file).read(offset, {static_cast<char*>(bytes), size});
    return 0;
  };
  driver.write = [](H5FD_t* file, H5FD_mem_t, hid_t, haddr_t offset, std::size_t size,
                    const void* bytes) {
    try {
      image_of(file).writes.push_back({offset, {static_cast<const char*>(bytes), size}});
      return 0;
    } catch (const std::bad_alloc&) {
      return -1;
    }
  };
  return driver;
}

}  // namespace

struct Hdf5Layout::Parts {
  std::uint64_t add(const std::string& name, hid_t type, hid_t space);

  Hdf5Session session;
  SparseImage image;
  /// The ranges of bytes that the caller writes, as a map from start to end.
  std::map<std::uint64_t, std::uint64_t> taken;
  Hdf5Id driver{H5FDregister(&static_cast<const H5FD_class_t&>(image_driver()))};
  std::unique_ptr<Hdf5Id> file;
};

Hdf5Layout::Hdf5Layout(std::uint64_t header_bytes, int format_version)
    : parts_(std::make_unique<Parts>()) {
  const Hdf5Id creation(H5Pcreate(H5P_FILE_CREATE));
  const Hdf5Id access(H5Pcreate(H5P_FILE_ACCESS));
  const SparseImage* image = &parts_->image;
  hdf5_checked(H5Pset_userblock(creation, header_bytes));
  hdf5_checked(H5Pset_obj_track_times(creation, false));
  hdf5_checked(H5Pset_driver(access, parts_->driver, &image));
  parts_->file = std::make_unique<Hdf5Id>(H5Fcreate("layout", H5F_ACC_TRUNC, creation, access));
  parts_->taken[0] = header_bytes;

  const Hdf5Id scalar(H5Screate(H5S_SCALAR));
  const Hdf5Id version(
      H5Acreate2(*parts_->file, "format_version", H5T_STD_I32LE, scalar, H5P_DEFAULT, H5P_DEFAULT));
  hdf5_checked(H5Awrite(version, H5T_NATIVE_INT, &format_version));
}

Hdf5Layout::~Hdf5Layout() = default;

std::uint64_t Hdf5Layout::Parts::add(const std::string& name, hid_t type, hid_t space) {
  const Hdf5Id links(H5Pcreate(H5P_LINK_CREATE));
  const Hdf5Id creation(H5Pcreate(H5P_DATASET_CREATE));
  hdf5_checked(H5Pset_create_intermediate_group(links, 1));
  hdf5_checked(H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY));
  hdf5_checked(H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER));
  hdf5_checked(H5Pset_obj_track_times(creation, false));
  const hid_t made = H5Dcreate2(*file, name.c_str(), type, space, links, creation, H5P_DEFAULT);
  if (made < 0) throw std::logic_error("the name " + name + " is taken in the checkpoint");
  const Hdf5Id dataset(made);
  const std::uint64_t bytes = H5Dget_storage_size(dataset);
  if (bytes == 0) return 0;
  const std::uint64_t offset = H5Dget_offset(dataset);
  taken[offset] = offset + bytes;
  return offset;
}

std::uint64_t Hdf5Layout::add_doubles(const std::string& name,
                                      std::span<const std::int64_t> shape) {
  const std::vector<hsize_t> sizes(shape.begin(), shape.end());
  const Hdf5Id space(H5Screate_simple(static_cast<int>(sizes.size()), sizes.data(), nullptr));
  return parts_->add(name, H5T_NATIVE_DOUBLE, space);
}

std::uint64_t Hdf5Layout::add_text(const std::string& name, std::size_t bytes) {
  const Hdf5Id type(H5Tcopy(H5T_C_S1));
  hdf5_checked(H5Tset_size(type, bytes));
  hdf5_checked(H5Tset_strpad(type, H5T_STR_NULLPAD));
  hdf5_checked(H5Tset_cset(type, H5T_CSET_UTF8));
  return parts_->add(name, type, Hdf5Id(H5Screate(H5S_SCALAR)));
}

std::vector<FilePiece> Hdf5Layout::finish() {
  hdf5_checked(H5Fflush(*parts_->file, H5F_SCOPE_LOCAL));
  parts_->file.reset();
  parts_->taken[parts_->image.size] = parts_->image.size;
  std::vector<FilePiece> pieces;
  std::uint64_t done = 0;
  for (const auto& [begin, end] : parts_->taken) {
    FilePiece& piece = pieces.emplace_back(FilePiece{done, std::string(begin - done, '\0')});
    parts_->image.read(done, piece.bytes);
    done = end;
  }
  return pieces;
}

}  // namespace shardwave

#include "parallel/mpi_file.hpp"

#ifdef SHARDWAVE_MPI
#include <mpi.h>
#endif

#include <cerrno>
#include <stdexcept>
#include <system_error>

namespace shardwave {

#ifdef SHARDWAVE_MPI

struct MpiFile::Handle {
  MPI_File file = MPI_FILE_NULL;
};

namespace {

/// MPI often has only "I/O error" to say, where the system knows more.
template <class Call>
std::string failure_of(const Call& call) {
  errno = 0;
  const int code = call();
  if (code == MPI_SUCCESS) return {};
  for (const int known : {ENOSPC, EDQUOT, EFBIG, EACCES, EROFS, EIO, ENOLCK}) {
    if (errno == known) return std::generic_category().message(known);
  }
  std::string text(MPI_MAX_ERROR_STRING, '\0');
  int length = 0;
  MPI_Error_string(code, text.data(), &length);
  return text.substr(0, length);
}

}  // namespace

std::string MpiFile::open(const std::string& path) {
  return failure_of([&] {
    return MPI_File_open(MPI_COMM_WORLD, path.c_str(), MPI_MODE_WRONLY, MPI_INFO_NULL,
                         &handle_->file);
  });
}

std::string MpiFile::write_at(std::uint64_t offset, std::string_view bytes) {
  // MPI counts bytes in an int, so a long write goes in pieces.
  constexpr std::size_t longest = std::size_t{1} << 30;
  return failure_of([&]() -> int {
    for (std::size_t done = 0; done < bytes.size(); done += longest) {
      const auto count = static_cast<int>(bytes.substr(done, longest).size());
      MPI_Status status{};
      const int code = MPI_File_write_at(
          handle_->file, static_cast<MPI_Offset>(offset) + static_cast<MPI_Offset>(done),
          bytes.data() + done, count, MPI_BYTE, &status);
      if (code != MPI_SUCCESS) return code;
      // Open MPI reports a write that failed only by its count.
      int written = 0;
      MPI_Get_count(&status, MPI_BYTE, &written);
      if (written != count) return MPI_ERR_IO;
    }
    return MPI_SUCCESS;
  });
}

std::string MpiFile::sync() {
  return failure_of([&] { return MPI_File_sync(handle_->file); });
}

std::string MpiFile::close() {
  return failure_of([&] { return MPI_File_close(&handle_->file); });
}

#else

struct MpiFile::Handle {};

std::string MpiFile::open(const std::string&) { throw std::logic_error("this build has no MPI"); }
std::string MpiFile::write_at(std::uint64_t, std::string_view) { return {}; }
std::string MpiFile::sync() { return {}; }
std::string MpiFile::close() { return {}; }

#endif

MpiFile::MpiFile() : handle_(std::make_unique<Handle>()) {}
MpiFile::~MpiFile() = default;

}  // namespace shardwave

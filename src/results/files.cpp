#include "results/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <system_error>
#include <tuple>
#include <utility>

#include "model/errors.hpp"

namespace shardwave {

void fail_on_file(std::string_view action, const std::filesystem::path& path, int code) {
  throw OutputError(fmt::format("cannot {} {}: {}", action, path.string(),
                                std::generic_category().message(code)));
}

OutputFile::OutputFile(std::filesystem::path path, Appears appears)
    : path_(std::move(path)), unfinished_path_(path_.string().append(unfinished_suffix)) {
  // The file is created anew and later renamed, so it is never written through a link to another
  // file.
  ::unlink(unfinished_path_.c_str());
  descriptor_ =
      ::open(unfinished_path_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_APPEND | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail_on_file("write", path_, errno);
  if (appears == Appears::when_closed) return;
  try {
    take_name();
  } catch (const OutputError&) {
    discard();
    throw;
  }
}

OutputFile::OutputFile(std::filesystem::path path, std::size_t kept_bytes)
    : path_(std::move(path)),
      descriptor_(::open(path_.c_str(), O_WRONLY | O_APPEND | O_NOFOLLOW | O_CLOEXEC)),
      size_(kept_bytes) {
  if (descriptor_ >= 0 && ::ftruncate(descriptor_, static_cast<off_t>(size_)) == 0) return;
  const int code = errno;
  discard();
  fail_on_file("write", path_, code);
}

OutputFile::~OutputFile() { discard(); }

void OutputFile::discard() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!unfinished_path_.empty()) ::unlink(unfinished_path_.c_str());
}

void OutputFile::take_name() {
  if (::rename(unfinished_path_.c_str(), path_.c_str()) != 0) fail_on_file("write", path_, errno);
  unfinished_path_.clear();
}

void OutputFile::append(std::string_view bytes) {
  for (std::string_view rest = bytes; !rest.empty();) {
    const ssize_t written = ::write(descriptor_, rest.data(), rest.size());
    if (written >= 0) {
      rest.remove_prefix(written);
    } else if (const int code = errno; code != EINTR) {
      std::ignore = ::ftruncate(descriptor_, static_cast<off_t>(size_));
      fail_on_file("write", path_, code);
    }
  }
  size_ += bytes.size();
}

void OutputFile::close() {
  if (::close(std::exchange(descriptor_, -1)) != 0) fail_on_file("write", path_, errno);
  if (!unfinished_path_.empty()) take_name();
}

void replace_file(const std::filesystem::path& path, const std::vector<std::string_view>& pieces) {
  OutputFile file(path, Appears::when_closed);
  for (const std::string_view piece : pieces) file.append(piece);
  file.close();
}

void make_folder(const std::filesystem::path& path) {
  std::error_code error;
  std::filesystem::create_directories(path, error);
  if (error) fail_on_file("make the folder", path, error.value());
}

void rename_file(const std::filesystem::path& from, const std::filesystem::path& to) {
  if (::rename(from.c_str(), to.c_str()) != 0) fail_on_file("write", to, errno);
}

void sync_to_disk(const std::filesystem::path& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0 && errno == ENOENT) return;
  if (descriptor < 0) fail_on_file("write", path, errno);
  const int code = ::fsync(descriptor) == 0 ? 0 : errno;
  ::close(descriptor);
  // EINVAL means that the file system cannot sync a folder, which is not an error.
  if (code != 0 && code != EINVAL) fail_on_file("write", path, code);
}

// The lock is taken on a file, since NFS applies a lock on a folder to one machine only.
FolderLock::FolderLock(const std::filesystem::path& folder) : path_(folder / "run.lock") {
  make_folder(folder);
  while (true) {
    descriptor_ = ::open(path_.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0666);
    if (descriptor_ < 0) fail_on_file("write", path_, errno);
    if (::flock(descriptor_, LOCK_EX | LOCK_NB) != 0) {
      if (errno != EWOULDBLOCK) return;
      ::close(descriptor_);
      throw OutputError(
          fmt::format("cannot write to {}: another run is using it", folder.string()));
    }
    // A run that ended just now may have removed the file after it was opened here. If so, it is
    // opened again.
    struct stat held {};
    if (::fstat(descriptor_, &held) == 0 ? held.st_nlink > 0 : errno != ESTALE) return;
    ::close(descriptor_);
  }
}

FolderLock::~FolderLock() {
  ::unlink(path_.c_str());
  ::close(descriptor_);
}

MappedFile::MappedFile(const std::filesystem::path& path) {
  std::error_code error;
  size_ = std::filesystem::file_size(path, error);
  if (error) fail_on_file("read", path, error.value());
  if (size_ == 0) return;
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) fail_on_file("read", path, errno);
  start_ = ::mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor, 0);
  const int code = errno;
  ::close(descriptor);
  if (start_ == MAP_FAILED) fail_on_file("read", path, code);
}

MappedFile::~MappedFile() {
  if (start_ != nullptr) ::munmap(start_, size_);
}

}  // namespace shardwave

/// Writing files and reading them back. Every failure is an OutputError that names the file.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace shardwave {

/// This suffix ends the name of a file that is still being written.
inline constexpr std::string_view unfinished_suffix = ".part";

/// Throws an OutputError such as "cannot write a.csv: No space left on device". `code` is an errno.
[[noreturn]] void fail_on_file(std::string_view action, const std::filesystem::path& path,
                               int code);

/// When a new file appears under its final name.
enum class Appears { at_once, when_closed };

/// A file that grows. It has no buffer: what `append` was given survives the death of the process.
class OutputFile {
 public:
  OutputFile(std::filesystem::path path, Appears appears);
  /// Reopens an existing file, cut back to its first `kept_bytes` bytes.
  OutputFile(std::filesystem::path path, std::size_t kept_bytes);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  /// Removes the file if it never got its final name.
  ~OutputFile();

  /// Adds all of `bytes`, or throws and leaves the file as it was.
  void append(std::string_view bytes);
  /// Closes the file. Some file systems report a full disk only at this point.
  void close();

 private:
  void take_name();
  void discard();

  std::filesystem::path path_;
  /// The temporary path of the file; empty once it has its final name.
  std::string unfinished_path_;
  int descriptor_ = -1;
  std::size_t size_ = 0;
};

/// Writes the pieces one after another. A reader finds the old file or the new one, never a part.
void replace_file(const std::filesystem::path& path, const std::vector<std::string_view>& pieces);

void make_folder(const std::filesystem::path& path);

void rename_file(const std::filesystem::path& from, const std::filesystem::path& to);

/// Waits until a file's contents, or a folder's list of names, would survive a power cut.
void sync_to_disk(const std::filesystem::path& path);

/// Makes a folder, and keeps other runs out of it, where the file system has locks.
class FolderLock {
 public:
  explicit FolderLock(const std::filesystem::path& folder);
  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  std::filesystem::path path_;
  int descriptor_ = -1;
};

/// A file's bytes, paged in as they are read.
class MappedFile {
 public:
  explicit MappedFile(const std::filesystem::path& path);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  std::string_view bytes() const { return {static_cast<const char*>(start_), size_}; }

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace shardwave

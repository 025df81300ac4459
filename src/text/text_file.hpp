/// Reads users' text files as UTF-8 with "\n" line ends.
///
/// Failures are thrown as an InputError whose message names the file, and the line if there is one.
#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace shardwave {

/// Decodes UTF-8, UTF-16 or UTF-32, with LF, CRLF or CR line ends. Anything else is refused,
/// because nothing in a file says which code page it is in.
std::string decode_text(std::string_view bytes, const std::string& file_name);

/// Makes any bytes safe to print. A control character becomes "?", and a byte that is not UTF-8
/// becomes an escape such as "\xFC", so that two different names stay different.
std::string printable(std::string_view bytes);

/// Returns the bytes of a file, not decoded.
std::string read_file_bytes(const std::filesystem::path& path, std::size_t max_bytes);

std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes);

}  // namespace shardwave

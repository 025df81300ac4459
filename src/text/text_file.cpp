#include "text/text_file.hpp"

#include <fmt/format.h>
#include <rapidjson/encodedstream.h>
#include <rapidjson/memorystream.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <cstring>
#include <fstream>

#include "model/errors.hpp"

namespace shardwave {
namespace {

/// The output stream that RapidJSON's transcoder needs.
struct StringSink {
  using Ch = char;
  void Put(char byte) { text.push_back(byte); }

  std::string text;
};

void unify_line_ends(std::string& text) {
  std::size_t length = 0;
  char previous = '\0';
  for (const char letter : text) {
    if (letter != '\n' || previous != '\r') text[length++] = letter == '\r' ? '\n' : letter;
    previous = letter;
  }
  text.resize(length);
}

/// Office files are often given in place of their CSV export, and deserve a message of their own.
bool is_office_file(std::string_view bytes) {
  return bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0") ||
         bytes.starts_with("{\\rtf");
}

}  // namespace

std::string printable(std::string_view bytes) {
  std::string text;
  while (!bytes.empty()) {
    rapidjson::MemoryStream character(bytes.data(), bytes.size());
    unsigned code = 0;
    const bool valid = rapidjson::UTF8<>::Decode(character, &code);
    if (!valid) {
      text += fmt::format("\\x{:02X}", static_cast<unsigned char>(bytes.front()));
    } else if ((code < ' ' && code != '\t') || code == 0x7F) {
      text += '?';
    } else {
      text += bytes.substr(0, character.Tell());
    }
    bytes.remove_prefix(valid ? character.Tell() : 1);
  }
  return text;
}

std::string decode_text(std::string_view bytes, const std::string& file_name) {
  StringSink output;
  const auto refuse = [&](const std::string& cause) {
    unify_line_ends(output.text);
    const auto line = std::ranges::count(output.text, '\n') + 1;
    throw InputError("", fmt::format("{}:{}: {}", file_name, line, cause));
  };
  if (is_office_file(bytes))
    refuse(
        "this is a workbook, a document or an archive, not a text file: save it as plain text or "
        "CSV");

  // RapidJSON's stream reads the byte-order mark, and its transcoder validates each character.
  rapidjson::MemoryStream memory(bytes.data(), bytes.size());
  rapidjson::AutoUTFInputStream<unsigned, rapidjson::MemoryStream> input(memory);
  using ToUtf8 = rapidjson::Transcoder<rapidjson::AutoUTF<unsigned>, rapidjson::UTF8<>>;
  output.text.reserve(bytes.size());
  while (const unsigned unit = input.Peek()) {
    if (ToUtf8::Transcode(input, output)) continue;
    refuse(input.GetType() == rapidjson::kUTF8
               ? fmt::format("byte 0x{:02X} is not valid UTF-8. The text is cut off, or is in a "
                             "code page such as Windows-1252: save it as UTF-8",
                             unit & 0xFF)
               : fmt::format(
                     "0x{:04X} is not valid UTF-16 or UTF-32 here. The text is cut off or damaged",
                     unit));
  }
  if (memory.Tell() < bytes.size()) refuse("a zero byte: this is not a text file");

  std::string& text = output.text;
  // A program that keeps a byte-order mark as text and adds its own leaves two.
  while (text.starts_with("\uFEFF")) text.erase(0, std::strlen("\uFEFF"));
  unify_line_ends(text);
  if (text.ends_with('\x1A')) text.pop_back();  // This is the end-of-file mark of DOS.
  return std::move(text);
}

std::string read_file_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  // A pipe has no size, and is measured as it is read.
  std::error_code no_size;
  const std::uintmax_t size = std::filesystem::file_size(path, no_size);
  const bool too_large = !no_size && size > max_bytes;
  std::ifstream file(path, std::ios::binary);
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (file && !too_large && bytes.size() <= max_bytes) {
    file.read(block.data(), block.size());
    bytes.append(block.data(), file.gcount());
  }
  if (too_large || bytes.size() > max_bytes) {
    throw InputError("", fmt::format("{}: the file is larger than the limit of {} bytes",
                                     path.string(), max_bytes));
  }
  if (!file.eof()) {
    throw InputError("",
                     fmt::format("{}: cannot read it: {}", path.string(), std::strerror(errno)));
  }
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(read_file_bytes(path, max_bytes), path.string());
}

}  // namespace shardwave

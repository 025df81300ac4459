/// Base64 (RFC 4648), with OpenSSL's libcrypto.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace shardwave {

/// Encodes the bytes on one line.
std::string encode_base64(std::string_view bytes);

/// Decodes whole groups of four digits, with no blanks between them. Only the last group may be
/// padded. Returns nothing for any other text.
std::optional<std::string> decode_base64(std::string_view digits);

}  // namespace shardwave

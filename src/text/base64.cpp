#include "text/base64.hpp"

#include <openssl/evp.h>

#include <algorithm>

namespace shardwave {
namespace {

/// OpenSSL takes lengths as int, so long data goes in slices of this many groups of digits.
constexpr std::size_t groups_per_slice = 1 << 20;

/// Applies an OpenSSL block function that turns each `from` bytes into `to`. Unset if it fails.
std::optional<std::string> convert_groups(std::string_view input, std::size_t from, std::size_t to,
                                          int (*convert)(unsigned char*, const unsigned char*,
                                                         int)) {
  const std::size_t size = (input.size() + from - 1) / from * to;
  std::string output(size + 1, '\0');  // The encoder ends its output with a zero byte.
  std::size_t done = 0;
  while (!input.empty()) {
    const std::size_t slice = std::min(input.size(), from * groups_per_slice);
    const int written =
        convert(reinterpret_cast<unsigned char*>(output.data() + done),
                reinterpret_cast<const unsigned char*>(input.data()), static_cast<int>(slice));
    if (written < 0) return std::nullopt;
    done += written;
    input.remove_prefix(slice);
  }
  if (done != size) return std::nullopt;
  output.pop_back();
  return output;
}

}  // namespace

std::string encode_base64(std::string_view bytes) {
  return convert_groups(bytes, 3, 4, EVP_EncodeBlock).value_or("");
}

std::optional<std::string> decode_base64(std::string_view digits) {
  const std::string_view padding = digits.substr(std::min(digits.find('='), digits.size()));
  if (digits.size() % 4 != 0 || !std::string_view("==").starts_with(padding)) return std::nullopt;
  std::optional<std::string> bytes = convert_groups(digits, 4, 3, EVP_DecodeBlock);
  // OpenSSL decodes each "=" as a zero byte.
  if (bytes) bytes->resize(bytes->size() - padding.size());
  return bytes;
}

}  // namespace shardwave

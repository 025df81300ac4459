#include "text/base64.hpp"

#include <gtest/gtest.h>

namespace shardwave {
namespace {

TEST(Base64, GivesTheTestVectorsOfRfc4648) {
  for (const auto& [bytes, digits] :
       {std::pair{"", ""}, {"foob", "Zm9vYg=="}, {"fooba", "Zm9vYmE="}, {"foobar", "Zm9vYmFy"}}) {
    EXPECT_EQ(encode_base64(bytes), digits);
    EXPECT_EQ(decode_base64(digits), bytes);
  }
}

TEST(Base64, ReadsBackDataOfSeveralMegabytes) {
  std::string bytes(7'000'001, '\0');
  for (std::size_t n = 0; n < bytes.size(); ++n) bytes[n] = static_cast<char>(n % 251);
  EXPECT_TRUE(decode_base64(encode_base64(bytes)) == bytes);
}

TEST(Base64, RefusesOtherText) {
  for (const char* digits : {"Zm9", "Zm9v!mFy", "Zm=vYmFy", "Z===", "Zm9v----", "    Zm9v"})
    EXPECT_EQ(decode_base64(digits), std::nullopt) << digits;
}

}  // namespace
}  // namespace shardwave

#include "text/text_file.hpp"

#include <gtest/gtest.h>

#include "input/case/sample_cases.hpp"

namespace shardwave {
namespace {

template <class Unit>
std::string as_bytes(std::basic_string_view<Unit> units, bool big_endian) {
  std::string bytes;
  for (const Unit unit : units) {
    for (std::size_t i = 0; i < sizeof(Unit); ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Unit) - 1 - i : i));
    }
  }
  return bytes;
}

TEST(TextFile, DecodesWhatEditorsSave) {
  std::vector<std::string> forms{"a µ😀\nb\n",
                                 "\xEF\xBB\xBF"
                                 "a µ😀\r\nb\r\n",
                                 "a µ😀\rb\r\x1A"};
  for (const bool big_endian : {false, true}) {
    forms.push_back(as_bytes<char16_t>(u"\uFEFFa µ😀\r\nb\r\n", big_endian));
    forms.push_back(as_bytes<char16_t>(u"a µ😀\nb\n", big_endian));
    forms.push_back(as_bytes<char32_t>(U"\uFEFFa µ😀\nb\n", big_endian));
  }
  for (const std::string& bytes : forms) EXPECT_EQ(decode_text(bytes, "f"), "a µ😀\nb\n");
  EXPECT_EQ(decode_text("", "f"), "");
}

TEST(TextFile, RefusesWhatItCannotKnow) {
  EXPECT_PRED2(mentions, input_error_of([] { decode_text("a\r\n300 \xB5s", "f"); }),
               "f:2: byte 0xB5 is not valid UTF-8");
  EXPECT_PRED2(mentions, input_error_of([] {
                 decode_text({"PK\3\4\0\0", 6}, "f");
               }),
               "not a text file");
}

TEST(TextFile, RefusesDamagedTextAtItsLine) {
  using namespace std::string_literals;
  const std::u16string lone_surrogate = u"\uFEFFa\r\nb"s + char16_t{0xD83D} + u"c\n";
  for (const auto& [bytes, message] :
       {std::pair{"a\nb\n\xC3"s, "f:3: byte 0xC3 is not valid UTF-8"},
        {"a\r\xED\xA0\x80\n"s, "f:2: byte 0xED is not valid UTF-8"},
        {"a\n\xF4\x90\x80\x80\n"s, "f:2: byte 0xF4 is not valid UTF-8"},
        {"abcd\nb\0c\n"s, "f:2: a zero byte"},
        {as_bytes<char16_t>(lone_surrogate, false), "f:2: 0xD83D is not valid UTF-16"}}) {
    EXPECT_PRED2(mentions, input_error_of([&, &saved = bytes] { decode_text(saved, "f"); }),
                 message);
  }
}

TEST(TextFile, PrintsBytesThatAreNotTextAsEscapes) {
  EXPECT_EQ(printable("Tür T\xFCr T\xF6r \x1B\t\xC3"), "Tür T\\xFCr T\\xF6r ?\t\\xC3");
}

TEST(TextFile, RefusesFilesThatAreMissingOrTooLarge) {
  EXPECT_PRED2(mentions, input_error_of([] { read_text_file("no such file", 10); }),
               "no such file: cannot read it");
  EXPECT_PRED2(mentions, input_error_of([] { read_text_file(SHARDWAVE_SOURCE_DIR, 10); }),
               "cannot read it");
  EXPECT_PRED2(mentions,
               input_error_of([] { read_text_file(SHARDWAVE_SOURCE_DIR "/LICENSE", 10); }),
               "larger than the limit of 10 bytes");
}

}  // namespace
}  // namespace shardwave

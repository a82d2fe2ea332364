// Turning bytes into text.
#include "totient/crypto/text.hpp"

#include "encoding/unicode.hpp"
#include "support/as_saved.hpp"
#include "support/errors.hpp"
#include "support/records.hpp"
#include "totient/crypto/key.hpp"

namespace totient::test {
namespace {

using namespace std::string_literals;

std::string decoded_in_parts(const std::string& file, std::size_t size) {
  crypto::TextDecoder decoder;
  std::string text;
  for (std::size_t at = 0; at < file.size(); at += size)
    text += text_of(decoder.decode(bytes_of(file.substr(at, size))));
  return text.append(text_of(decoder.finish()));
}

TEST(Text, EachMarkGivesTheSameTextInPartsOfAnySize) {
  const std::string text = "a\u00e9\u4e0a\U0001f511\n";
  for (const std::string& file :
       {text, "\xef\xbb\xbf" + text, "\xff\xfe\x61\0\xe9\0\x0a\x4e\x3d\xd8\x11\xdd\n\0"s,
        "\xfe\xff\0\x61\0\xe9\x4e\x0a\xd8\x3d\xdd\x11\0\n"s,
        "\xff\xfe\0\0\x61\0\0\0\xe9\0\0\0\x0a\x4e\0\0\x11\xf5\x01\0\n\0\0\0"s,
        "\0\0\xfe\xff\0\0\0\x61\0\0\0\xe9\0\0\x4e\x0a\0\x01\xf5\x11\0\0\0\n"s}) {
    EXPECT_EQ(text_of(crypto::decode_text(bytes_of(file))), text);
    for (std::size_t size = 1; size < 8; ++size) EXPECT_EQ(decoded_in_parts(file, size), text);
  }
}

TEST(Text, AFileWithNoMarkIsLeftAsItIs) {
  for (const std::string& file : {""s, "\xff"s, "\xef\xbb"s, "\0\0"s, "caf\xe9"s, as_utf16("word")})
    EXPECT_EQ(decoded_in_parts(file, 1), file);
}

TEST(Text, BytesThatAreNotWhatTheMarkSaysAreRefused) {
  for (const std::string& file : {"\xff\xfe\x61"s, "\xff\xfe\x3d\xd8"s, "\xff\xfe\x3d\xd8\x61\0"s,
                                  "\xfe\xff\xdd\x11\0\x61"s, "\xff\xfe\0\0\0\0\x11\0"s}) {
    EXPECT_TRUE(refuses(
        Error::Code::damaged, [&] { return decoded_in_parts(file, 3); },
        "byte-order mark of UTF-"));
  }
}

TEST(Text, OnlyTheShortestFormOfACharacterIsUtf8) {
  for (const char* bad : {"\x80", "\xc0\x80", "\xc3", "\xc3(", "\xe0\x9f\xbf", "\xed\xa0\x80",
                          "\xf4\x90\x80\x80", "\xf8\x88\x80\x80\x80", "\xff"}) {
    EXPECT_FALSE(crypto::first_character(bad)) << bad;
    EXPECT_FALSE(crypto::decode_utf8(bytes_of("a"s + bad))) << bad;
  }
  const crypto::Character last = crypto::first_character("\xf4\x8f\xbf\xbf!").value();
  EXPECT_EQ(last.code, U'\U0010ffff');
  EXPECT_EQ(last.size, 4U);
}

TEST(Text, LowerCaseChangesOnlyAsciiLetters) {
  EXPECT_EQ(crypto::lower_case("@AZ[az\u00c9"), "@az[az\u00c9");
}

// Each of these files would otherwise hide a key from its reader.
TEST(Text, AKeyInAnotherEncodingThanTheMarkSaysIsRefused) {
  const std::string key = released("rsa.pub.pem");
  const std::string other = released("ed25519.pub.ssh");
  for (const std::string& file :
       {as_utf16(key), as_big_endian_utf16(key), key + as_utf16(other),
        key + "\xff\xfe" + as_utf16(other), "\xff\xfe" + as_utf16(key) + other,
        "\xff\xfe" + as_utf16(key) + "# Zo\u00eb: " + other + '\n'}) {
    EXPECT_TRUE(refuses(
        Error::Code::ambiguous, [&] { return crypto::Key::parse(bytes_of(file)); }, "UTF-16"));
  }
}

}  // namespace
}  // namespace totient::test

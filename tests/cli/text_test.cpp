// Users' text stays text, in every file and message that the command writes.
#include <nlohmann/json.hpp>

#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"

namespace totient::test {
namespace {

using namespace std::string_literals;

using UsersText = CliTest;

TEST_F(UsersText, ANewPassphraseKeepsTheEmojiOfAFileInUtf16) {
  write("word", "word\n");
  write("saved.pem", "\xff\xfe" + as_utf16("Zo\xeb's ") + "\x3d\xd8\x11\xdd" +
                         as_utf16(with_crlf('\n' + read("alice.pem"))));
  ASSERT_TRUE(succeeds("totient key passphrase --new-passphrase-file word saved.pem"));
  EXPECT_TRUE(read("saved.pem").starts_with("Zo\u00eb's \U0001f511\r\n-----BEGIN ENCRYPTED"));
}

TEST_F(UsersText, JsonGivesACommentAsItIsAndEscapesItsControls) {
  const std::string comment =
      "a\x1b\xc2\x9b\xe2\x80\xae\xe2\x81\xa6\xe2\x81\xa9\xe2\x80\xac\\x1b \U0001f511";
  write("line", replaced(output_of("totient key public --format ssh alice.pem"), "\n",
                         ' ' + comment + '\n'));
  const std::string json = output_of("totient key show --json line");
  EXPECT_EQ(nlohmann::json::parse(json)["comment"], comment);
  EXPECT_TRUE(contains(json, R"(a\u001b\u009b\u202e\u2066)"));
  EXPECT_TRUE(contains(output_of("totient key show line"), R"(a\x1b\xc2\x9b\xe2\x80\xae)"));
}

// Each passphrase is what release 0.1 made of that file.
TEST_F(UsersText, WhatWasLockedUnderAFileThatIsNotTextStillOpens) {
  for (const auto& [file, passphrase] :
       {std::pair{as_utf16("caf\xe9\r\n"), "caf\u00e9"},
        {"\0\x61\xdc\x01\xd8\x3d\x01\x11z"s, "a\xed\xb0\x81\U0001f511"}}) {
    write("file", file);
    set("WORD", passphrase);
    EXPECT_TRUE(succeeds(R"(totient key convert --protect --passphrase-env WORD alice.pem |
      totient key show --passphrase-file file -)"));
  }
}

}  // namespace
}  // namespace totient::test

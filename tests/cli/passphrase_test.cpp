// Passphrases from files, variables and the terminal.
#include <map>

#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"

namespace totient::test {
namespace {

class Passphrases : public CliTest {
 protected:
  Passphrases() {
    set("WORD", word);
    write("word", word);
    EXPECT_TRUE(succeeds(R"(
      totient key convert --new-passphrase-file word -o locked.pem alice.pem
      totient encrypt -r alice.pub.pem -o data.age data)"));
  }

  const std::string word = " caf\xc3\xa9 \xf0\x9f\x94\x91 ";
};

TEST_F(Passphrases, AFileAsItIsSavedGivesTheSameOne) {
  const std::string wide = as_utf16(" caf\xe9 ") + "\x3d\xd8\x11\xdd" + as_utf16(" \r\n");
  for (const std::string& file :
       {word + '\n', word + "\r\nsecond line\r\n", "\xef\xbb\xbf" + word, "\xff\xfe" + wide}) {
    write("saved", file);
    EXPECT_EQ(
        output_of("totient key convert --remove-passphrase --passphrase-file saved locked.pem"),
        read("alice.pem"));
  }
  EXPECT_EQ(output_of("totient decrypt --passphrase-env WORD -k locked.pem < data.age"),
            read("data"));
}

TEST_F(Passphrases, AKeyThatOpenSslMadeWithACarriageReturnOpensToo) {
  write("saved", word + "\r\n");
  EXPECT_EQ(output_of(R"(
    WORD=$WORD$'\r' totient key convert --protect --passphrase-env WORD alice.pem |
      totient key convert --remove-passphrase --passphrase-file saved -)"),
            read("alice.pem"));
}

TEST_F(Passphrases, WhatIsWrongIsNamed) {
  EXPECT_TRUE(fails("setsid -w totient key show locked.pem",
                    "locked.pem: the key is protected by a passphrase, and there is no terminal"));
  EXPECT_TRUE(fails("setsid -w totient keygen --protect -o new.pem", "--new-passphrase-file"));
  EXPECT_TRUE(
      fails("totient key show --passphrase-env PATH locked.pem", "the passphrase is wrong"));
  EXPECT_TRUE(fails("totient key show --passphrase-file /dev/null locked.pem", "is empty"));
  EXPECT_TRUE(
      succeeds("totient key convert --new-passphrase-file <(echo pw) alice.pem |\n"
               "totient key show --passphrase-file <(printf 'pw \\r\\n') -"));
  EXPECT_TRUE(fails("totient key show --passphrase-file /dev/zero locked.pem", "limit of 64 KiB"));
  EXPECT_TRUE(fails("totient keygen --new-passphrase-file /dev/null -o new.pem", "is empty"));
  EXPECT_TRUE(fails("totient key convert --new-passphrase-file word alice.pub.pem", "public key"));
  for (const std::string option : {"--passphrase-file", "--new-passphrase-file"}) {
    EXPECT_TRUE(fails("totient key convert --protect -f -o word alice.pem " + option + " word",
                      "both an input and the output"));
  }
  const Outcome unset = run("totient key show --passphrase-env hunter2 locked.pem");
  EXPECT_TRUE(contains(unset.err, "is not set"));
  EXPECT_FALSE(contains(unset.err, "hunter2"));
}

TEST_F(Passphrases, AFileForANewOneIsOneLineOfText) {
  write("two-lines", "one\rtwo");
  write("blank-first", "\nword\n");
  write("binary", "a\n\x80\x01\xff");
  write("zero", std::string("a\0bcde", 6));
  write("foreign", R"({"kty":"OKP","crv":"Ed448","x":")" + std::string(76, 'A') + "\"}\n");
  write("latin1", "gr\xfcn\n");
  write("odd", "\xff\xfe" + as_utf16("word") + 's');
  ASSERT_TRUE(succeeds("totient key public --format ssh -o line bob.pem"));
  for (const auto& [file, cause] :
       std::map<std::string, std::string>{{"bob.pem", "bob.pem has more than one line"},
                                          {"two-lines", "more than one line"},
                                          {"blank-first", "more than one line"},
                                          {"binary", "is not text"},
                                          {"zero", "is not text"},
                                          {"latin1", "is not text"},
                                          {"odd", "is not text"},
                                          {"line", "holds a key"},
                                          {"foreign", "holds a key"}}) {
    for (const std::string command :
         {"encrypt -p -o out data --passphrase-file ", "keygen dh -o out --new-passphrase-file ",
          "keygen dh -o out --protect --passphrase-file ",
          "key convert -o out alice.pem --new-passphrase-file ",
          "key convert -o out --format pkcs12 alice.pem --passphrase-file ",
          "key passphrase alice.pem --new-passphrase-file ",
          "key passphrase alice.pem --passphrase-file "}) {
      EXPECT_TRUE(fails(("totient " + command).append(file), cause)) << command << file;
    }
  }
}

TEST_F(Passphrases, ANewOneMayBeSavedInAnyUsualWay) {
  const std::string line = "caf\xc3\xa9\t" + std::string(70, 'x');
  set("LINE", line);
  for (const std::string& file :
       {line, line + "\r\n\r\n", "\xef\xbb\xbf" + line + "\n \n",
        "\xff\xfe" + as_utf16("caf\xe9\t" + std::string(70, 'x') + "\r\n")}) {
    write("saved", file);
    EXPECT_TRUE(
        succeeds("totient key convert --new-passphrase-file saved alice.pem | totient key show "
                 "--passphrase-env LINE -"));
  }
}

TEST_F(Passphrases, WhatWasLockedWithTheStartOfAFileStillOpens) {
  write("binary", "a\xff\n\x80\x01");
  for (const std::string file : {"bob.pem", "binary"}) {
    set("FILE", file);
    EXPECT_TRUE(succeeds(R"sh(
      export START=$(head -n 1 $FILE)
      totient encrypt -p --passphrase-env START data | totient decrypt --passphrase-file $FILE | cmp - data
      totient key convert --protect --passphrase-env START alice.pem |
        totient key convert --passphrase-file $FILE --format ssh - |
        totient key convert --passphrase-file $FILE --remove-passphrase - | cmp - alice.pem)sh"));
  }
}

TEST_F(Passphrases, OneThatAnyoneCanGuessIsPointedOutOrRefused) {
  ASSERT_TRUE(succeeds(
      "head -n 1 bob.pem > line; totient key convert --new-passphrase-file line -o old alice.pem"));
  EXPECT_TRUE(
      contains(run("totient key check -q --passphrase-file bob.pem old").err, "anyone can guess"));
  write("blank", "\t \n");
  EXPECT_TRUE(fails("totient encrypt -p --passphrase-file blank data", "nothing but blanks"));
}

TEST_F(Passphrases, AConvertedKeyKeepsThePassphraseThatOpenedIt) {
  for (const std::string format : {"pkcs8", "pkcs8 --der", "ssh", "putty", "pkcs12"}) {
    write("converted",
          output_of("totient key convert --passphrase-file word locked.pem --format " + format));
    EXPECT_TRUE(fails("setsid -w totient sign -k converted data", "protected by a passphrase"))
        << format;
    EXPECT_EQ(output_of("totient key convert --passphrase-env WORD --remove-passphrase converted"),
              read("alice.pem"));
  }
  EXPECT_TRUE(
      contains(at_terminal("totient key convert -o typed locked.pem", {"guess\n", word + '\n'}),
               "status 0"));
  EXPECT_TRUE(contains(output_of("totient key show --passphrase-file word typed"), "PBKDF2"));
}

TEST_F(Passphrases, AKeyIsWrittenInClearOnlyWhenThatIsAskedFor) {
  const std::string convert = "totient key convert --passphrase-file word ";
  for (const char* format : {"pkcs1", "jwk", "xml"})
    EXPECT_TRUE(fails(convert + "-o out locked.pem --format " + format, "--remove-passphrase"));
  for (const char* format : {"pkcs1", "jwk", "xml", "ssh", "putty", "pkcs12"}) {
    write("clear", output_of(convert + "--remove-passphrase locked.pem --format " + format));
    EXPECT_EQ(output_of("setsid -w totient key convert clear"), read("alice.pem")) << format;
  }
  EXPECT_TRUE(fails(convert + "-o out alice.pem", "add --protect", wrong_usage));
  EXPECT_EQ(output_of(convert + "--remove-passphrase alice.pem 2>&1"), read("alice.pem"));
  EXPECT_TRUE(fails(convert + "--remove-passphrase --protect locked.pem", "only one", wrong_usage));
}

TEST_F(Passphrases, OneThatNothingUsedGetsAWarning) {
  for (const std::string command :
       {"encrypt -r alice.pem data", "rsa encrypt -k alice.pem", "key convert alice.pub.pem"}) {
    for (const std::string option : {"--passphrase-file word", "--passphrase-env WORD"}) {
      set("OPTION", option);
      EXPECT_TRUE(contains(output_of("totient -qf -o out " + command + " $OPTION 2>&1"),
                           "warning: " + option.substr(0, option.find(' ')) + " was not used"));
    }
  }
  for (const std::string command : {"encrypt -r locked.pem data", "key convert locked.pem",
                                    "key convert --protect alice.pem"}) {
    EXPECT_FALSE(
        contains(output_of("totient -f -o out --passphrase-file word " + command + " 2>&1"),
                 "was not used"));
  }
}

TEST_F(Passphrases, ThePromptUsesTheTerminalWhileDataIsPipedAndAsksAgain) {
  const std::string screen = at_terminal(
      "cat data.age | totient decrypt -k locked.pem | cmp - data", {"guess\n", word + '\n'});
  EXPECT_TRUE(contains(screen, "That passphrase is wrong"));
  EXPECT_TRUE(contains(screen, "status 0"));
  EXPECT_TRUE(contains(screen, " echo "));
  EXPECT_FALSE(contains(screen, "guess") || contains(screen, "caf"));
}

TEST_F(Passphrases, AnInterruptRestoresTheEcho) {
  const std::string screen = at_terminal("totient key show locked.pem", {"half\x03"});
  EXPECT_TRUE(contains(screen, "status 130"));
  EXPECT_TRUE(contains(screen, " echo "));
}

TEST_F(Passphrases, ANewOneIsTypedTwice) {
  const std::string command = "totient keygen dh --protect -o new.pem";
  EXPECT_TRUE(contains(at_terminal(command, {"one\n", "two\n"}), "the two passphrases differ"));
  EXPECT_FALSE(names().contains("new.pem"));
  EXPECT_TRUE(contains(at_terminal(command, {word + '\n', word + '\n'}), "status 0"));
  EXPECT_TRUE(
      contains(output_of("totient key show --passphrase-file word new.pem"), "AES-256-CBC"));
}

}  // namespace
}  // namespace totient::test

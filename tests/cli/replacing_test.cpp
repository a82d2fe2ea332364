// No command replaces a file unasked, or gives one a name that says another format.
#include <sstream>

#include "cli/cli_test.hpp"

namespace totient::test {
namespace {

using std::filesystem::perms;

class Replacing : public CliTest {
 protected:
  void SetUp() override {
    CliTest::SetUp();
    write("report.pdf", "a document");
    write("pass", "correct horse\n");
    ASSERT_TRUE(succeeds(R"(
      totient encrypt -r alice.pub.pem -o data.age data
      totient rsa encrypt -k alice.pub.pem -o block <<< hello
      for who in carol dave; do totient keygen dh --group ffdhe2048 -o $who.pem; done
      totient cert self-sign -k alice.pem --subject CN=alice.test -o alice.crt
      totient constant encode --steps 10 -o plan 12345)"));
  }

  const std::string decrypt_ = "totient decrypt -k alice.pem data.age";
  const std::string derive_ = "totient dh derive -k carol.pem --peer dave.pub.pem";
  const std::vector<std::string> commands_{
      decrypt_,
      derive_,
      "totient encrypt -r bob.pub.pem data",
      "totient sign -k alice.pem data",
      "totient rsa encrypt -k bob.pub.pem pass",
      "totient rsa decrypt -k alice.pem block",
      "totient key public alice.pem",
      "totient key convert alice.pem",
      "totient cert request -k alice.pem --subject CN=alice.test",
      "totient cert self-sign -k alice.pem --subject CN=alice.test",
      "totient cert extract alice.crt",
      "totient dh params --group ffdhe2048",
      "totient prime generate --bits 64",
      "totient constant encode --steps 10 99",
      "totient constant emit plan",
      "totient keygen dh --group ffdhe2048"};
};

TEST_F(Replacing, EveryCommandKeepsAFileThatIsNotEmptyUnlessForced) {
  for (const std::string& command : commands_) {
    ASSERT_TRUE(succeeds("rm -f out link; echo a document > out; ln -s out link"));
    for (const char* name : {"out", "link"})
      EXPECT_TRUE(fails(command + " -o " + name, "already exists, and was left as it is\nhint: "));
    EXPECT_TRUE(succeeds(command + " --force -o out; grep -vq 'a document' out"));
    EXPECT_TRUE(succeeds("rm -f out.pub.pem; : > out; " + command + " -o out; test -s out"));
  }
}

TEST_F(Replacing, WhatAFileHoldsDoesNotMatter) {
  ASSERT_TRUE(succeeds(derive_ + " -o raw; cp data read-only; chmod 444 read-only; echo > line"));
  for (const std::string name : {"raw", "read-only", "line", "data.age", "bob.pem"})
    EXPECT_TRUE(fails("totient encrypt -r alice.pem pass -o " + name, name + " already exists"));
  EXPECT_TRUE(fails("totient decrypt -k bob.pem data.age | totient encrypt -r bob.pem -o data.age",
                    "data.age already exists"));
}

TEST_F(Replacing, TheRefusalComesBeforeAnyPassphraseOrInput) {
  ASSERT_TRUE(succeeds("totient key passphrase --new-passphrase-file pass alice.pem; mkfifo idle"));
  for (const std::string command :
       {"decrypt -k alice.pem data.age", "key convert alice.pem", "sign -k alice.pem idle",
        "keygen --protect", "dh listen --port 0 --anonymous", "dh params --generate 8192"}) {
    EXPECT_TRUE(fails("timeout 20 totient " + command + " -o report.pdf", "already exists"));
  }
  write("new.pub.pem", "a key");
  EXPECT_TRUE(fails("totient keygen --protect -o new.pem", "new.pub.pem already exists"));
}

TEST_F(Replacing, SignEachWritesNothingIfOneSignatureWouldReplaceAFile) {
  write("report.pdf.sig", "an older signature");
  ASSERT_TRUE(succeeds("mkfifo idle"));
  EXPECT_TRUE(fails("timeout 20 totient sign -k alice.pem data idle report.pdf",
                    "report.pdf.sig already exists"));
  EXPECT_TRUE(succeeds(
      "totient sign -fk alice.pem data report.pdf; totient verify -k alice.pem data report.pdf"));
}

// The pipe holds less than is written to it, so the output is open by the time that `cat` ends.
TEST_F(Replacing, AFileThatAppearsOrFillsMeanwhileIsKept) {
  for (const std::string before : {"rm -f out", ": > out"}) {
    const Outcome outcome =
        run(before + "; { cat data; echo precious > out; } | totient encrypt -r bob.pem -o out");
    EXPECT_EQ(outcome.status, 1);
    EXPECT_TRUE(contains(outcome.err, "it was written meanwhile"));
    EXPECT_EQ(read("out"), "precious\n");
  }
}

TEST_F(Replacing, AtATerminalOnlyAYesReplaces) {
  const std::string command = "totient sign -k alice.pem -o report.pdf data";
  for (const std::string answer : {"\n", "n\n", "yesterday\n", "\x04"}) {
    EXPECT_TRUE(contains(at_terminal(command, {answer}), "status 1"));
    EXPECT_EQ(read("report.pdf"), "a document");
  }
  const std::string piped = at_terminal("cat data | totient sign -k alice.pem -o report.pdf", {});
  EXPECT_FALSE(contains(piped, "[y/N]"));
  EXPECT_TRUE(contains(piped, "status 1"));
  EXPECT_TRUE(contains(at_terminal(command, {"Y\n"}), "report.pdf already exists; replace it?"));
  EXPECT_TRUE(succeeds("totient verify -k alice.pem -s report.pdf data"));

  write("data.sig", "an older signature");
  EXPECT_TRUE(
      contains(at_terminal("totient sign -k alice.pem --each data", {"yes\n"}), "status 0"));
  EXPECT_TRUE(succeeds("totient verify -k alice.pem data"));
}

// On the slow disk, each has looked at the file before either has replaced it.
TEST_F(Replacing, OfTwoAtOnceOnlyOneClaimsSuccess) {
  const auto winners = [&](const std::string& command) {
    return output_of("for who in one two; do { " + on_disk("slow") + command +
                     " && echo $who || true; } & done; wait");
  };
  write("one", "first words\n");
  write("two", "other words\n");
  const std::string locker = winners("totient key passphrase --new-passphrase-file $who alice.pem");
  ASSERT_EQ(locker.size(), 4U) << locker;
  EXPECT_TRUE(succeeds("totient key check alice.pem --passphrase-file " + locker));

  write("out", "");
  const std::string writer = winners("totient encrypt -r bob.pem -o out $who");
  ASSERT_EQ(writer.size(), 4U) << writer;
  EXPECT_TRUE(succeeds("totient decrypt -k bob.pem out | cmp - " + writer));
}

TEST_F(Replacing, ASecretThatIsRedirectedNarrowsItsFile) {
  for (const std::string& command :
       {decrypt_, derive_, std::string("totient key convert alice.pem"),
        std::string("totient keygen dh --group ffdhe2048 -o -"), derive_ + " -o /dev/stdout"}) {
    ASSERT_TRUE(succeeds("rm -f out; umask 0; " + command + " > out; test -s out"));
    EXPECT_EQ(mode("out"), perms{0600}) << command;
  }
  ASSERT_TRUE(succeeds("rm out; totient key public alice.pem > out"));
  EXPECT_EQ(mode("out"), perms{0644});
}

TEST_F(Replacing, ASecretIsNotWrittenToAFileThatCannotBeNarrowed) {
  write("out", "");
  EXPECT_TRUE(fails(on_disk("nochmod") + derive_ + " > out", "its mode cannot be changed"));
  EXPECT_TRUE(succeeds("chmod 600 out; " + on_disk("nochmod") + derive_ + " > out; test -s out"));
}

TEST_F(Replacing, AnEndingOfAnotherFormatIsRefusedUnlessTheFormatIsNamed) {
  const std::vector<std::tuple<std::string, std::string, std::string>> cases{
      {"encrypt -r bob.pem data", "p7m P7M cms gpg p12", "--format age"},
      {"encrypt --secret secret data", "age p7s", "--format cms"},
      {"sign -k alice.pem data", "p7s p7m", "--format plain"},
      {"key convert alice.pem", "p12 pfx ppk jks jwk xml der crt", "--format pkcs8"},
      {"key public alice.pem", "jwks json cer der", "--format spki"}};
  ASSERT_TRUE(succeeds(derive_ + " -o secret"));
  for (const auto& [command, endings, format] : cases) {
    std::istringstream words(endings);
    for (std::string ending; words >> ending;) {
      const std::string line = "totient " + (command + " -o out.").append(ending);
      EXPECT_TRUE(fails(line, "out." + ending + " is a name for ", wrong_usage));
      EXPECT_TRUE(succeeds((line + ' ').append(format).append("; rm out.*")));
    }
  }
  for (const std::string command :
       {"keygen -o out.pfx", "cert request -k alice.pem --subject CN=a.test -o out.crt",
        "cert self-sign -k alice.pem --subject CN=a.test --der -o out.p12",
        "cert extract -o out.p7b alice.crt", "rsa encrypt -k bob.pem -o out.p7m pass"}) {
    EXPECT_TRUE(fails("totient " + command, " is a name for ", wrong_usage));
  }
  EXPECT_TRUE(succeeds(R"(
    totient key public --der -o alice.der alice.pem
    totient encrypt --secret secret -o data.p7m data
    totient encrypt -r bob.pem -o settings.json data
    totient encrypt -r bob.pem -o store.p12.age data
    totient decrypt -k bob.pem -o store.p12 store.p12.age)"));
}

TEST_F(Replacing, APrivateKeyGetsNoPublicName) {
  for (const std::string command : {"keygen -o id.pub", "key convert -o new.pub.pem alice.pem",
                                    "key convert --format ssh -o ID.PUB alice.pem"}) {
    EXPECT_TRUE(fails("totient " + command, "is a name for a public key", wrong_usage));
  }
  EXPECT_TRUE(succeeds("totient key convert --format ssh -o id.pub alice.pub.pem"));
}

}  // namespace
}  // namespace totient::test

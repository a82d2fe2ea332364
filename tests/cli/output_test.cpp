// Where output may go, and who may read it.
#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <cstdlib>

#include "cli/cli_test.hpp"

namespace totient::test {
namespace {

using std::filesystem::perms;

class Output : public CliTest {
 protected:
  void SetUp() override {
    CliTest::SetUp();
    ASSERT_TRUE(succeeds(R"(
      totient encrypt -r alice.pub.pem -o data.age data
      totient rsa encrypt -k alice.pub.pem -o block <<< hello
      for who in dh peer; do totient keygen dh --group ffdhe2048 -o $who.pem; done)"));
  }

  const std::string decrypt_ = "totient decrypt -k alice.pem data.age";
  const std::vector<std::string> secret_commands_{
      decrypt_, "totient rsa decrypt -k alice.pem block",
      "totient dh derive -k dh.pem --peer peer.pub.pem"};
  const std::vector<std::string> public_commands_{"totient encrypt -r alice.pem data",
                                                  "totient rsa encrypt -k alice.pem",
                                                  "totient key public alice.pem"};
};

TEST_F(Output, SecretsGetMode0600WhateverWasThere) {
  for (const std::string& command : secret_commands_) {
    ASSERT_TRUE(succeeds("umask 0; echo old > out; chmod 666 out; " + command + " -fo out"));
    EXPECT_EQ(mode("out"), perms{0600}) << command;
  }
}

TEST_F(Output, OtherFilesFollowTheUmaskOrKeepTheirMode) {
  for (const std::string& command : public_commands_) {
    ASSERT_TRUE(succeeds("rm -f out; umask 027; " + command + " -o out"));
    EXPECT_EQ(mode("out"), perms{0640}) << command;
    ASSERT_TRUE(succeeds("chmod 660 out; " + command + " --force -o out"));
    EXPECT_EQ(mode("out"), perms{0660}) << command;
  }
}

TEST_F(Output, AReplacedFileKeepsItsOwnersOrIsNarrowed) {
  if (geteuid() != 0) GTEST_SKIP() << "only root can give a file away";
  const auto after = [&](const std::string& before, const std::string& command) {
    return output_of("rm -f out; echo old > out; chown 1234:5678 out; chmod " + before + " out\n" +
                     command + " -fo out; stat -c '%u:%g %a' out");
  };
  const std::string& command = public_commands_[0];
  const std::string ours = output_of("echo -n 0:$(id -g)");
  for (const char* disk : {"usual", "basic", "nolink"})
    EXPECT_EQ(after("640", on_disk(disk) + command), "1234:5678 640\n");
  EXPECT_EQ(after("640", on_disk("nochown") + command), ours + " 600\n");
  EXPECT_EQ(after("604", on_disk("nochown") + command), ours + " 600\n");
  EXPECT_EQ(after("664", on_disk("nochown") + command), ours + " 644\n");
  EXPECT_EQ(after("640", decrypt_), ours + " 600\n")
      << "whoever left a file there must not get a secret";
}

TEST_F(Output, AReplacedFileKeepsItsAclAndGainsNone) {
  require_program("setfacl");
  if (!succeeds("echo old | tee with > without; chmod 600 with; setfacl -m u:1234:r with"))
    GTEST_SKIP() << "the file system has no ACLs";
  EXPECT_TRUE(succeeds(R"(
    setfacl -d -m u:4321:rw .
    for file in with without; do
      before=$(getfacl $file); totient key public -fo $file alice.pem; [[ $(getfacl $file) == "$before" ]]
    done)"));
}

TEST_F(Output, AnInputIsNeverTheOutput) {
  ASSERT_TRUE(succeeds("ln data.age hard; ln -s data.age soft"));
  for (const std::string target :
       {"-o data.age", "-o ./data.age", "-o hard", "-o soft", "-o alice.pem", ">> data.age"}) {
    EXPECT_TRUE(fails(decrypt_ + " --force " + target, "both an input and the output"));
  }
  EXPECT_TRUE(fails("totient encrypt -r bob.pem -o data < data", "both an input and the output"));
}

TEST_F(Output, LinksAreFollowed) {
  EXPECT_TRUE(succeeds("mkdir far; echo old > far/old; ln -s old far/link; ln -s far/link link\n" +
                       decrypt_ + " -fo link; test -L link -a -L far/link; cmp data far/old"));
  EXPECT_TRUE(succeeds("ln -s far/new dangling; " + decrypt_ + " -o dangling; cmp data far/new"));
  ASSERT_TRUE(succeeds("ln -s loop loop"));
  EXPECT_TRUE(fails(decrypt_ + " -o loop", "cannot write loop: Too many levels"));
}

TEST_F(Output, PipesAndDevicesAreWrittenInPlace) {
  EXPECT_TRUE(succeeds("mkfifo pipe; " + decrypt_ + " -o pipe & cmp pipe data; test -p pipe"));
  EXPECT_TRUE(succeeds(decrypt_ + " -o >(cat > copy); wait $!; cmp copy data"));
  EXPECT_EQ(output_of("echo first; " + decrypt_ + " -o /dev/stdout; echo last"),
            "first\n" + read("data") + "last\n");
}

TEST_F(Output, ABadPathIsNamed) {
  ASSERT_TRUE(succeeds("mkdir folder"));
  EXPECT_TRUE(fails(decrypt_ + " -o folder", "cannot write folder: Is a directory"));
  EXPECT_TRUE(fails(decrypt_ + " -o absent/out", "cannot create absent/out: No such file"));
  EXPECT_TRUE(fails(decrypt_ + " -o absent/", "absent/: No such file"));
  EXPECT_TRUE(succeeds(decrypt_ + " -o " + std::string(255, 'x')));
}

TEST_F(Output, AClosedStreamIsAnErrorAndNeverAFile) {
  EXPECT_TRUE(fails(decrypt_ + " >&-", "cannot write standard output"));
  EXPECT_TRUE(fails("totient encrypt -r bob.pem -o out <&-", "cannot read standard input"));
  EXPECT_TRUE(succeeds("totient keygen dh -o new.pem >&- 2>&-; totient key check new.pem"));
}

class Terminal : public Output {
 public:
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

 protected:
  Terminal() = default;
  ~Terminal() override { close(screen_); }

  void SetUp() override {
    Output::SetUp();
    std::array<char, 64> name{};
    ASSERT_EQ(unlockpt(screen_), 0);
    ASSERT_EQ(ptsname_r(screen_, name.data(), name.size()), 0);
    set("TERMINAL", name.data());
  }

  // Ends when nothing is left, because every writer has closed the terminal.
  [[nodiscard]] std::string shown() const {
    std::string text;
    for (char c = 0; ::read(screen_, &c, 1) == 1;) text += c;
    return text;
  }

  void type(std::string_view text) const {
    ASSERT_EQ(::write(screen_, text.data(), text.size()), static_cast<ssize_t>(text.size()));
  }

 private:
  int screen_ = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
};

TEST_F(Terminal, GetsNoBinary) {
  for (const std::string command :
       {"encrypt -r bob.pem data", "decrypt -k alice.pem data.age", "rsa encrypt -k bob.pem",
        "key public --der bob.pem", "dh derive -k dh.pem --peer peer.pub.pem"}) {
    EXPECT_TRUE(fails("totient " + command + " > $TERMINAL", "is a terminal\nhint: name a file"));
    EXPECT_TRUE(fails("totient " + command + " -o $TERMINAL", "is a terminal"));
  }
  EXPECT_TRUE(fails(R"(printf 'a\e[2J' | totient encrypt -r bob.pem |
                       totient decrypt -k bob.pem > $TERMINAL)",
                    "is a terminal"));
  EXPECT_EQ(shown(), "");
}

TEST_F(Terminal, CalcGoesOnAfterABadLineAndRefusesOneThatWasCut) {
  ASSERT_TRUE(succeeds("stty -echo < $TERMINAL"));
  type(std::string(4200, '1') + "\n1/0\n@absent\n6*7\n\x04");
  const Outcome outcome = run("totient calc < $TERMINAL");
  EXPECT_EQ(outcome.out, "42\n");
  EXPECT_TRUE(contains(outcome.err, "the terminal has cut this line"));
  EXPECT_TRUE(contains(outcome.err, "division by zero"));
}

// The pipe holds only 64 KiB, so by the time `cat` ends, the command has long been reading.
TEST_F(Terminal, GetsNoArmorUntilTheTypingHasEnded) {
  require_program("script");
  set("TYPING",
      "{ cat data data data; echo typed > /dev/tty; } | totient encrypt -qar bob.pem --format "
      "$FORMAT");
  for (const std::string format : {"age", "cms"}) {
    const std::string screen =
        output_of("FORMAT=" + format + R"( SHELL=/bin/bash script -qec "$TYPING" /dev/null)");
    ASSERT_TRUE(screen.starts_with("typed\r\n-----BEGIN ")) << screen.substr(0, 80);
    write("screen", screen.substr(7));
    EXPECT_TRUE(succeeds("totient decrypt -k bob.pem screen | cmp - <(cat data data data)"));
  }
}

TEST_F(Terminal, GetsText) {
  EXPECT_TRUE(succeeds(R"(echo 'grüße, φ(n)' | totient encrypt -r bob.pem |
                          totient decrypt -k bob.pem > $TERMINAL)"));
  EXPECT_EQ(shown(), "grüße, φ(n)\r\n");
  EXPECT_TRUE(succeeds("totient encrypt --armor -r bob.pem > $TERMINAL"));
  EXPECT_TRUE(shown().starts_with("-----BEGIN AGE"));
}

}  // namespace
}  // namespace totient::test

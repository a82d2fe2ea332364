// A full disk or a signal leaves the old file as it was, and no other.
#include <csignal>

#include "cli/cli_test.hpp"

namespace totient::test {
namespace {

// The parameter is the kind of file system: see faulty_disk.cpp.
class Interruption : public CliTest, public testing::WithParamInterface<std::string> {
 protected:
  void SetUp() override {
    CliTest::SetUp();
    ASSERT_TRUE(succeeds(R"(
      totient encrypt -r alice.pub.pem -o data.age data
      echo old > out
      mkfifo pipe)"));
  }

  static std::string totient_with(const std::string& fault = {}) {
    return on_disk(GetParam() + ' ' + fault) + "totient ";
  }

  // Runs `meanwhile` when the command has written its first chunk and waits for the end of its
  // input. The pipe holds only 64 KiB, so by the time `cat` ends, it has read that far.
  static std::string during_encryption(const std::string& meanwhile,
                                       const std::string& output = "-fo out") {
    return "set -m\n" + totient_with() + "encrypt -r alice.pub.pem " + output + " pipe &\n" +
           "exec 3> pipe; cat data data >&3\n" + meanwhile + "\nexec 3>&-; wait $!";
  }
};

INSTANTIATE_TEST_SUITE_P(, Interruption, testing::Values("usual", "basic", "nolink"),
                         [](const auto& file_system) { return file_system.param; });

TEST_P(Interruption, NoneMeansAWholeFileAndNoOther) {
  auto expected = names();
  expected.insert("new");
  for (const std::string target : {"out", "new"}) {
    ASSERT_TRUE(succeeds(totient_with() + "decrypt -k alice.pem data.age -fo " + target));
    EXPECT_EQ(read(target), read("data"));
    EXPECT_EQ(mode(target), std::filesystem::perms{0600});
  }
  EXPECT_EQ(names(), expected);
}

TEST_P(Interruption, ByAFullDisk) {
  for (const std::string fault : {"full", "sync"}) {
    for (const std::string command :
         {"encrypt -r alice.pem -fo out data", "decrypt -k alice.pem -o new data.age",
          "rsa encrypt -k alice.pem -fo out", "key public -fo out alice.pem",
          "keygen dh --force -o bob.pem"}) {
      EXPECT_TRUE(fails(totient_with(fault) + command, "No space left on device\nhint: free some"));
    }
  }
  EXPECT_TRUE(fails(totient_with() + "key show alice.pem > /dev/full", "No space left on device"));
}

TEST_P(Interruption, ByALimitOnFileSize) {
  EXPECT_TRUE(fails("ulimit -f 100; " + totient_with() + "decrypt -k alice.pem -fo out data.age",
                    "cannot write out: File too large"));
}

TEST_P(Interruption, ByACutInput) {
  EXPECT_TRUE(
      fails("head -c -1 data.age | " + totient_with() + "decrypt -k alice.pem -fo out", "cut"));
}

TEST_P(Interruption, ByASignal) {
  std::vector signals{SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGUSR1};
  if (GetParam() != "basic") signals.push_back(SIGKILL);
  for (const int signal : signals) {
    // Without `|| exit`, bash takes a child's death by SIGINT as an interrupt of its own.
    const std::string script = during_encryption("kill -" + std::to_string(signal) + " $!");
    EXPECT_TRUE(fails(script + " || exit", "", 128 + signal));
  }
}

TEST_P(Interruption, NotByASignalThatIsIgnored) {
  ASSERT_TRUE(succeeds("trap '' HUP; " + during_encryption("kill -HUP $!")));
  EXPECT_EQ(output_of("totient decrypt -k alice.pem out"), read("data") + read("data"));
}

TEST_P(Interruption, ByAFileThatAppearsInTheWay) {
  auto expected = names();
  expected.insert("new");
  const Outcome outcome = run(during_encryption("cp data new", "-o new"));
  EXPECT_EQ(outcome.status, 1);
  EXPECT_TRUE(contains(outcome.err, "new already exists: it was written meanwhile"));
  EXPECT_EQ(read("new"), read("data"));
  EXPECT_EQ(names(), expected);
}

}  // namespace
}  // namespace totient::test

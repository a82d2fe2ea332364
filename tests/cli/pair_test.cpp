// keygen replaces both halves of a pair, or neither.
#include <csignal>

#include "cli/cli_test.hpp"

namespace totient::test {
namespace {

// The parameter is the kind of file system: see faulty_disk.cpp.
class Pair : public CliTest, public testing::WithParamInterface<std::string> {
 protected:
  static std::string keygen(const std::string& name, const std::string& fault = {}) {
    return on_disk(GetParam() + ' ' + fault) + "totient keygen dh --group ffdhe2048 -qf -o " + name;
  }

  static std::string halves_match(const std::string& name) {
    return "totient key public " + name + ".pem | cmp - " + name + ".pub.pem";
  }

  // Goes through every step that changes the disk, and returns how many there are.
  int try_each_step(const std::string& name, const std::string& fault, int status) {
    for (int step = 1; step < 20; ++step) {
      SCOPED_TRACE(testing::Message() << name << ' ' << fault << step);
      const std::string state = "cat " + name + ".p* 2> /dev/null || :";
      const std::string before = output_of(state);
      // The pipe stays open until whatever cleans up after the command has done so.
      const Outcome outcome = run(keygen(name + ".pem", fault + std::to_string(step)) + " | cat");
      EXPECT_EQ(output_of("find . -name '.totient-*'"), "");
      if (output_of(state) == before) {
        EXPECT_EQ(outcome.status, status);
        continue;
      }
      EXPECT_TRUE(succeeds(halves_match(name)));
      EXPECT_EQ(mode(name + ".pem"), std::filesystem::perms{0600});
      if (name == "new") {
        EXPECT_TRUE(succeeds("rm new.pem new.pub.pem"));
      }
      if (!outcome.err.empty() && outcome.status == 0) ADD_FAILURE() << outcome.err;
      if (outcome.status == 0 && fault == "die=") return step - 1;
      EXPECT_TRUE(outcome.status == 0 || fault == "die=") << "it failed, but the pair changed";
    }
    return 0;
  }
};

INSTANTIATE_TEST_SUITE_P(, Pair, testing::Values("usual", "basic", "nolink"),
                         [](const auto& file_system) { return file_system.param; });

TEST_P(Pair, SurvivesAFailureAtAnyStep) {
  for (const std::string name : {"alice", "new"}) try_each_step(name, "fail=", 1);
}

TEST_P(Pair, SurvivesSigkillAtAnyStep) {
  for (const std::string name : {"alice", "new"})
    EXPECT_GE(try_each_step(name, "die=", 128 + SIGKILL), 4);
}

TEST_P(Pair, NoSecretStaysUnderAHiddenName) {
  for (const std::string step : {"1", "2", "3"}) {
    const Outcome outcome = run(on_disk(GetParam() + " die=" + step) +
                                "totient key convert -f -o bob.pem alice.pem | cat");
    EXPECT_EQ(outcome.status, 128 + SIGKILL);
    EXPECT_EQ(output_of("find . -name '.totient-*'"), "") << step;
  }
}

TEST_P(Pair, NeedsNoLockOnItsFolderAndOutlivesACrashedOne) {
  EXPECT_TRUE(succeeds(": > .totient-lock-alice.pub.pem; flock . env " + keygen("alice.pem") +
                       '\n' + halves_match("alice")));
  EXPECT_EQ(output_of("find . -name '.totient-*'"), "");
}

// The one that is slow stops after each step, so that the other would pass it between two.
TEST_P(Pair, IsNotMixedByTwoAtOnce) {
  const std::string pair = keygen("$NAME.pem", "slow") + R"sh( &
    until [[ $(cat $NAME.p* 2>&1) != "$before" || $SECONDS -gt 20 ]]; do sleep 0.005; done
    )sh" + keygen("$NAME.pem") +
                           "; wait $!\n";
  const std::string script = "before=$(cat $NAME.p* 2>&1 || :)\n" + pair + halves_match("$NAME");
  for (const char* name : {"alice", "new"}) {
    set("NAME", name);
    EXPECT_TRUE(succeeds(script));
  }
}

}  // namespace
}  // namespace totient::test

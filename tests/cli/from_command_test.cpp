// encrypt --from-command gives a whole file only if the program succeeds.
#include <csignal>

#include "cli/cli_test.hpp"

namespace totient::test {
namespace {

class FromCommand : public CliTest {
 protected:
  FromCommand() { set("BACKUP", "totient encrypt -r alice.pub.pem --from-command"); }
};

TEST_F(FromCommand, TheProgramGetsItsWordsOurInputAndOurErrors) {
  EXPECT_EQ(output_of("$BACKUP -- printf '<%s>' -o '' '$HOME *' -- --help --output= |"
                      "totient decrypt -k alice.pem"),
            "<-o><><$HOME *><--><--help><--output=>");
  EXPECT_EQ(output_of(R"sh(
    $BACKUP -o out -- sh -c 'cat; echo note >&2' < data 2>&1
    totient decrypt -k alice.pem out | cmp - data)sh"),
            "note\n");
}

TEST_F(FromCommand, AFailureLeavesTheOldBackup) {
  write("out", "old");
  for (const auto& [program, cause] : std::vector<std::pair<std::string, std::string>>{
           {"tar -cf - data missing", "tar exited with status 2"},
           {"sh -c 'cat data; kill -9 $$'", "sh was ended by signal 9"},
           {"sh -c 'cat data; exec >&-; sleep 0.1; exit 3'", "sh exited with status 3"},
           {"'cat data'", is_emulated ? "status 127" : "there is no shell"},
           {"./missing", is_emulated ? "status 127" : "cannot run ./missing"}})
    EXPECT_TRUE(fails("trap '' CHLD; $BACKUP -fo out -- " + program, cause));
  EXPECT_TRUE(fails("$BACKUP -o out -- touch started", "already exists"));
}

TEST_F(FromCommand, AFailureLeavesAStreamThatDoesNotAuthenticate) {
  EXPECT_TRUE(succeeds(R"sh(
    for form in 'age' 'age -a' 'cms' 'cms -a'; do
      for size in 0 5 65536 262144 300000; do
        $BACKUP --format $form -- sh -c "head -c $size /dev/zero; exit 1" > stream && exit 1
        totient decrypt -k alice.pem --check stream && exit 1
      done
      $BACKUP --format $form -- head -c 262144 /dev/zero | totient decrypt -k alice.pem --check
    done)sh"));
}

// The program holds the last pipe open for as long as it lives.
TEST_F(FromCommand, TheProgramEndsWhenWeDo) {
  EXPECT_TRUE(
      fails("$BACKUP -o out -- sh -c 'kill $PPID; exec sleep 1000' 2>&1 | cat", "", 128 + SIGTERM));
  EXPECT_TRUE(fails(on_disk("full") + "$BACKUP -o out -- sleep 1000 2>&1 | cat", ""));
}

TEST_F(FromCommand, NeedsItsDashes) {
  EXPECT_TRUE(fails("$BACKUP -o out ls -a", "put -- before the program", wrong_usage));
  EXPECT_TRUE(fails("$BACKUP -o out ls -f -- data", "put -- before the program", wrong_usage));
  EXPECT_TRUE(fails("$BACKUP -o out --", "needs a program", wrong_usage));
  EXPECT_TRUE(fails("$BACKUP --each -- ls", "only one of", wrong_usage));
}

}  // namespace
}  // namespace totient::test

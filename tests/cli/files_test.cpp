// encrypt and decrypt.
#include <csignal>

#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"
#include "support/records.hpp"
#include "totient/crypto/age.hpp"

namespace totient::test {
namespace {

class Files : public CliTest {
 protected:
  void SetUp() override {
    CliTest::SetUp();
    ASSERT_TRUE(succeeds("totient encrypt -r alice.pub.pem -o data.age data; echo old > out"));
  }
};

TEST_F(Files, RoundTripThroughFilesAndPipes) {
  ASSERT_TRUE(succeeds("totient decrypt -k alice.pem -fo out data.age"));
  EXPECT_EQ(read("out"), read("data"));
  EXPECT_EQ(output_of("totient encrypt -ar bob.pub.pem < data | totient decrypt -k bob.pem -"),
            read("data"));
}

TEST_F(Files, AnyRecipientOpensTheFileAndAnyKeyMayBeOffered) {
  ASSERT_TRUE(succeeds("totient encrypt -r alice.pub.pem -r bob.pub.pem -o both.age data"));
  EXPECT_EQ(output_of("totient decrypt -k alice.pem both.age"), read("data"));
  EXPECT_EQ(output_of("totient decrypt -k bob.pem both.age"), read("data"));
  EXPECT_EQ(output_of("totient decrypt -k bob.pem -k alice.pem data.age"), read("data"));
}

TEST_F(Files, AFolderIsRefusedBeforeAnyOutput) {
  EXPECT_TRUE(fails("totient encrypt -r alice.pub.pem .", "cannot read .: Is a directory"));
  EXPECT_EQ(run("totient encrypt -r alice.pub.pem .").out, "");
}

TEST_F(Files, RecipientsHaveALimit) {
  const std::string most = "totient encrypt $(printf -- '-r alice.pub.pem %.0s' {1..1023}) data ";
  EXPECT_EQ(output_of(most + "-r bob.pub.pem | totient decrypt -k bob.pem"), read("data"));
  EXPECT_TRUE(fails(most + "-r bob.pub.pem -r bob.pub.pem -fo out", "limit of 1024 recipients"));
}

TEST_F(Files, AWrongKeyIsToldFromAWrongKindOfKey) {
  ASSERT_TRUE(succeeds("totient keygen dh -o dh.pem"));
  const std::string tag = crypto::age::recipient_tag(own_rsa_key(2048).public_key());
  const std::string decrypt = "totient decrypt -fo out ";
  EXPECT_TRUE(fails(decrypt + "-k bob.pem data.age",
                    "totient: data.age was not encrypted to bob.pem\n"
                    "hint: it names one recipient, with tag " +
                        tag));
  EXPECT_TRUE(fails(decrypt + "-k alice.pub.pem data.age", "alice.pub.pem: this is a public key"));
  EXPECT_TRUE(fails(decrypt + "-k dh.pem data.age", "dh.pem: this is a DH key"));
  EXPECT_TRUE(fails(decrypt + "-k data.age alice.pem", "may have changed places"));
  EXPECT_TRUE(fails(decrypt + "-k alice.pem data", "data: this is not an age file"));
}

TEST_F(Files, ACutFileLeavesTheOldOutput) {
  const std::string whole = read("data.age");
  const std::size_t last_chunk = 150'000 % 65536 + 16;
  for (const std::size_t size :
       {std::size_t{10}, std::size_t{200}, whole.size() - last_chunk, whole.size() - 1}) {
    write("cut.age", whole.substr(0, size));
    EXPECT_TRUE(fails("totient decrypt -k alice.pem -fo out cut.age", "cut short")) << size;
  }
}

// The reader of the output holds the command back until the file has been cut.
TEST_F(Files, AFileThatIsCutWhileItIsReadIsAnError) {
  for (const std::string options : {"--threads 1", "--threads 2", "--format cms"}) {
    write("large", sample_data(16 << 20));
    const Outcome outcome = run("totient encrypt -r alice.pem large " + options +
                                " | { head -c 1; truncate -s 12M large; cat; } > sealed");
    EXPECT_EQ(outcome.status, 1) << options;
    EXPECT_TRUE(contains(outcome.err, "its size changed while it was read"));
    EXPECT_TRUE(fails("totient decrypt -k alice.pem -fo out sealed", "cut short"));
  }
}

TEST_F(Files, OtherEncryptedFilesAndKeysAreNamed) {
  const std::string decrypt = " | totient decrypt -k alice.pem";
  EXPECT_TRUE(fails("echo Salted__12345678" + decrypt, "a file of `openssl enc`"));
  EXPECT_TRUE(fails("echo -----BEGIN PGP MESSAGE-----" + decrypt, "a PGP message"));
  EXPECT_TRUE(fails("cat bob.pem" + decrypt, "this is a key"));
}

TEST_F(Files, AChangedChunkIsNeverReleased) {
  std::string changed = read("data.age");
  changed[100'000] ^= 1;
  write("changed.age", changed);
  EXPECT_TRUE(fails("totient decrypt -k alice.pem -fo out changed.age", "the file was changed"));

  const Outcome piped = run("totient decrypt -k alice.pem changed.age");
  EXPECT_EQ(piped.status, 1);
  EXPECT_EQ(piped.out, read("data").substr(0, 65536));
}

TEST_F(Files, ALargeOneOnAllCores) {
  write("large", sample_data(20'000'000));
  ASSERT_TRUE(
      succeeds("totient encrypt -r alice.pem -o large.age large\n"
               "totient decrypt -k alice.pem large.age | cmp - large\n"
               "totient decrypt --threads 1 -k alice.pem large.age | cmp - large\n"
               "head -c 9000000 large.age > cut.age"));
  EXPECT_TRUE(fails("totient decrypt -k alice.pem -fo out cut.age", "cut short"));
  for (int attempt = 0; attempt < 8; ++attempt) {
    const Outcome closed = run("totient decrypt -k alice.pem large.age | head -c " +
                               std::to_string(attempt << 19) + " > /dev/null");
    EXPECT_EQ(closed.status, 128 + SIGPIPE);
    EXPECT_EQ(closed.err, "");
  }
}

// The reader of the output holds the command back, until it is time to show something.
TEST_F(Files, ProgressIsShownOnlyOnATerminal) {
  require_program("script");
  write("large", sample_data(8 << 20));
  set("SLOW", "totient encrypt $QUIET -r alice.pem large | { sleep 1; cat > /dev/null; }");
  const std::string on_terminal = R"(SHELL=/bin/bash script -qec "$SLOW" /dev/null < /dev/null)";
  const std::string screen = output_of(on_terminal);
  EXPECT_TRUE(contains(screen, "iB of 8.0 MiB, "));
  EXPECT_TRUE(contains(screen, " left"));
  EXPECT_TRUE(screen.ends_with("\r\x1b[K")) << "it is erased";
  EXPECT_EQ(output_of("QUIET=-q " + on_terminal), "");
  EXPECT_EQ(output_of("bash -c \"$SLOW\" 2>&1"), "");
}

// Each job is far too long to finish, and is ended once it has shown something.
TEST_F(Files, EveryLongJobShowsProgress) {
  require_program("script");
  ASSERT_TRUE(succeeds("totient sign -k alice.pem --each data"));
  for (const auto& [job, words] : std::map<std::string, std::string>{
           {"keygen --bits 16384 --kernel zot -o new.pem", "searching for two primes of 8192 bits"},
           {"key audit --kernel zot --self-check=tree alice.pem bob.pem", "testing [0-9]* keys: "},
           {"dh params --generate 8192", "candidates in"},
           {"sign -k alice.pem -o sig /dev/zero", "iB/s"},
           {"verify -k alice.pem -s data.sig /dev/zero", "iB/s"}}) {
    set("JOB", job);
    set("WORDS", words);
    EXPECT_TRUE(succeeds(R"sh(
      : > ../screen
      { until grep -q "$WORDS" ../screen || (( SECONDS > 60 )); do sleep 0.05; done; printf '\3'; } |
        SHELL=/bin/bash script -qfc "exec totient $JOB" /dev/null > ../screen || true
      grep "$WORDS" ../screen)sh"))
        << job;
  }
}

TEST_F(Files, ArmorSurvivesWindows) {
  const std::string armored = output_of("totient encrypt --armor -r alice.pub.pem data");
  write("saved.age", "\xff\xfe" + as_utf16(with_crlf(armored)));
  EXPECT_EQ(output_of("totient decrypt -k alice.pem saved.age"), read("data"));
}

}  // namespace
}  // namespace totient::test

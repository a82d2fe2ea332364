// keygen, and key show, check and public.
#include <nlohmann/json.hpp>

#include "cli/cli_test.hpp"
#include "support/as_saved.hpp"

namespace totient::test {
namespace {

using std::filesystem::perms;

class Keys : public CliTest {
 protected:
  [[nodiscard]] nlohmann::json facts(const std::string& file) const {
    return nlohmann::json::parse(output_of("totient key show --json " + file));
  }
};

TEST_F(Keys, KeygenWritesAPrivateFileAndAPublicOne) {
  ASSERT_TRUE(succeeds("totient keygen -o new.pem"));
  EXPECT_EQ(mode("new.pem"), perms{0600});
  EXPECT_EQ(mode("new.pub.pem"), perms{0644});
  EXPECT_EQ(output_of("totient key check new.pem"), "new.pem: valid 3072-bit RSA private key\n");
  EXPECT_EQ(output_of("totient key public new.pem"), read("new.pub.pem"));
  EXPECT_EQ(facts("new.pem")["exponent"], "65537");
}

TEST_F(Keys, KeygenTakesATypeAndASize) {
  ASSERT_TRUE(succeeds(R"(
    totient keygen rsa --bits 02051 -o odd
    totient keygen dh -o usual.pem
    totient keygen dh --group modp_2048 -o modp.pem)"));
  EXPECT_EQ(facts("odd.pub.pem")["bits"], 2051);
  EXPECT_EQ(facts("usual.pem")["group"], "ffdhe3072");
  EXPECT_EQ(facts("modp.pub.pem")["group"], "modp_2048");
}

TEST_F(Keys, KeygenToAStreamWritesNoFile) {
  const auto before = names();
  EXPECT_EQ(output_of("totient keygen dh -o - | totient key check -"),
            "-: valid 3072-bit DH private key\n");
  EXPECT_EQ(names(), before);
}

TEST_F(Keys, KeygenNamesTheSizeLimits) {
  EXPECT_TRUE(fails("totient keygen --bits 2047 -o new.pem", "--allow-weak"));
  EXPECT_TRUE(fails("totient keygen --bits 511 --allow-weak -o new.pem", "512"));
  EXPECT_TRUE(fails("totient keygen --bits 16385 -o new.pem", "16384"));
  EXPECT_TRUE(
      contains(output_of("totient keygen --bits 512 --allow-weak -o new.pem 2>&1"), "weak"));
}

TEST_F(Keys, KeygenKeepsEitherHalfOfAPairUnlessForced) {
  EXPECT_TRUE(fails("totient keygen dh -o alice.pem", "alice.pem already exists"));
  EXPECT_TRUE(fails("totient keygen dh -o data", "data already exists"));
  ASSERT_TRUE(succeeds("rm bob.pem"));
  EXPECT_TRUE(fails("totient keygen dh -o bob.pem", "bob.pub.pem already exists"));

  ASSERT_TRUE(succeeds("totient keygen dh --force -o alice.pem"));
  EXPECT_EQ(facts("alice.pem")["type"], "dh");
  EXPECT_EQ(facts("alice.pem")["fingerprint"], facts("alice.pub.pem")["fingerprint"]);
  EXPECT_EQ(mode("alice.pem"), perms{0600});
}

TEST_F(Keys, KeygenNeverPutsBothHalvesInOneFile) {
  ASSERT_TRUE(succeeds("ln -s new.pem new.pub.pem"));
  EXPECT_TRUE(fails("totient keygen dh --force -o new.pem", "are one file"));
}

TEST_F(Keys, ShowPrintsFactsAndNoSecret) {
  nlohmann::json alice = facts("alice.pem");
  EXPECT_EQ(alice["type"], "rsa");
  EXPECT_EQ(alice["bits"], 2048);
  EXPECT_EQ(alice["private"], true);
  EXPECT_EQ(alice["fingerprint"],
            output_of("totient key public --der alice.pem | sha256sum").substr(0, 64));
  EXPECT_EQ(alice["protection"], "none");
  EXPECT_EQ(alice["primes"], 2);
  alice["private"] = false;
  alice.erase("protection");
  alice.erase("primes");
  EXPECT_EQ(alice, facts("alice.pub.pem"));
  EXPECT_EQ(
      replaced(output_of("totient key show alice.pem"), " yes\n", " no\n"),
      output_of("totient key show alice.pub.pem") + "primes:          2\nprotection:      none\n");
}

TEST_F(Keys, ACommentIsEscaped) {
  write("line",
        replaced(output_of("totient key public --format ssh alice.pem"), "\n", " a\x1b[2J\xc0\n"));
  EXPECT_EQ(facts("line")["comment"], "a\x1b[2J\ufffd");
  EXPECT_TRUE(contains(output_of("totient key show line"), R"(a\x1b[2J\xc0)"));
}

TEST_F(Keys, EveryPrivateFormatIsReadBack) {
  for (const std::string format : {"pkcs8 --der", "pkcs1", "pkcs1 --der", "ssh", "jwk"}) {
    ASSERT_TRUE(succeeds("totient key convert alice.pem -f -o converted --format " + format));
    EXPECT_EQ(mode("converted"), perms{0600});
    EXPECT_EQ(output_of("totient key convert converted"), read("alice.pem")) << format;
  }
  EXPECT_EQ(output_of("totient key convert alice.pub.pem"), read("alice.pub.pem"));
}

TEST_F(Keys, AFiatShamirKeyIsShownCheckedAndExported) {
  ASSERT_TRUE(succeeds("totient keygen fs --bits 2048 -o carol.pem"));
  EXPECT_EQ(mode("carol.pem"), perms{0600});
  EXPECT_EQ(facts("carol.pem")["type"], "fs");
  EXPECT_EQ(facts("carol.pem")["fingerprint"], facts("carol.pub.pem")["fingerprint"]);
  EXPECT_EQ(output_of("totient key check carol.pem"),
            "carol.pem: valid 2048-bit Fiat-Shamir private key\n");
  EXPECT_EQ(output_of("totient key public carol.pem"), read("carol.pub.pem"));
  EXPECT_TRUE(fails("totient encrypt -r carol.pem data", "this is a Fiat-Shamir key, but an RSA"));
}

TEST_F(Keys, AFileOfKeysNamesEveryRecipientAndWhatItSkips) {
  const Outcome outcome = run(R"(
    totient keygen dh -q -o dh.pem
    cat alice.pub.pem dh.pub.pem bob.pub.pem > all
    totient encrypt -r all -o sealed data)");
  EXPECT_TRUE(contains(outcome.err, "all names 2 recipients"));
  EXPECT_TRUE(contains(outcome.err, "all: skipped line 10: a DH key"));
  EXPECT_EQ(output_of("totient decrypt -k alice.pem sealed"), read("data"));
  EXPECT_EQ(output_of("cat dh.pem bob.pem | totient decrypt -k - sealed"), read("data"));
  EXPECT_EQ(output_of("totient key show --json all | wc -l; totient key check all | wc -l"),
            "3\n3\n");
}

TEST_F(Keys, EveryPublicFormatIsReadBack) {
  for (const std::string format : {"spki", "spki --der", "pkcs1", "pkcs1 --der", "ssh", "jwk"}) {
    EXPECT_EQ(
        output_of("totient key public alice.pem --format " + format + " | totient key public -"),
        read("alice.pub.pem"))
        << format;
  }
}

TEST_F(Keys, AKeyAsWindowsSavesItIsTheSameKey) {
  write("saved.pem", "\xff\xfe" + as_utf16(with_crlf(read("alice.pem"))));
  EXPECT_EQ(facts("saved.pem"), facts("alice.pem"));
}

TEST_F(Keys, WeakKeysOpenFilesWithAWarningAndDoNothingElse) {
  write_rsa_key("old", 1024);
  EXPECT_TRUE(fails("totient encrypt -r old.pub.pem -o sealed data", "--allow-weak"));
  EXPECT_TRUE(fails("totient rsa encrypt -k old.pub.pem -o sealed", "--allow-weak"));
  ASSERT_TRUE(succeeds("totient encrypt --allow-weak -r old.pub.pem -o sealed data"));

  const Outcome opened = run("totient decrypt -k old.pem sealed");
  EXPECT_EQ(opened.status, 0);
  EXPECT_EQ(opened.out, read("data"));
  EXPECT_TRUE(contains(opened.err, "warning: old.pem is a weak key"));
  EXPECT_EQ(run("totient decrypt --quiet -k old.pem sealed").err, opened.err);
}

TEST_F(Keys, ABadKeyFileIsNamedWithItsFlaw) {
  ASSERT_TRUE(succeeds(": > empty; head -n 9 alice.pem > cut; cat *.pub.pem > two; mkdir folder"));
  EXPECT_TRUE(fails("totient key check absent", "cannot open absent: No such file"));
  EXPECT_TRUE(fails("totient key check folder", "folder: Is a directory"));
  EXPECT_TRUE(fails("totient key check empty", "empty: the key file is empty"));
  EXPECT_TRUE(fails("totient key check data", "data: no key was found"));
  EXPECT_TRUE(fails("totient key check cut", "cut: the key is cut short"));
  EXPECT_TRUE(fails("totient key public two", "two: this file holds more than one key"));
  EXPECT_TRUE(fails("totient key check /dev/zero", "limit of 1 MiB"));
}

}  // namespace
}  // namespace totient::test

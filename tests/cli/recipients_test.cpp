// What the command says about a file of several keys.
#include "cli/cli_test.hpp"
#include "support/key_forms.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

using crypto::Key;
using crypto::KeyFormat;

class Recipients : public CliTest {
 protected:
  static std::string ssh_line(std::size_t bits) {
    return text_form(Key(own_rsa_key(bits).public_key()), KeyFormat::ssh);
  }

  static std::string certificate(std::size_t bits, const CertificateTerms& terms) {
    return certificate_for(Key(own_rsa_key(bits)), terms);
  }
};

TEST_F(Recipients, QuietHidesNobodyWhoIsLeftOut) {
  write("team", ssh_line(2048) + released("ed25519.pub.ssh") + released("age.pub") +
                    "expiry-time=\"20200101\" " + ssh_line(3072));
  for (const std::string command : {"encrypt --format cms -r team data", "rsa encrypt -k team"}) {
    EXPECT_EQ(output_of("totient -q " + command + " -fo out 2>&1"),
              "totient: warning: team: skipped line 2: an Ed25519 key\n"
              "totient: warning: team: skipped line 3: an X25519 key\n"
              "totient: warning: team: skipped line 4: a key that has expired\n");
  }
  EXPECT_TRUE(contains(output_of(R"(totient keygen dh -q -o dh.pem; cat alice.pub.pem dh.pub.pem |
                                    totient encrypt -q -r - -fo out data 2>&1)"),
                       "skipped line 10: a DH key"));
}

TEST_F(Recipients, ACertificateSparesItsLockedKeysPassphrase) {
  write("own.crt", certificate(2048, {"a", "a", false}));
  EXPECT_TRUE(succeeds(R"(
    echo word > word
    totient key convert --new-passphrase-file word alice.pem | cat - own.crt > both
    setsid -w totient encrypt -r both data | totient decrypt -k both --passphrase-file word | cmp - data
    totient sign -k alice.pem data | setsid -w totient verify -k both -s - data)"));
  EXPECT_TRUE(fails("setsid -w totient sign -k both data", "protected by a passphrase"));
}

TEST_F(Recipients, CheckWantsAPrivateKeyToMatchOneOfItsCertificates) {
  write("own.crt", certificate(2048, {"a", "b", false}));
  write("other.crt", certificate(3072, {"b", "b", true}));
  EXPECT_EQ(output_of("cat other.crt alice.pem own.crt | totient key check -"),
            "-: valid 2048-bit RSA private key\n");
  EXPECT_TRUE(succeeds("cat own.crt other.crt bob.pem | totient key check -"));
  EXPECT_TRUE(fails("cat alice.pem other.crt | totient key check -", "does not match"));
  EXPECT_TRUE(fails("cat alice.pem <(head -c 300 own.crt) | totient key check -", "cut short"));
}

TEST_F(Recipients, CheckGoesOnPastABadKeyAndGivesLines) {
  write("list", "# staff\n" + ssh_line(1024) + ssh_line(2048) + ssh_line(4096).substr(0, 99) +
                    '\n' + text_form(numbered_key(1), KeyFormat::ssh) + ssh_line(3072));
  const Outcome outcome = run("totient key check list");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_EQ(outcome.out,
            "list: valid 2048-bit RSA public key (line 3)\n"
            "list: valid 3072-bit RSA public key (line 6)\n");
  for (const char* fault :
       {"list: line 2: an RSA modulus of 1024 bits is weak", "list: line 4: the SSH key is damaged",
        "list: line 5: the RSA modulus has a small factor"}) {
    EXPECT_TRUE(contains(outcome.err, fault));
  }
  EXPECT_TRUE(succeeds("head -n 3 list | totient key check --allow-weak -"));
  EXPECT_TRUE(fails("totient encrypt -r list data", "list: line 2: an RSA modulus of 1024 bits"));
}

}  // namespace
}  // namespace totient::test

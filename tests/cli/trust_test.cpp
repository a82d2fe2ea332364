// With no option, a command trusts no content, key or product that it has not checked.
#include "asn1/der.hpp"
#include "cli/cli_test.hpp"
#include "support/breakable_keys.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

class Trust : public CliTest {
 protected:
  static std::string ssh_line(const BreakableKeys::Numbers& numbers) {
    const crypto::Key key(crypto::rsa::PublicKey(numbers.n, numbers.e));
    return std::string(text_of(key.encode(crypto::KeyFormat::ssh)));
  }

  BreakableKeys breakable{2048};
};

class TrustInCms : public Trust {
 protected:
  // `renewed` is a later certificate for alice's key, and `carol` has a key of the same size.
  void SetUp() override {
    require_program("openssl");
    write("order", "pay 0000100 to the bearer\n");
    ASSERT_TRUE(succeeds(R"(
      totient keygen --bits 2048 -o carol.pem; cp alice.pem renewed.pem
      for who in alice renewed carol; do
        totient cert self-sign -k $who.pem --subject CN=$who.test -o $who.crt
        cat $who.pem $who.crt > $who.both
      done
      for mode in cbc gcm; do
        openssl cms -encrypt -binary -aes-256-$mode -outform DER -in order -out $mode.cms alice.crt
      done)"));
  }
};

TEST_F(TrustInCms, CbcOpensOnlyWhenItIsAllowed) {
  const std::string decrypt = "totient decrypt -k alice.pem cbc.cms";
  for (const std::string options : {"", " -q", " --refuse-cbc", " --allow-cbc --refuse-cbc"}) {
    EXPECT_TRUE(fails(decrypt + options + " -o out", "no integrity check"));
    const Outcome outcome = run(decrypt + options);
    EXPECT_EQ(outcome.out, "");
    EXPECT_TRUE(contains(outcome.err, "--allow-cbc"));
  }
  for (const std::string options : {" --allow-cbc -q", " --refuse-cbc --allow-cbc"}) {
    const Outcome outcome = run(decrypt + options);
    EXPECT_EQ(outcome.out, read("order"));
    EXPECT_TRUE(contains(outcome.err, "warning: cbc.cms uses CBC"));
  }
}

TEST_F(TrustInCms, ACbcFileForAnotherCertificateIsNotTried) {
  const std::string decrypt = "totient decrypt --allow-cbc -k ";
  EXPECT_EQ(output_of(decrypt + "alice.both cbc.cms"), read("order"));
  EXPECT_TRUE(fails(decrypt + "carol.both cbc.cms", "was not encrypted to carol.both"));
  EXPECT_TRUE(fails(decrypt + "renewed.both cbc.cms", "it names another certificate"));
  EXPECT_EQ(output_of("totient key convert renewed.both | " + decrypt + "- cbc.cms"),
            read("order"));
  EXPECT_EQ(output_of("totient decrypt -k renewed.both gcm.cms"), read("order"));
}

TEST_F(TrustInCms, InspectGoesByTheCertificateAndVouchesForNoContent) {
  for (const std::string file : {"cbc.cms", "gcm.cms"}) {
    const std::string text = output_of("totient inspect -k alice.crt -k renewed.crt " + file);
    EXPECT_TRUE(contains(text, "alice.crt is named as a recipient"));
    EXPECT_TRUE(contains(text, "renewed.crt is not a recipient"));
  }
  EXPECT_TRUE(contains(output_of("totient inspect -k renewed.both gcm.cms"), "may be a recipient"));
  ASSERT_TRUE(succeeds("totient encrypt -r alice.pem -o data.age data"));
  for (const std::string file : {"gcm.cms", "data.age"}) {
    EXPECT_TRUE(
        contains(output_of("totient inspect -k alice.pem " + file + " | grep authenticated"),
                 "not checked"));
  }
}

TEST_F(Trust, ABreakableKeyIsNoRecipientAndNoSigner) {
  const std::vector<std::pair<BreakableKeys::Numbers, std::string>> cases{
      {breakable.close(2), "primes are so close"},
      {{breakable.sound().n * 1'048'573, 65537}, "has a small factor"},
      {breakable.with_small_d(1000, false), "exponent is so small"},
      {breakable.roca(), "ROCA"},
      {{crypto::dh::Group::named("ffdhe2048").parameters().p, 65537}, "is a prime"}};
  write("short", "hello");
  ASSERT_TRUE(succeeds("totient sign -k alice.pem --each data"));
  for (const auto& [numbers, flaw] : cases) {
    write("bad", ssh_line(numbers));
    for (const std::string command :
         {"encrypt -r bad -o out data", "encrypt -r bob.pem -R bad --format cms -o out data",
          "rsa encrypt -k bad -o out short", "verify -k bad data",
          "dh connect 127.0.0.1:1 -k alice.pem --peer bad -o out"}) {
      EXPECT_TRUE(fails("totient " + command, flaw));
    }
    EXPECT_TRUE(succeeds("totient encrypt --allow-weak -r bad data > /dev/null"));
  }
}

TEST_F(Trust, RecipientsThatShareAPrimeAreRefusedThoughInTwoFiles) {
  const big::Integer shared = breakable.prime();
  for (const char* name : {"one", "two"})
    write(name, ssh_line({shared * breakable.prime(), 65537}));
  EXPECT_TRUE(succeeds("totient encrypt -r one -r alice.pem data > /dev/null"));
  EXPECT_TRUE(fails("totient encrypt -r one -r alice.pem -r two data",
                    "in one is breakable: the key shares a prime with one in two"));
}

TEST_F(Trust, APrivateKeyThatCouldNotDecryptIsNoRecipient) {
  BreakableKeys halves(1026);
  const big::Integer p = breakable.prime();
  const big::Integer q = halves.prime() * halves.prime();
  const big::Integer d = invmod(65537, lcm(p - 1, q - 1));
  namespace der = crypto::der;
  write("bad", text_of(der::sequence({der::integer(0), der::integer(p * q), der::integer(65537),
                                      der::integer(d), der::integer(p), der::integer(q),
                                      der::integer(d % (p - 1)), der::integer(d % (q - 1)),
                                      der::integer(invmod(q, p))})));
  EXPECT_TRUE(fails("totient encrypt -i bad -o out data", "q is not prime"));
}

TEST_F(Trust, AShortKeyVerifiesOnlyWhenThatIsAllowedAndStillDecrypts) {
  ASSERT_TRUE(succeeds(R"(
    for type in rsa fs; do
      totient keygen $type --allow-weak --bits 1024 -o $type.pem
      totient sign --allow-weak -k $type.pem -o $type.sig data
    done
    totient encrypt --allow-weak -r rsa.pem -o data.age data)"));
  for (const std::string verify : {"totient verify -k rsa.pub.pem -s rsa.sig data",
                                   "totient verify -k fs.pub.pem -s fs.sig data"}) {
    EXPECT_TRUE(fails(verify, "--allow-weak"));
    EXPECT_TRUE(succeeds(verify + " --allow-weak"));
  }
  EXPECT_TRUE(succeeds("totient decrypt -k rsa.pem data.age | cmp - data"));
}

TEST_F(Trust, YourOwnKeyIsNoPeer) {
  ASSERT_TRUE(
      succeeds("totient keygen dh -o own.pem; totient key public --format raw -o value own.pem"));
  for (const std::string peer : {"--peer own.pub.pem", "--peer own.pem", "--peer-value @value"})
    EXPECT_TRUE(fails("totient dh derive -k own.pem -o out " + peer, "public half of your own"));
}

TEST_F(Trust, ASecondRecipientIsNotTakenForTheInput) {
  EXPECT_TRUE(fails("totient encrypt -o out -r *.pub.pem < data", "needs its own -r", wrong_usage));
  EXPECT_EQ(run("totient encrypt -r alice.pub.pem bob.pem").err, "");
  EXPECT_TRUE(
      succeeds("totient encrypt -r alice.pem < bob.pub.pem | totient decrypt -k alice.pem | "
               "cmp - bob.pub.pem"));
}

TEST_F(Trust, QuietHidesNoWarning) {
  write("short", "hello");
  write("spaced", "ends in a space \n");
  ASSERT_TRUE(succeeds(R"(
    totient keygen --allow-weak --bits 1024 -o weak.pem
    totient rsa encrypt -k alice.pem --padding pkcs1 -o block short)"));
  for (const std::string command :
       {"key show weak.pem", "rsa decrypt -k alice.pem --padding pkcs1 block",
        "rsa decrypt -k alice.pem --padding none block",
        "rsa encrypt -k bob.pem --kernel zot short --allow-weak",
        "encrypt -p --passphrase-file spaced short",
        "cert request -k alice.pem --subject O=Example", "key convert --format pkcs12 alice.pem"}) {
    const Outcome loud = run("totient " + command);
    ASSERT_EQ(loud.status, 0) << loud.err;
    std::string warnings;
    for (const std::string& line : lines_of(loud.err)) {
      if (line.starts_with("totient: warning: ")) warnings += line + '\n';
    }
    EXPECT_NE(warnings, "") << command;
    EXPECT_EQ(run("totient -q " + command).err, warnings);
  }
}

}  // namespace
}  // namespace totient::test

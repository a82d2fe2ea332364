// PKCS#12 and PuTTY's files cross to the programs that use them, and back.
#include "support/errors.hpp"
#include "support/records.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class ForeignContainers : public testing::Test, public Shell {
 protected:
  void SetUp() override {
    require_program("openssl");
    write_rsa_key("key", 2048);
    write_rsa_key("authority", 3072);
    write("word", "caf\xc3\xa9 \xf0\x9f\x94\x91\n");
    write("ascii", "open sesame\n");
    ASSERT_TRUE(succeeds(R"(
      openssl req -x509 -key authority.pem -subj /CN=authority -out authority.crt
      openssl req -x509 -key key.pem -subj /CN=leaf -addext basicConstraints=CA:FALSE -CA authority.crt -CAkey authority.pem -out key.crt
      cat key.crt authority.crt > chain)"));
  }
};

TEST_F(ForeignContainers, EveryBundleOfOpenSslIsRead) {
  for (const std::string options :
       {"", "-legacy", "-legacy -descert", "-macalg sha512 -keypbe AES-128-CBC -certpbe NONE",
        "-nomac -certpbe AES-256-CBC",
        "-legacy -nomaciter -keypbe PBE-SHA1-2DES -certpbe PBE-SHA1-RC2-128",
        "-keypbe NONE -LMK -CSP x -keyex"}) {
    set("EXPORT", "openssl pkcs12 -export -inkey key.pem -in chain " + options);
    EXPECT_TRUE(succeeds(R"(
      $EXPORT -passout file:word -out bundle
      totient key convert --remove-passphrase --passphrase-file word bundle | cmp - key.pem
      base64 bundle | totient cert extract --passphrase-file word - | cmp - chain
      $EXPORT -passout pass: | setsid -w totient key convert - | cmp - key.pem)"))
        << options;
    EXPECT_TRUE(fails("totient key show --passphrase-file ascii bundle", "passphrase is wrong"));
    EXPECT_TRUE(fails("totient encrypt -r key.pem -o bundle", "already exists"));
  }
  EXPECT_TRUE(succeeds("totient encrypt -r bundle --passphrase-file word -o sealed ascii"));
  EXPECT_TRUE(fails("totient decrypt -k authority.pem sealed", "was not encrypted to"));
}

TEST_F(ForeignContainers, OpenSslReadsOursUnderAnyPassphrase) {
  EXPECT_TRUE(succeeds(R"sh(
    check() {
      openssl pkcs12 -in bundle -passin "$1" -nocerts -noenc | openssl pkey | cmp - key.pem
      openssl pkcs12 -in bundle -passin "$1" -nokeys | sed -n '/BEGIN/,/END/p' | cmp - chain
    }
    cat authority.crt key.crt > reversed
    totient key convert --format pkcs12 --certificate reversed -o bundle key.pem; check pass:
    totient key passphrase --new-passphrase-file word bundle; check file:word
    totient key convert -f --format pkcs12 --passphrase-file word --new-passphrase-file ascii -o copy bundle
    mv copy bundle; check file:ascii)sh"));
  EXPECT_TRUE(
      fails("totient key convert --format pkcs12 --certificate authority.crt -o other key.pem",
            "no certificate for the key"));
}

TEST_F(ForeignContainers, AKeystoreOfKeytoolIsReadAndKeepsItsEntriesUnderANewPassphrase) {
  require_program("keytool");
  set("STORE", "keytool -J-XX:TieredStopAtLevel=1 -keystore store -storepass:file ascii");
  EXPECT_TRUE(contains(output_of(R"sh(
    $STORE -genkeypair -keyalg RSA -keysize 2048 -alias server -dname CN=java
    $STORE -importcert -noprompt -alias root -file authority.crt
    cp ascii old; echo 'another one' > ascii
    totient key passphrase --passphrase-file old --new-passphrase-file ascii store
    $STORE -certreq -alias server | totient key match --passphrase-file ascii - store
    $STORE -list)sh"),
                       "trustedCertEntry"));
  EXPECT_TRUE(contains(output_of("totient key show --passphrase-file ascii store"),
                       "comment:         server\n"));
  EXPECT_TRUE(
      succeeds("$STORE -genseckey -keyalg AES -keysize 128 -alias secret; totient key show "
               "--passphrase-file ascii store"));
  EXPECT_TRUE(
      fails("totient key passphrase --remove --passphrase-file ascii store", "holds a secret"));
}

TEST_F(ForeignContainers, PuttysFilesCrossBothWays) {
  require_program("puttygen");
  for (const std::string terms : {"version=2", "kdf=argon2id,passes=2,parallelism=3",
                                  "kdf=argon2i,passes=2", "kdf=argon2d,passes=1,memory=64"}) {
    set("TERMS", terms);
    EXPECT_TRUE(succeeds(R"sh(
      totient key convert -f --format ssh -o id key.pem
      puttygen id -C 'me at home' --ppk-param $TERMS -P --new-passphrase word -o key.ppk
      setsid -w totient key public --format ssh key.ppk | cmp - <(puttygen -L key.ppk)
      totient key convert --remove-passphrase --passphrase-file word key.ppk | totient key match - key.pem

      puttygen key.ppk --old-passphrase word -P --new-passphrase /dev/null --ppk-param $TERMS -o plain.ppk
      cp key.ppk copy.ppk; totient key passphrase --passphrase-file word --remove copy.ppk
      cmp copy.ppk plain.ppk

      totient key passphrase --passphrase-file word --new-passphrase-file ascii key.ppk
      puttygen key.ppk --old-passphrase ascii -P --new-passphrase /dev/null --ppk-param version=3 -o plain.ppk
      totient key passphrase --passphrase-file ascii --remove key.ppk
      cmp key.ppk plain.ppk)sh"))
        << terms;
  }
  EXPECT_TRUE(succeeds(R"(
    puttygen -t ed25519 --new-passphrase word --ppk-param passes=1 -o ed.ppk
    puttygen -L ed.ppk | totient encrypt -R - word | totient decrypt -k ed.ppk --passphrase-file word | cmp - word
    puttygen -t ecdsa --new-passphrase /dev/null -o ec.ppk)"));
  EXPECT_TRUE(fails("totient key show ec.ppk", "an EC key"));
  EXPECT_TRUE(
      fails("totient encrypt -r ed.ppk word | totient decrypt -k ed.ppk --passphrase-file ascii",
            "passphrase is wrong"));
}

TEST_F(ForeignContainers, ATrustedCertificateNeverTakesTheOwnersPlace) {
  for (const auto& [type, cause] :
       std::map<std::string, std::string>{{"rsa:1024", "is weak"}, {"ed25519", "an Ed25519 key"}}) {
    ASSERT_TRUE(succeeds("openssl req -x509 -newkey " + type +
                         R"( -noenc -keyout own.pem -subj /CN=own -out own.crt
      openssl pkcs12 -export -inkey own.pem -in own.crt -certfile key.crt -passout pass: -out bundle)"));
    EXPECT_TRUE(fails("totient encrypt -r bundle -o sealed ascii", cause));
  }
}

TEST_F(ForeignContainers, NothingIsLostOrLeftInClearInSilence) {
  EXPECT_TRUE(succeeds(R"(
    openssl pkcs12 -export -inkey key.pem -in key.crt -keypbe NONE -certpbe NONE -passout file:word -out bundle
    totient key passphrase --remove --passphrase-file word bundle
    setsid -w totient key show bundle
    openssl req -x509 -key key.pem -subj /CN=renewed -addext basicConstraints=CA:FALSE | cat chain - > both)"));
  EXPECT_TRUE(fails("totient key convert --format pkcs12 --certificate both -o out key.pem",
                    "two certificates"));
  EXPECT_TRUE(contains(run("totient key convert -q --format pkcs12 -o out bundle").err,
                       "passphrase is empty"));
  for (const char* copy :
       {"openssl pkey -text -in key.pem", "sed 's/^/# /' key.pem | cat - key.pem"}) {
    ASSERT_TRUE(succeeds(copy + std::string(" > exposed")));
    EXPECT_TRUE(
        fails("totient key passphrase --new-passphrase-file word exposed", "would stay in clear"));
  }
}

TEST_F(ForeignContainers, AnAuditReadsTheCertificatesOfAPkcs7File) {
  write_rsa_key("weak", 1024);
  for (const std::string form : {"PEM", "DER"}) {
    const Outcome outcome =
        run(R"(openssl req -x509 -key weak.pem -subj /CN=weak | cat chain - > all
      openssl crl2pkcs7 -nocrl -certfile all -outform )" +
            form + " | totient key audit -");
    EXPECT_TRUE(contains(outcome.out, "entry 3: small: "));
    EXPECT_TRUE(contains(outcome.err, "1 finding on 3 RSA keys"));
  }
}

}  // namespace
}  // namespace totient::test

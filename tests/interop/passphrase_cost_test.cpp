// A new passphrase or format never makes a guess cheaper than another program had made it.
#include "support/errors.hpp"
#include "support/shell.hpp"

namespace totient::test {
namespace {

class PassphraseCosts : public testing::Test, public Shell {
 protected:
  void SetUp() override {
    for (const char* program : {"openssl", "ssh-keygen", "puttygen"}) require_program(program);
    write_rsa_key("key", 2048);
    write("old", "old words\n");
    write("new", "new words\n");
    set("PKCS8", "openssl pkcs8 -topk8 -in key.pem -passout file:old -out locked");
    set("PKCS12", "openssl pkcs12 -export -nocerts -inkey key.pem -passout file:old -out locked");
    set("CHANGE", "totient key passphrase --passphrase-file old --new-passphrase-file new locked");
    set("CONVERT", "totient key convert --passphrase-file old locked");
  }

  static std::string bcrypt(const std::string& rounds) {
    return "cp key.pem locked; chmod 600 locked; ssh-keygen -q -p -N 'old words' -f locked -a " +
           rounds;
  }

  static std::string argon2(const std::string& terms) {
    return "totient key convert --format putty key.pem > plain; puttygen plain -P --new-passphrase "
           "old -o locked --ppk-param " +
           terms;
  }
};

TEST_F(PassphraseCosts, ANewPassphraseKeepsAHigherCostAndRaisesALowerOne) {
  for (const auto& [make, hash] : std::vector<std::pair<std::string, std::string>>{
           {bcrypt("30"), "bcrypt (30 rounds)"},
           {bcrypt("2"), "bcrypt (24 rounds)"},
           {"$PKCS8 -iter 700001", "PBKDF2 (sha256, 700001 rounds)"},
           {"$PKCS8 -v2prf hmacWithSHA512", "PBKDF2 (sha512, 600000 rounds)"},
           {"$PKCS8 -v1 PBE-SHA1-3DES -iter 600001", "PBKDF2 (sha256, 600001 rounds)"},
           {"$PKCS8 -scrypt", "scrypt (N = 16384, r = 8, p = 5)"},
           {"$PKCS8 -scrypt -scrypt_N 16384 -scrypt_r 9 -scrypt_p 6",
            "scrypt (N = 16384, r = 9, p = 6)"},
           {argon2("memory=8192,passes=30"), "Argon2id (8192 KiB, 30 passes)"},
           {argon2("memory=70000,passes=1"), "Argon2id (70000 KiB, 3 passes)"}}) {
    ASSERT_TRUE(succeeds(make));
    EXPECT_TRUE(contains(output_of("$CHANGE 2>&1"), hash)) << make;
  }
}

TEST_F(PassphraseCosts, ABundleKeepsTheCostOfItsMacAndOfItsCipher) {
  const std::string info = " | openssl pkcs12 -info -noout -passin file:new 2>&1";
  ASSERT_TRUE(succeeds("$PKCS12 -iter 300001 -macalg sha512"));
  for (const std::string rewrite :
       {"$CONVERT --format pkcs12 --new-passphrase-file new", "$CHANGE; cat locked"}) {
    const std::string shown = output_of(rewrite + info);
    EXPECT_TRUE(contains(shown, "MAC: sha512, Iteration 300001"));
    EXPECT_TRUE(contains(shown, "AES-256-CBC, Iteration 300001"));
  }
  EXPECT_TRUE(contains(output_of("$PKCS12 -iter 300001 -nomac; $CHANGE; cat locked" + info),
                       "MAC: sha256, Iteration 600002"));
}

TEST_F(PassphraseCosts, AConversionMatchesTheCostInItsOwnHash) {
  ASSERT_TRUE(succeeds(bcrypt("32")));
  for (const auto& [format, hash] : std::vector<std::pair<std::string, std::string>>{
           {"ssh", "bcrypt (32 rounds)"},
           {"putty", "Argon2id (65536 KiB, 4 passes)"},
           {"pkcs8", "scrypt (N = 16384, r = 8, p = 7)"}}) {
    write("converted", output_of("$CONVERT --format " + format));
    EXPECT_TRUE(contains(output_of("totient key show --passphrase-file old converted"), hash));
  }
  EXPECT_TRUE(succeeds("openssl pkey -in converted -passin file:old | cmp - key.pem"));
  const std::string shown =
      output_of("$CONVERT --format pkcs12 | openssl pkcs12 -info -noout -passin file:old 2>&1");
  EXPECT_TRUE(contains(shown, "MAC: sha256, Iteration 1600000"));
  EXPECT_TRUE(contains(shown, "AES-256-CBC, Iteration 800000"));
}

TEST_F(PassphraseCosts, AKeyThatOnlyAMacOrAQuickHashGuardedComesOutLocked) {
  for (const std::string make :
       {"$PKCS12 -keypbe NONE",
        "openssl rsa -traditional -aes128 -in key.pem -passout file:old -out locked"}) {
    EXPECT_TRUE(contains(output_of(make + "; $CONVERT | totient key show --passphrase-file old -"),
                         "PBKDF2 (sha256, 600000 rounds)"));
  }
}

}  // namespace
}  // namespace totient::test

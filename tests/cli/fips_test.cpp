// With libgcrypt in its FIPS mode.
#include "cli/cli_test.hpp"

namespace totient::test {
namespace {

class FipsMode : public CliTest {
 protected:
  void SetUp() override {
    CliTest::SetUp();
    ASSERT_TRUE(succeeds(R"(
      cat data data > long
      for file in data long; do totient encrypt --format cms -r alice.pem -o $file.cms $file; done
      totient encrypt -r alice.pem -o data.age data)"));
    set("LIBGCRYPT_FORCE_FIPS_MODE", "1");
  }
};

TEST_F(FipsMode, GcmFilesOpenAndChangedOnesDoNot) {
  EXPECT_TRUE(succeeds(R"(
    for file in data long; do
      totient decrypt -k alice.pem $file.cms | cmp - $file
      totient decrypt -k alice.pem -fo out $file.cms; cmp out $file
    done)"));
  EXPECT_TRUE(
      fails("(head -c -4 data.cms; printf 1234) | totient decrypt -k alice.pem", "changed"));
}

TEST_F(FipsMode, WhatItForbidsIsNamedBeforeAnyOutput) {
  for (const auto& [command, cipher] : std::vector<std::pair<std::string, std::string>>{
           {"encrypt -r alice.pem data", "ChaCha20-Poly1305"},
           {"decrypt -k alice.pem data.age", "ChaCha20-Poly1305"},
           {"encrypt --format cms -r alice.pem data", "encrypting with AES-GCM"},
           {"encrypt --format cms -r alice.pem /dev/null", "encrypting with AES-GCM"}}) {
    const Outcome outcome = run("totient " + command);
    EXPECT_EQ(std::pair(outcome.status, outcome.out), std::pair(1, std::string())) << command;
    EXPECT_TRUE(contains(outcome.err, "FIPS mode, which forbids " + cipher));
  }
}

}  // namespace
}  // namespace totient::test

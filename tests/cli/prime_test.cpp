// prime test and prime generate.
#include "cli/cli_test.hpp"
#include "support/gmp.hpp"

namespace totient::test {
namespace {

using Prime = CliTest;

TEST_F(Prime, TheVerdictIsPrintedAndIsTheExitStatus) {
  ASSERT_TRUE(succeeds("totient calc '2^521 - 1' | tee 'a b+c' > mersenne"));
  const std::vector<std::pair<std::string, std::string>> cases{
      {"2", "prime"},         {"0x10001", "prime"},
      {"011", "prime"},       {"@mersenne", "prime"},
      {"'@a b+c'", "prime"},  {"@mersenne+2", "composite"},
      {"2^127 - 1", "prime"}, {"@- <<< 13", "prime"},
      {"561", "composite"},   {"1", "not prime"},
      {"-7", "not prime"},    {"--rounds 0 3317044064679887385961981", "composite"}};
  for (const auto& [arguments, verdict] : cases) {
    const Outcome outcome = run("totient -q prime test " + arguments);
    EXPECT_EQ(outcome.out, verdict + '\n') << arguments;
    EXPECT_EQ(outcome.status, verdict == "prime" ? 0 : 1) << arguments;
    EXPECT_EQ(outcome.err, "");
  }
}

TEST_F(Prime, ACompositeComesWithItsProof) {
  const std::string witness = " is a Miller-Rabin witness, and there is no factor below 65536";
  for (const auto& [number, proof] : std::vector<std::pair<std::string, std::string>>{
           {"4", "2 is a factor"},
           {"561", "3 is a factor"},
           {"65521^2", "65521 is a factor"},
           {"65537*65539", '2' + witness},
           {"2^64+1", '3' + witness},
           // The least number that passes for each of the first thirteen primes.
           {"3317044064679887385961981", "22" + witness}}) {
    const Outcome outcome = run("totient prime test '" + number + "'");
    EXPECT_EQ(outcome.out, "composite\n") << number;
    EXPECT_EQ(outcome.err, "totient: " + proof + '\n') << number;
  }
  for (const std::string number : {"1", "-4", "7"})
    EXPECT_EQ(run("totient prime test " + number).err, "") << number;
}

TEST_F(Prime, GeneratesTheLengthAskedFor) {
  const mpz_class prime(output_of("totient prime generate --bits 521"));
  EXPECT_EQ(bit_length(prime), 521U);
  EXPECT_TRUE(gmp_says_prime(prime));

  ASSERT_TRUE(
      succeeds("totient prime generate --safe --bits 200 -o safe; totient prime test @safe"));
  const mpz_class safe(read("safe"));
  EXPECT_EQ(bit_length(safe), 200U);
  EXPECT_TRUE(gmp_says_prime(safe) && gmp_says_prime(safe / 2));
}

TEST_F(Prime, MistakesAreNamed) {
  EXPECT_TRUE(fails("totient prime test 12z", "character 3: `z` is not a decimal digit"));
  EXPECT_TRUE(fails("totient prime test 1,009", "character 2: expected an operator"));
  EXPECT_TRUE(fails("totient prime test $(totient calc 2^32768)", "limit of 32768 bits"));
  EXPECT_TRUE(fails("totient prime generate --bits 32769 -o out", "limit of 32768 bits"));
  EXPECT_TRUE(fails("totient prime generate --bits 1", "at least 2 bits"));
  EXPECT_TRUE(fails("totient prime generate --bits 2 --safe", "at least 3 bits"));
  EXPECT_TRUE(fails("totient prime generate", "--bits is required", wrong_usage));
  EXPECT_TRUE(fails("totient prime test", "N is required", wrong_usage));
  EXPECT_TRUE(fails("totient prime test 2 3", "character 3: expected an operator"));
}

}  // namespace
}  // namespace totient::test

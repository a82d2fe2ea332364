#include "totient/big/prime.hpp"

#include <algorithm>
#include <array>

#include "support/gmp.hpp"
#include "support/kernel_test.hpp"
#include "support/team.hpp"

namespace totient::test {
namespace {

mpz_class next_prime(const mpz_class& n) {
  mpz_class prime;
  mpz_nextprime(prime.get_mpz_t(), n.get_mpz_t());
  return prime;
}

TEST(Prime, EverySmallNumber) {
  SeededRandom random;
  for (int n = 0; n < 70000; ++n) {
    ASSERT_EQ(is_probable_prime(to_secret(n), 8, {}, random), gmp_says_prime(n)) << n;
  }
}

TEST(Prime, ASmallPrimeIsNotItsOwnFactorAtAnyWidth) {
  for (const int prime : {2, 3, 251, 65521}) {
    EXPECT_FALSE(has_small_factor(to_secret(prime, 8192)));
    EXPECT_TRUE(has_small_factor(to_secret(power_of_two(64) * prime + prime, 8192)));
  }
}

TEST(Prime, TrialDivisionFindsEveryFactorWithinItsReach) {
  const mpz_class large = power_of_two(4253) - 1;  // a Mersenne prime
  EXPECT_FALSE(has_small_factor(to_secret(large)));
  for (mpz_class p = 2; p < 65536; p = next_prime(p + p / 100)) {
    ASSERT_TRUE(has_small_factor(to_secret(large * p))) << p;
  }
}

class PrimeTest : public KernelTest {
 protected:
  bool is_prime(const mpz_class& n) {
    return is_probable_prime(to_secret(n), 20, engine(), random);
  }
  static bool passes(const mpz_class& n, int base) {
    return is_strong_probable_prime(big::Modulus(to_secret(n), engine()).reduce(base));
  }

  SeededRandom random;
};
TOTIENT_ON_EVERY_KERNEL(PrimeTest);

TEST_P(PrimeTest, TheStrongPseudoprimesToBaseTwoAreTheKnownOnes) {
  std::vector<int> liars;
  for (int n = 3; n < 9000; n += 2) {
    const bool passed = passes(n, 2);
    ASSERT_TRUE(passed || !gmp_says_prime(n)) << n;
    if (passed && !gmp_says_prime(n)) liars.push_back(n);
  }
  EXPECT_EQ(liars, (std::vector{2047, 3277, 4033, 4681, 8321}));
}

TEST_P(PrimeTest, RandomBasesExposeAStrongPseudoprimeToManyBases) {
  const mpz_class n("3317044064679887385961981");
  for (const int base : {2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41}) {
    EXPECT_TRUE(passes(n, base));
  }
  EXPECT_FALSE(is_prime(n));
}

TEST_P(PrimeTest, CarmichaelNumbersWithLargeFactorsAreComposite) {
  int found = 0;
  for (mpz_class k = power_of_two(40); found < 3; ++k) {
    const std::array<mpz_class, 3> factors{6 * k + 1, 12 * k + 1, 18 * k + 1};
    if (!std::ranges::all_of(factors, gmp_says_prime)) continue;
    EXPECT_FALSE(is_prime(factors[0] * factors[1] * factors[2]));
    ++found;
  }
}

TEST_P(PrimeTest, PrimesWithAnyNumberOfTwosBelowThem) {
  for (const std::size_t twos : {1U, 2U, 62U, 63U, 64U, 65U, 66U, 200U}) {
    mpz_class n = (power_of_two(80) + 1) * power_of_two(twos) + 1;
    for (; !gmp_says_prime(n); n += power_of_two(twos + 1)) ASSERT_FALSE(is_prime(n)) << n;
    EXPECT_TRUE(is_prime(n)) << n;
  }
}

TEST_P(PrimeTest, ATeamFindsPrimesOfEveryLength) {
  for (std::size_t bits = 3; bits < 300; bits += 1 + bits / 4) {
    const mpz_class prime = to_mpz(random_prime(bits, engine(), random, team_of(3)));
    EXPECT_TRUE(gmp_says_prime(prime)) << prime;
    EXPECT_EQ(bit_length(prime), bits);
  }
}

TEST_P(PrimeTest, SafePrimesFromBatchesFullOrNot) {
  for (std::size_t bits = 3; bits < 150; bits += 1 + bits / 4) {
    const mpz_class prime = to_mpz(random_safe_prime(bits, engine(), random));
    EXPECT_TRUE(gmp_says_prime(prime) && gmp_says_prime(prime / 2)) << prime;
    EXPECT_EQ(bit_length(prime), bits);
  }
}

TEST_P(PrimeTest, LargePrimesAndTheirProducts) {
  const mpz_class p = next_prime(awkward_exactly(random, 512));
  const mpz_class q = next_prime(awkward_exactly(random, 700));
  EXPECT_TRUE(is_prime(p));
  EXPECT_TRUE(is_prime(q));
  EXPECT_FALSE(is_prime(p * q));
  EXPECT_FALSE(is_prime(p * p));
}

}  // namespace
}  // namespace totient::test

// The tests for public numbers, and the searches.
#include <atomic>
#include <set>
#include <thread>

#include "support/errors.hpp"
#include "support/gmp.hpp"
#include "support/kernel_test.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"

namespace totient::test {
namespace {

using big::Integer;

bool is_truly_prime(const Integer& n) { return gmp_says_prime(to_mpz(n)); }

// The composites below `limit` that pass. Every prime must.
template <class Test>
std::vector<int> liars(int limit, Test passes) {
  std::vector<int> found;
  for (int n = -3; n < limit; ++n) {
    const bool is_prime = is_truly_prime(n);
    const bool passed = passes(n);
    EXPECT_TRUE(passed || !is_prime) << n;
    if (passed && !is_prime) found.push_back(n);
  }
  return found;
}

// The lists are the starts of OEIS A001567, A047713, A001262 and A217255.
TEST(PublicPrime, EachTestHasExactlyItsKnownPseudoprimes) {
  EXPECT_EQ(liars(2500, [](int n) { return big::passes_fermat(n, 2); }),
            (std::vector{341, 561, 645, 1105, 1387, 1729, 1905, 2047, 2465}));
  EXPECT_EQ(liars(4000, [](int n) { return big::passes_solovay_strassen(n, 2); }),
            (std::vector{561, 1105, 1729, 1905, 2047, 2465, 3277}));
  EXPECT_EQ(liars(9000, [](int n) { return big::passes_miller_rabin(n, 2); }),
            (std::vector{2047, 3277, 4033, 4681, 8321}));
  EXPECT_EQ(liars(26000, [](int n) { return big::passes_strong_lucas(n); }),
            (std::vector{5459, 5777, 10877, 16109, 18971, 22499, 24569, 25199}));
  EXPECT_EQ(liars(26000, [](int n) { return big::passes_baillie_psw(n); }), std::vector<int>());
  EXPECT_EQ(liars(70000, [](int n) { return big::is_probable_prime(n); }), std::vector<int>());
}

TEST(PublicPrime, APrimePassesToAnyBase) {
  for (int base = -15; base <= 15; ++base) {
    EXPECT_TRUE(big::passes_fermat(7, base) && big::passes_solovay_strassen(7, base) &&
                big::passes_miller_rabin(7, base))
        << base;
  }
}

class PublicPrimeTest : public KernelTest {
 protected:
  // Without random rounds too, so that Baillie-PSW alone has to be right.
  void expect_verdict(const Integer& n, bool is_prime) {
    EXPECT_EQ(passes_baillie_psw(n, engine()), is_prime) << n;
    EXPECT_EQ(is_probable_prime(n, 8, engine(), random), is_prime) << n;
  }

  SeededRandom random;
};
TOTIENT_ON_EVERY_KERNEL(PublicPrimeTest);

TEST_P(PublicPrimeTest, CarmichaelNumbersAreComposite) {
  int found = 0;
  for (Integer k = Integer(1) << 40; found < 3; ++k) {
    if (!is_truly_prime(6 * k + 1) || !is_truly_prime(12 * k + 1) || !is_truly_prime(18 * k + 1))
      continue;
    const Integer n = (6 * k + 1) * (12 * k + 1) * (18 * k + 1);
    EXPECT_TRUE(passes_fermat(n, 2, engine()) && passes_fermat(n, 12345, engine()));
    expect_verdict(n, false);
    ++found;
  }
}

// The second is Arnault's, of 397 digits.
TEST_P(PublicPrimeTest, StrongPseudoprimesToManyBasesAreComposite) {
  const Integer p(
      "29674495668685510550154174642905332730771991799853043350995075531276838753171770199594238596"
      "42"
      "8121188033664754218345562493168782883");
  const std::vector<std::pair<Integer, int>> cases{
      {Integer("3317044064679887385961981"), 42},
      {p * (313 * (p - 1) + 1) * (353 * (p - 1) + 1), 306}};
  for (const auto& [n, last_base] : cases) {
    for (const int base : {2, 3, 5, 7, last_base})
      EXPECT_TRUE(passes_miller_rabin(n, base, engine()));
    expect_verdict(n, false);
  }
}

// A product of twin primes is often one, and these have no factor that trial division finds.
TEST_P(PublicPrimeTest, LucasPseudoprimesAreComposite) {
  int found = 0;
  for (Integer p = (Integer(1) << 40) + 1; found < 3; p += 2) {
    if (!is_truly_prime(p) || !is_truly_prime(p + 2) || !passes_strong_lucas(p * (p + 2), engine()))
      continue;
    expect_verdict(p * (p + 2), false);
    ++found;
  }
}

TEST_P(PublicPrimeTest, SquaresOfWieferichPrimesAreComposite) {
  for (const int p : {1093, 3511}) {
    EXPECT_TRUE(passes_miller_rabin(p * p, 2, engine()));
    expect_verdict(p * p, false);
  }
}

// An article on a BigInteger class for C# lists these two as pseudoprimes.
TEST_P(PublicPrimeTest, TwoPublishedPseudoprimesArePrime) {
  for (const char* hex : {"858464fd706a9ff0940c3e2c743405c955b385329871f941215f029eea568d8c"
                          "44cceeee3d2c9d2c12411ef1c532c3aa314a52d8e8af42f472a12a0d97b131b3",
                          "9998cab85ed7e5dc285c6f0e1509596e84f381cdde42dc93c27a62ac6cafde74"
                          "e3cb6020389c21c3dcc8a24dc62a357ff3a9e81d7b2c78fab80255809bc2a5cb"}) {
    expect_verdict(Integer::from_string(hex, 16), true);
  }
}

TEST_P(PublicPrimeTest, MersenneNumbers) {
  for (const int exponent : {61, 67, 127, 257, 521, 523}) {
    expect_verdict((Integer(1) << exponent) - 1,
                   exponent == 61 || exponent == 127 || exponent == 521);
  }
}

TEST(PublicPrime, ALargeNumberGetsItsRandomRounds) {
  struct Counting final : Random {
    void fill(ByteSpan out) override {
      ++draws;
      source.fill(out);
    }
    SeededRandom source;
    int draws = 0;
  } random;
  EXPECT_TRUE(is_probable_prime((Integer(1) << 127) - 1, big::adversarial_rounds, {}, random));
  EXPECT_EQ(random.draws, 64);
}

TEST(PrimeSearch, NextPrimeAgreesWithGmp) {
  SeededRandom random;
  for (int i = -5; i < 400; ++i) {
    const mpz_class n = i < 300 ? i : awkward(random, random.below(300));
    mpz_class expected = 2;
    if (n > 0) mpz_nextprime(expected.get_mpz_t(), n.get_mpz_t());
    ASSERT_EQ(to_mpz(next_prime(to_integer(n), {}, random)), expected) << n;
  }
}

TEST(PrimeSearch, PrimesHaveExactlyTheirLength) {
  SeededRandom random;
  for (std::size_t bits = 3; bits < 200; bits += 1 + bits / 16) {
    const Integer prime = big::random_prime(bits, {}, random).to_integer_vartime();
    const Integer safe = big::random_safe_prime(bits, {}, random);
    EXPECT_EQ(prime.bit_length(), bits);
    EXPECT_EQ(safe.bit_length(), bits);
    EXPECT_TRUE(is_truly_prime(prime)) << prime;
    EXPECT_TRUE(is_truly_prime(safe) && is_truly_prime(safe >> 1)) << safe;
  }
}

TEST(PrimeSearch, EveryShortPrimeCanComeUp) {
  SeededRandom random;
  for (std::size_t bits = 2; bits <= 7; ++bits) {
    std::set<Integer> primes;
    for (int i = 0; i < 200; ++i)
      primes.insert(big::random_prime(bits, {}, random).to_integer_vartime());
    for (int n = 1 << (bits - 1); n < 1 << bits; ++n)
      EXPECT_EQ(primes.contains(n), is_truly_prime(n)) << n;
  }
}

// At 14 bits the sieve is in use, and must exclude no safe prime.
TEST(PrimeSearch, EveryShortSafePrimeCanComeUp) {
  SeededRandom random;
  std::set<Integer> primes;
  for (int i = 0; i < 20000; ++i) primes.insert(big::random_safe_prime(14, {}, random));
  for (int n = 1 << 13; n < 1 << 14; ++n) {
    EXPECT_EQ(primes.contains(n), is_truly_prime(n) && is_truly_prime(n / 2)) << n;
  }
}

TEST(PrimeSearch, ThreadsShareASearchForAPrimeOfWhichTwoIsASquare) {
  for (const std::size_t bits : {16U, 17U, 64U, 300U}) {
    big::SafePrimeSearch search(bits, big::SafePrimeSearch::Form::seven_mod_eight);
    std::atomic<std::size_t> heard = 0;
    const auto work = [&] { search.work([&] { ++heard; }); };
    std::thread other(work);
    work();
    other.join();
    const Integer p = search.result();
    EXPECT_TRUE(p.bit_length() == bits && p % 8 == 7 && is_truly_prime(p) && is_truly_prime(p >> 1))
        << p;
    EXPECT_EQ(search.tested(), heard);
  }
}

TEST(PrimeSearch, TheExpectedWorkIsNearTheMean) {
  SeededRandom random;
  double share = 0;
  for (int i = 0; i < 200; ++i) {
    big::SafePrimeSearch search(160);
    search.work({}, random);
    share +=
        static_cast<double>(search.tested()) / static_cast<double>(search.expected_tests()) / 200;
  }
  EXPECT_NEAR(share, 1, 0.2);
}

TEST(PrimeSearch, LengthsOutOfRangeAreNamed) {
  const Integer past = Integer(1) << big::Modulus::max_bits;
  EXPECT_FALSE(is_probable_prime(past - 1));
  EXPECT_TRUE(refuses([&] { return is_probable_prime(past); }, "limit of 32768"));
  EXPECT_TRUE(refuses([&] { return next_prime(past - 1); }, "limit of 32768"));
  EXPECT_TRUE(refuses([] { return big::random_prime(32769); }, "limit of 32768"));
  EXPECT_TRUE(refuses([] { return big::random_prime(1); }, "at least 2 bits"));
  EXPECT_TRUE(refuses([] { return big::random_safe_prime(2); }, "at least 3 bits"));
}

}  // namespace
}  // namespace totient::test

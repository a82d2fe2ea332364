#include "totient/big/number_theory.hpp"

#include <map>

#include "support/errors.hpp"
#include "support/gmp.hpp"
#include "support/kernel_test.hpp"

namespace totient::test {
namespace {

using big::Integer;

void expect_euclid(const mpz_class& a, const mpz_class& b) {
  mpz_class divisor;
  mpz_class x;
  mpz_class y;
  mpz_gcdext(divisor.get_mpz_t(), x.get_mpz_t(), y.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  const big::Bezout ours = extended_gcd(to_integer(a), to_integer(b));
  ASSERT_EQ(to_mpz(ours.gcd), divisor);
  ASSERT_EQ(to_mpz(ours.x), x);
  ASSERT_EQ(to_mpz(ours.y), y);
  ASSERT_EQ(to_mpz(gcd(to_integer(a), to_integer(b))), divisor);
  ASSERT_EQ(to_mpz(lcm(to_integer(a), to_integer(b))), lcm(a, b));
  if (b <= 0) return;
  if (b % 2 == 1) {
    ASSERT_EQ(jacobi(to_integer(a), to_integer(b)), mpz_jacobi(a.get_mpz_t(), b.get_mpz_t()));
  }
  const auto inverse = [&] { return invmod(to_integer(a), to_integer(b)); };
  ASSERT_TRUE(divisor == 1 ? to_mpz(inverse()) == mod(x, b) : bool{refuses(inverse, "no inverse")});
}

TEST(Euclid, EverySmallPair) {
  for (int i = 0; i < 41 * 41; ++i)
    ASSERT_NO_FATAL_FAILURE(expect_euclid(i / 41 - 20, i % 41 - 20)) << i;
}

TEST(Euclid, AwkwardPairsFromWordsToRecursion) {
  SeededRandom random;
  for (std::size_t i = 0; i < 2500; ++i) {
    const std::size_t bits = i % 25 == 0 ? 30000 + 10 * i : std::size_t{70} << i % 5;
    const mpz_class shared = 1 + awkward(random, random.below(2) * random.below(bits));
    const mpz_class a = awkward_signed(random, bits - random.below(64));
    const mpz_class b = awkward_signed(random, bits - random.below(i % 3 == 0 ? bits : 64));
    ASSERT_NO_FATAL_FAILURE(expect_euclid(a * shared, b * shared)) << i;
  }
}

// Each pair is built backwards from its quotients: all ones, as for Fibonacci numbers, or with some
// too large for a word, or for a step of the recursion.
TEST(Euclid, AwkwardQuotients) {
  SeededRandom random;
  for (const std::size_t quotient_bits : {0U, 3U, 62U, 64U, 130U, 3000U, 9000U}) {
    mpz_class a = 1;
    mpz_class b = 0;
    while (bit_length(a) < 50000) {
      b += a * (1 + awkward(random, random.below(3) == 0 ? quotient_bits : 0));
      swap(a, b);
    }
    ASSERT_NO_FATAL_FAILURE(expect_euclid(a, b)) << quotient_bits;
  }
}

TEST(Powers, AgreeWithGmp) {
  SeededRandom random;
  for (int i = 0; i < 1000; ++i) {
    const mpz_class base = awkward_signed(random, random.below(200));
    const std::size_t exponent = random.below(70);
    mpz_class expected;
    mpz_pow_ui(expected.get_mpz_t(), base.get_mpz_t(), exponent);
    ASSERT_EQ(to_mpz(pow(to_integer(base), exponent)), expected);
  }
  EXPECT_EQ(big::pow(-1, ~0ULL), -1);
  EXPECT_THROW(big::pow(4, 1ULL << 63U), std::invalid_argument);
  EXPECT_THROW(big::pow(2, -1), std::invalid_argument);
}

using Powmod = KernelTest;
TOTIENT_ON_EVERY_KERNEL(Powmod);

TEST_P(Powmod, AnySignsAndAnyModulus) {
  SeededRandom random;
  for (std::size_t i = 0; i < 600; ++i) {
    const bool is_huge = i % 100 == 0;
    const mpz_class n = is_huge ? awkward_exactly(random, big::Modulus::max_bits + i / 100)
                                : awkward_exactly(random, 1 + random.below(i % 2 == 0 ? 3 : 400));
    const mpz_class base = awkward_signed(random, bit_length(n) + random.below(100));
    const mpz_class exponent = awkward_signed(random, random.below(is_huge ? 12 : 200));
    const auto ours = [&] {
      return powmod(to_integer(base), to_integer(exponent), to_integer(n), engine());
    };
    if (exponent < 0 && gcd(base, n) != 1) {
      ASSERT_TRUE(refuses(ours, "no inverse"));
    } else {
      ASSERT_EQ(to_mpz(ours()), n == 1 ? 0 : powmod(base, exponent, n)) << i;
    }
  }
}

// The sample key from an article on a BigInteger class for C#.
TEST_P(Powmod, APublishedRsaKeyRoundTrips) {
  const Integer e(
      "0xa932b948feed4fb2b692609bd22164fc9edb59fae7880cc1eaff7b3c9626b7e5b241c27a974833b2622ebe09be"
      "b451917663d47232488f23a117fc97720f1e7");
  const Integer d(
      "0x4adf2f7a89da93248509347d2ae506d683dd3a16357e859a980c4f77a4e2f7a01fae289f13a851df6e9db5adaa"
      "60bfd2b162bbbe31f7c8f828261a6839311929d2cef4f864dde65e556ce43c89bbbf9f1ac5511315847ce9cc8dc9"
      "2470a747b8792d6a83b0092d2e5ebaf852c85cacf34278efa99160f2f8aa7ee7214de07b7");
  const Integer n(
      "0xe8e77781f36a7b3188d711c2190b560f205a52391b3479cdb99fa010745cbeba5f2adc08e1de6bf38398a0487c"
      "4a73610d94ec36f17f3f46ad75e17bc1adfec99839589f45f95ccc94cb2a5c500b477eb3323d8cfab0c8458c96f0"
      "147a45d27e45a4d11d54d77684f65d48f15fafcc1ba208e71e921b9bd9017c16a5231af7f");
  const Integer message("12345678901234567890");
  const Integer ciphertext = powmod(message, e, n, engine());
  EXPECT_NE(ciphertext, message);
  EXPECT_EQ(powmod(ciphertext, d, n, engine()), message);
}

TEST(Roots, OnEachSideOfASquare) {
  SeededRandom random;
  for (std::size_t i = 0; i < 4000; ++i) {
    const mpz_class root = awkward(random, i % 200 == 0 ? 70000 : random.below(200U << i % 5));
    for (const mpz_class& a :
         {mpz_class(root * root), mpz_class(root * root + 1), mpz_class(root * (root + 2)),
          awkward(random, 2 * bit_length(root))}) {
      ASSERT_EQ(to_mpz(isqrt(to_integer(a))), sqrt(a)) << i;
      ASSERT_EQ(is_perfect_square(to_integer(a)), mpz_perfect_square_p(a.get_mpz_t()) != 0) << i;
    }
  }
  EXPECT_FALSE(big::is_perfect_square(-4));
}

TEST(Jacobi, AgreesWithGmp) {
  SeededRandom random;
  for (int i = 0; i < 3000; ++i) {
    const mpz_class a = awkward_signed(random, random.below(600));
    const mpz_class n = awkward(random, random.below(400)) | 1;
    ASSERT_EQ(jacobi(to_integer(a), to_integer(n)), mpz_jacobi(a.get_mpz_t(), n.get_mpz_t()));
  }
  EXPECT_EQ(jacobi(Integer(-21), 7), 0);
}

TEST(Jacobi, KeepsItsSignThroughTheRecursion) {
  SeededRandom random;
  std::map<int, int> counts;
  for (std::size_t i = 0; i < 60; ++i) {
    const Integer a = big::random_bits(30000 + 1000 * i, random);
    const Integer n = big::random_bits(30000 + 1000 * i, random) | 1;
    const int symbol = jacobi(a, n);
    ASSERT_EQ(symbol, mpz_jacobi(to_mpz(a).get_mpz_t(), to_mpz(n).get_mpz_t())) << i;
    ++counts[symbol];
  }
  EXPECT_EQ(counts.size(), 3U);
}

TEST(Lucas, FollowsTheRecurrence) {
  SeededRandom random;
  for (int i = 0; i < 60; ++i) {
    const mpz_class p = awkward_signed(random, random.below(80));
    const mpz_class q = awkward_signed(random, random.below(80));
    const mpz_class n = 1 + awkward(random, random.below(150));
    std::vector<mpz_class> u{0, 1};
    std::vector<mpz_class> v{2, p};
    for (std::size_t k = 0; k < 40; ++k) {
      const big::LucasTerms exact = lucas(to_integer(p), to_integer(q), k);
      const big::LucasTerms reduced = lucas_mod(to_integer(p), to_integer(q), k, to_integer(n));
      ASSERT_EQ(to_mpz(exact.u), u[k]);
      ASSERT_EQ(to_mpz(exact.v), v[k]);
      ASSERT_EQ(to_mpz(reduced.u), mod(u[k], n));
      ASSERT_EQ(to_mpz(reduced.v), mod(v[k], n));
      for (auto* x : {&u, &v}) x->emplace_back(p * (*x)[k + 1] - q * (*x)[k]);
    }
  }
  EXPECT_EQ(to_mpz(big::lucas(1, -1, 100000).u), mpz_class::fibonacci(100000));
}

// Each count is within five standard deviations of its mean. Reducing a draw of 3 bits modulo 6
// would put two of them forty away.
template <class Draw>
void expect_uniform(const std::vector<Integer>& values, Draw draw) {
  constexpr int mean = 2500;
  std::map<Integer, int> counts;
  for (std::size_t i = 0; i < mean * values.size(); ++i) ++counts[draw()];
  EXPECT_EQ(counts.size(), values.size());
  for (const Integer& value : values) EXPECT_NEAR(counts[value], mean, 250) << value;
}

TEST(Uniform, EveryValueInRangeIsAsLikely) {
  SeededRandom random;
  const Integer far = Integer(1) << 200;
  expect_uniform({0}, [&] { return big::random_bits(0, random); });
  expect_uniform({0, 1, 2, 3}, [&] { return big::random_bits(2, random); });
  expect_uniform({0, 1}, [&] { return big::random_bits(64, random) >> 63; });
  expect_uniform({0, 1, 2, 3, 4, 5}, [&] { return big::random_below(6, random); });
  expect_uniform({0, 1, 2}, [&] { return random_below(3 * far, random) / far; });
  expect_uniform({-1, 0, 1}, [&] { return big::random_between(-1, 1, random); });
  expect_uniform({1, 5, 7, 11}, [&] { return big::random_coprime(12, random); });
  expect_uniform({1}, [&] { return big::random_coprime(1, random); });
}

TEST(NumberTheory, AnOperandOutsideTheDomainIsNamed) {
  for (const int n : {0, -7}) {
    EXPECT_TRUE(refuses([&] { return big::powmod(2, 2, n); }, "must be positive"));
    EXPECT_TRUE(refuses([&] { return big::invmod(2, n); }, "must be positive"));
    EXPECT_TRUE(refuses([&] { return big::lucas_mod(1, 1, 1, n); }, "must be positive"));
    EXPECT_TRUE(refuses([&] { return big::random_coprime(n); }, "must be positive"));
    EXPECT_TRUE(refuses([&] { return big::random_below(n); }, "empty"));
    EXPECT_TRUE(refuses([&] { return big::jacobi(3, n); }, "odd positive"));
  }
  EXPECT_TRUE(refuses([] { return big::jacobi(3, 8); }, "odd positive"));
  EXPECT_TRUE(refuses([] { return big::isqrt(-1); }, "negative"));
  EXPECT_TRUE(refuses([] { return big::lucas_mod(1, 1, -1, 5); }, "negative"));
  EXPECT_TRUE(refuses([] { return big::random_between(1, 0); }, "empty"));
}

}  // namespace
}  // namespace totient::test

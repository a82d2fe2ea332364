#include "totient/big/secret.hpp"

#include <gtest/gtest.h>

#include "secret/division.hpp"
#include "support/gmp.hpp"

namespace totient::test {
namespace {

using big::Secret;

struct Operand {
  Operand(SeededRandom& random, std::size_t max_width)
      : width(random.below(max_width + 1)),
        value(awkward(random, random.below(3) == 0 ? random.below(width + 1) : width)),
        secret(to_secret(value, width)) {}

  std::size_t width;
  mpz_class value;
  Secret secret;
};

TEST(Secret, ArithmeticAgreesWithGmpAndKeepsItsWidths) {
  SeededRandom random;
  for (int i = 0; i < 5000; ++i) {
    const Operand a(random, 400);
    const Operand b(random, 400);
    const std::size_t wider = std::max(a.width, b.width);
    ASSERT_EQ(to_mpz(a.secret + b.secret), a.value + b.value);
    ASSERT_EQ((a.secret + b.secret).width(), wider + 1);
    ASSERT_EQ(to_mpz(a.secret - b.secret), mod(a.value - b.value, power_of_two(wider)));
    ASSERT_EQ(to_mpz(multiply(a.secret, b.secret)), a.value * b.value);
    ASSERT_EQ(multiply(a.secret, b.secret).width(), a.width + b.width);
    ASSERT_EQ(equal(a.secret, b.secret).reveal(), a.value == b.value);
    ASSERT_EQ(to_mpz(select(less(a.secret, b.secret), a.secret, b.secret)),
              std::min(a.value, b.value));
    ASSERT_EQ(a.secret.fits(b.width).reveal(), bit_length(a.value) <= b.width);
    ASSERT_EQ(a.secret.trimmed_vartime().width(), bit_length(a.value));
  }
}

TEST(Secret, DivisionAgreesWithGmp) {
  SeededRandom random;
  for (int i = 0; i < 30000; ++i) {
    const Operand a(random, 700);
    const Operand b(random, 400);
    if (b.value == 0) continue;
    const auto [quotient, remainder] = divide(a.secret, b.secret);
    ASSERT_EQ(to_mpz(quotient), a.value / b.value) << a.value << " / " << b.value;
    ASSERT_EQ(to_mpz(remainder), a.value % b.value);
  }
}

TEST(Secret, DivisionAtTheBoundOnTheDivisorsSpareBits) {
  SeededRandom random;
  for (int i = 0; i < 3000; ++i) {
    const Operand a(random, 700);
    const mpz_class b = awkward_exactly(random, 1 + random.below(260));
    const std::size_t spare = random.below(i % 2 == 0 ? 2 : 130);
    const auto [quotient, remainder] =
        big::divide_by_wide(a.secret, to_secret(b).resized(bit_length(b) + spare), spare, {});
    ASSERT_EQ(to_mpz(quotient), a.value / b) << a.value << " / " << b;
    ASSERT_EQ(to_mpz(remainder), a.value % b);
  }
}

TEST(Secret, GcdAgreesWithGmp) {
  SeededRandom random;
  for (int i = 0; i < 2000; ++i) {
    const mpz_class common = awkward_exactly(random, 1 + random.below(100));
    const mpz_class a = common * awkward_exactly(random, 1 + random.below(200));
    const mpz_class b = common * awkward(random, random.below(200));
    ASSERT_EQ(to_mpz(gcd(to_secret(a), to_secret(b))), gcd(a, b)) << a << ", " << b;
  }
}

void expect_inverse(const mpz_class& a, const Secret& a_secret, const mpz_class& n) {
  const auto [value, exists] = inverse(a_secret, to_secret(n));
  ASSERT_EQ(exists.reveal(), gcd(a, n) == 1) << a << " mod " << n;
  if (!exists.reveal()) return;
  ASSERT_LT(to_mpz(value), n);
  ASSERT_EQ(mod(to_mpz(value) * a - 1, n), 0) << a << " mod " << n;
}

TEST(Secret, InverseOfEverySmallNumber) {
  for (int n = 1; n < 130; ++n) {
    for (int a = 0; a < 140; ++a) expect_inverse(a, to_secret(a), n);
  }
}

TEST(Secret, InverseOfAwkwardNumbers) {
  SeededRandom random;
  for (int i = 0; i < 2000; ++i) {
    const Operand a(random, 400);
    expect_inverse(a.value, a.secret, awkward_exactly(random, 1 + random.below(330)));
  }
}

TEST(Secret, BytesKeepLeadingZeros) {
  const Secret x = Secret::from_bytes(Bytes{0, 0, 1, 2});
  EXPECT_EQ(x.width(), 32U);
  EXPECT_EQ(x.to_bytes(10), (SecretBytes{0, 0, 0, 0, 0, 0, 0, 0, 1, 2}));
  EXPECT_EQ(x.resized(8).to_integer_vartime(), 2);
}

TEST(Secret, RandomFillsItsWidthAndNoMore) {
  mpz_class seen;
  for (int i = 0; i < 100; ++i) seen |= to_mpz(Secret::random(77));
  EXPECT_EQ(seen, power_of_two(77) - 1);
}

TEST(Secret, MistakesThrow) {
  EXPECT_THROW(Secret(big::Integer(-1)), std::invalid_argument);
  EXPECT_THROW(divide(Secret(1), Secret({}, 64)), std::invalid_argument);
  EXPECT_THROW(gcd(Secret(), Secret(1)), std::invalid_argument);
  EXPECT_THROW(inverse(Secret(1), Secret()), std::invalid_argument);
  EXPECT_THROW(static_cast<void>(Secret({}, 8).with_bit(8)), std::invalid_argument);
}

}  // namespace
}  // namespace totient::test

// The private layer: masks, and runs of limbs.
#include "limbs/limbs.hpp"

#include <gtest/gtest.h>

#include "support/operands.hpp"

namespace totient::test {
namespace {

using big::Limb;
using big::Mask;

TEST(Mask, ComparesEveryPairOfEdgeValues) {
  const Buffer edges{0, 1, 2, (1ULL << 63) - 1, 1ULL << 63, (1ULL << 63) + 1, ~1ULL, ~0ULL};
  for (const Limb a : edges) {
    EXPECT_EQ(Mask::is_zero(a).reveal(), a == 0);
    for (const Limb b : edges) {
      EXPECT_EQ(Mask::equal(a, b).reveal(), a == b);
      EXPECT_EQ(Mask::less(a, b).reveal(), a < b);
      EXPECT_EQ(Mask::less(a, b).select(a, b), std::min(a, b));
    }
  }
}

TEST(Mask, ComparesByteStrings) {
  EXPECT_TRUE(big::equal(bytes_of("abc"), bytes_of("abc")).reveal());
  EXPECT_FALSE(big::equal(bytes_of("abc"), bytes_of("Abc")).reveal());
  EXPECT_FALSE(big::equal(bytes_of("abc"), bytes_of("abC")).reveal());
  EXPECT_FALSE(big::equal(bytes_of("abc"), bytes_of("ab")).reveal());
}

TEST(Limbs, ShiftsAndCountsBits) {
  SeededRandom random;
  for (int i = 0; i < 3000; ++i) {
    const std::size_t size = 1 + random.below(6);
    const mpz_class x = awkward(random, 64 * size);
    const std::size_t bits = random.below(64 * size + 70);
    const Buffer limbs = to_limbs(x, size);
    Buffer left = limbs;
    Buffer right = limbs;
    big::shift_left_secretly(left, bits, bits + random.below(2));
    big::shift_right_secretly(right, bits, bits + random.below(2));
    ASSERT_EQ(to_mpz(left), mod(x << bits, power_of_two(64 * size)));
    ASSERT_EQ(to_mpz(right), x >> bits);
    ASSERT_EQ(big::bit_length(limbs), bit_length(x));
    ASSERT_EQ(big::trailing_zeros(limbs), x == 0 ? 64 * size : mpz_scan1(x.get_mpz_t(), 0));
  }
}

TEST(Limbs, NegatedInverse) {
  SeededRandom random;
  for (int i = 0; i < 500; ++i) {
    const std::size_t size = 1 + random.below(12);
    const mpz_class n = awkward(random, 64 * size) | 1;
    Buffer inverse(1 + random.below(14));
    big::negated_inverse(inverse, to_limbs(n, size));
    ASSERT_EQ(mod(to_mpz(inverse) * n + 1, power_of_two(64 * inverse.size())), 0);
  }
}

}  // namespace
}  // namespace totient::test

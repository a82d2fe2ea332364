// Big-Digits, and products made from them.
#include "constants/zot.hpp"

#include <gtest/gtest.h>

#include "support/gmp.hpp"

namespace totient::test {
namespace {

using big::zot::BigDigit;
using big::zot::BigDigits;

constexpr std::size_t no_cap = std::numeric_limits<std::size_t>::max();

BigDigits recoded(const mpz_class& x, std::size_t cap = no_cap) {
  return big::zot::recode(to_limbs(x, (bit_length(x) + 63) / 64), cap);
}

// From the most significant, as O or T(length,position).
std::string notation(const char* binary, std::size_t cap = no_cap) {
  std::string text;
  for (const BigDigit& digit : recoded(mpz_class(binary, 2), cap)) {
    text.insert(0, (digit.kind == BigDigit::Kind::one ? "O(" : "T(") +
                       std::to_string(digit.length) + ',' + std::to_string(digit.position) +
                       (text.empty() ? ")" : ") "));
  }
  return text;
}

mpz_class value_of(const BigDigit& digit) {
  const mpz_class unshifted = digit.kind == BigDigit::Kind::one
                                  ? mpz_class(power_of_two(digit.length) - 1)
                                  : mpz_class(power_of_two(digit.length + 1) / 3);
  return unshifted << digit.position;
}

TEST(Zot, ThePapersExamples) {
  EXPECT_EQ(notation("1111010101"), "O(4,6) T(5,0)");
  EXPECT_EQ(notation("11111000101010100011111"), "O(5,18) T(7,8) O(5,0)");
  EXPECT_EQ(notation("1111111000010101000111111"), "O(7,18) T(5,9) O(6,0)");
  EXPECT_EQ(notation("1111111000010101000111111", 5), "O(2,23) O(5,18) T(5,9) O(1,5) O(5,0)");
}

TEST(Zot, ASharedOneGoesToTheRunOfOnes) {
  EXPECT_EQ(notation("1010111"), "T(3,4) O(3,0)");
  EXPECT_EQ(notation("1101"), "O(2,2) O(1,0)");
  EXPECT_EQ(notation("1101011"), "O(2,5) O(1,3) O(2,0)");
}

TEST(Zot, ADigitMaySpanLimbs) {
  EXPECT_EQ(recoded(0), BigDigits());
  EXPECT_EQ(recoded(power_of_two(192) - 1), (BigDigits{{BigDigit::Kind::one, 192, 0}}));
  EXPECT_EQ(recoded(power_of_two(192) / 3 * 2), (BigDigits{{BigDigit::Kind::two, 191, 1}}));
  EXPECT_EQ(recoded(power_of_two(191)), (BigDigits{{BigDigit::Kind::one, 1, 191}}));
  EXPECT_THROW(recoded(1, 0), std::invalid_argument);
}

TEST(Zot, DigitsAreWithinTheCapAndSumToTheNumber) {
  SeededRandom random;
  for (int trial = 0; trial < 600; ++trial) {
    const std::size_t cap = trial % 4 == 0 ? no_cap : 1 + random.below(trial % 4 == 1 ? 130 : 8);
    const mpz_class x = awkward(random, 1 + random.below(400)) / (trial % 3 == 0 ? 3 : 1);
    mpz_class sum;
    for (const BigDigit& digit : recoded(x, cap)) {
      ASSERT_LE(digit.length, cap);
      ASSERT_GE(digit.position, bit_length(sum));
      ASSERT_TRUE(digit.kind == BigDigit::Kind::one || digit.length % 2 == 1);
      sum += value_of(digit);
    }
    ASSERT_EQ(sum, x) << "cap " << cap;
  }
}

TEST(Zot, DensityAndLengthsOfRandomNumbers) {
  constexpr std::size_t bits = std::size_t{50} * 8192;
  SeededRandom random;
  const BigDigits digits = big::zot::recode(big::Secret::random(bits, random).limbs());
  const auto total = static_cast<double>(digits.size());
  EXPECT_NEAR(total / bits, 0.219, 0.002);
  std::size_t length = 0;
  for (const double percent : {32, 61, 83, 90, 96, 98, 99}) {
    ++length;
    const auto within =
        std::ranges::count_if(digits, [&](const BigDigit& d) { return d.length <= length; });
    EXPECT_NEAR(100 * static_cast<double>(within) / total, percent, 1) << "length " << length;
  }
}

TEST(Zot, ProductsAgreeWithGmp) {
  SeededRandom random;
  for (int trial = 0; trial < 300; ++trial) {
    const std::size_t a_size = random.below(40);
    const std::size_t b_size = trial % 2 == 0 ? a_size : random.below(40);
    const auto a = to_limbs(awkward(random, 64 * a_size) / (trial % 3 == 0 ? 3 : 1), a_size);
    const auto other = to_limbs(awkward(random, 64 * b_size), b_size);
    const big::ConstLimbs b = trial % 10 == 0 ? a : other;
    const auto expected = to_limbs(to_mpz(a) * to_mpz(b), a_size + b_size);
    const auto product = [&](auto multiply) {
      std::vector<big::Limb> out(expected.size(), ~big::Limb{0});
      multiply(out);
      return out;
    };
    ASSERT_EQ(product([&](big::Limbs out) { big::zot::classical_product(out, a, b); }), expected);
    ASSERT_EQ(product([&](big::Limbs out) { big::zot::hybrid_product(out, a, b); }), expected);
    ASSERT_EQ(product([&](big::Limbs out) { big::zot::hybrid_product(out, a, b, 2); }), expected);
  }
}

}  // namespace
}  // namespace totient::test

#include "totient/big/integer.hpp"

#include <gtest/gtest.h>

#include <limits>
#include <unordered_set>

#include "integer/divisor.hpp"
#include "integer/long_division.hpp"
#include "support/errors.hpp"
#include "support/gmp.hpp"

namespace totient::test {
namespace {

using big::Integer;

template <class Check>
void for_small_pairs(Check check) {
  SeededRandom random;
  for (int i = 0; i < 6000; ++i) {
    const mpz_class a = awkward_signed(random, random.below(600));
    const mpz_class b = awkward_signed(random, random.below(600));
    ASSERT_NO_FATAL_FAILURE(check(a, b, to_integer(a), to_integer(b), random.below(700)))
        << a << " and " << b;
  }
}

using Gmp = const mpz_class&;
using Ours = const Integer&;

TEST(Integer, ArithmeticAgreesWithGmp) {
  for_small_pairs([](Gmp a, Gmp b, Ours x, Ours y, std::size_t /*bits*/) {
    ASSERT_EQ(x + y, to_integer(a + b));
    ASSERT_EQ(x - y, to_integer(a - b));
    ASSERT_EQ(x * y, to_integer(a * b));
    ASSERT_EQ(x * -x, to_integer(a * -a));
    ASSERT_EQ(abs(x), to_integer(abs(a)));
    ASSERT_EQ(x <=> y, cmp(a, b) <=> 0);
    ASSERT_EQ(x == y, a == b);
    ASSERT_EQ(x.sign(), sgn(a));
    ASSERT_EQ(++Integer(x), to_integer(a + 1));
    ASSERT_EQ(--Integer(x), to_integer(a - 1));
  });
}

TEST(Integer, BitsAgreeWithGmp) {
  for_small_pairs([](Gmp a, Gmp b, Ours x, Ours y, std::size_t bits) {
    ASSERT_EQ(x & y, to_integer(a & b));
    ASSERT_EQ(x | y, to_integer(a | b));
    ASSERT_EQ(x ^ y, to_integer(a ^ b));
    ASSERT_EQ(~x, to_integer(~a));
    ASSERT_EQ(x << bits, to_integer(a << bits));
    ASSERT_EQ(x >> bits, to_integer(a >> bits));
    ASSERT_EQ(x.bit_length(), bit_length(a));
    ASSERT_EQ(x.trailing_zeros(), a == 0 ? 0 : mpz_scan1(a.get_mpz_t(), 0));
    ASSERT_EQ(x.bit(bits), mpz_tstbit(a.get_mpz_t(), bits) == 1);
    ASSERT_EQ(Integer(x).set_bit(bits), to_integer(a | power_of_two(bits)));
    ASSERT_EQ(Integer(x).clear_bit(bits), to_integer(a & ~power_of_two(bits)));
  });
}

void expect_division(const big::Division& ours,
                     void (*theirs)(mpz_ptr, mpz_ptr, mpz_srcptr, mpz_srcptr), Gmp a, Gmp b) {
  mpz_class quotient;
  mpz_class remainder;
  theirs(quotient.get_mpz_t(), remainder.get_mpz_t(), a.get_mpz_t(), b.get_mpz_t());
  ASSERT_EQ(to_mpz(ours.quotient), quotient);
  ASSERT_EQ(to_mpz(ours.remainder), remainder);
}

TEST(Integer, EveryRoundingAgreesWithGmp) {
  for_small_pairs([](Gmp a, Gmp b, Ours x, Ours y, std::size_t /*bits*/) {
    if (b == 0) return;
    expect_division({x / y, x % y}, mpz_tdiv_qr, a, b);
    expect_division(floor_divide(x, y), mpz_fdiv_qr, a, b);
    expect_division(euclidean_divide(x, y), b > 0 ? mpz_fdiv_qr : mpz_cdiv_qr, a, b);
    ASSERT_EQ(to_mpz(mod(x, y)), mod(a, b));
  });
}

// The dividend is built from its answer, so that quotients and remainders are awkward too.
void expect_divisions(const std::vector<std::size_t>& sizes, std::size_t repeats) {
  SeededRandom random;
  for (std::size_t i = 0; i < repeats * sizes.size() * sizes.size(); ++i) {
    const mpz_class b = awkward_exactly(random, 64 * sizes[i % sizes.size()] - random.below(64));
    const mpz_class quotient = awkward(random, 64 * sizes[i / sizes.size() % sizes.size()]);
    const mpz_class remainder = mod(awkward_signed(random, bit_length(b)), b);
    const big::Division result = divide(to_integer(quotient * b + remainder), to_integer(b));
    ASSERT_EQ(to_mpz(result.quotient), quotient) << i;
    ASSERT_EQ(to_mpz(result.remainder), remainder) << i;
  }
}

TEST(Integer, DivisionAcrossTheThresholdsForBlocks) {
  constexpr std::size_t block = big::least_quotient_block;
  constexpr std::size_t at = big::least_divisor_for_blocks;
  expect_divisions({1, 2, 3, 4, 5, block - 1, block, block + 1, at - 1, at, at + 1, 2 * at + 1},
                   40);
}

TEST(Integer, DivisionAcrossTheNewtonThreshold) {
  constexpr std::size_t at = big::Divisor::newton_threshold;
  expect_divisions({1, 2, at - 2, at - 1, at, at + 1, 2 * at, 3 * at + 1, 7 * at}, 8);
}

// Random limbs almost never need the corrections of a quotient's estimate.
TEST(Integer, DivisionOfEveryPatternOfExtremeLimbs) {
  constexpr big::Limb half = big::Limb{1} << 63U;
  constexpr std::array<big::Limb, 5> extremes{0, 1, half - 1, half, ~big::Limb{0}};
  for (std::size_t pattern = 0; pattern < 78125; ++pattern) {
    std::array<big::Limb, 7> limbs{};
    std::size_t rest = pattern;
    for (big::Limb& limb : limbs) limb = extremes[std::exchange(rest, rest / 5) % 5];
    const Integer a = Integer::from_limbs(std::span(limbs).first(4));
    const Integer b = Integer::from_limbs(std::span(limbs).last(3));
    if (b.is_zero()) continue;
    ASSERT_NO_FATAL_FAILURE(expect_division(divide(a, b), mpz_tdiv_qr, to_mpz(a), to_mpz(b)))
        << pattern;
  }
}

// A value lies in the object or on the heap, and every assignment may go from either to either.
TEST(Integer, CopiesAndMovesBetweenShortAndLongValues) {
  const std::array sizes{0U, 1U, 512U, 576U, 577U, 2000U};
  for (std::size_t i = 0; i < sizes.size() * sizes.size(); ++i) {
    const mpz_class a = 1 - power_of_two(sizes[i % sizes.size()]);
    const mpz_class b = power_of_two(sizes[i / sizes.size()]) - 1;
    Integer x = to_integer(a);
    Integer y = to_integer(b);
    std::swap(x, y);
    ASSERT_EQ(to_mpz(x), b);
    ASSERT_EQ(to_mpz(y), a);
    x = y;
    y += y;
    ASSERT_EQ(to_mpz(x), a);
    ASSERT_EQ(to_mpz(y), 2 * a);
    x -= to_integer(b);
    ASSERT_EQ(to_mpz(x), a - b);
  }
}

TEST(Integer, TheReciprocalKeepsItsBound) {
  SeededRandom random;
  for (std::size_t i = 0; i < 1500; ++i) {
    const std::size_t size = 1 + random.below(i % 50 == 0 ? 1500 : 140);
    const mpz_class d = awkward_exactly(random, 64 * size);
    const mpz_class error = to_mpz(big::reciprocal(to_integer(d))) * d - power_of_two(128 * size);
    ASSERT_LT(abs(error), 3 * d) << size;
  }
}

TEST(Integer, AssignmentsMayNameTheirOwnTarget) {
  const Integer value = -(Integer(1) << 128) + 1;
  const auto after = [&](Integer& (Integer::*assign)(const Integer&)) {
    Integer x = value;
    return (x.*assign)(x);
  };
  EXPECT_EQ(after(&Integer::operator+=), value * 2);
  EXPECT_EQ(after(&Integer::operator-=), 0);
  EXPECT_EQ(after(&Integer::operator*=), (Integer(1) << 256) - (Integer(1) << 129) + 1);
  EXPECT_EQ(after(&Integer::operator/=), 1);
  EXPECT_EQ(after(&Integer::operator%=), 0);
  EXPECT_EQ(after(&Integer::operator&=), value);
  EXPECT_EQ(after(&Integer::operator|=), value);
  EXPECT_EQ(after(&Integer::operator^=), 0);
}

TEST(Integer, MixesWithBuiltInIntegers) {
  Integer x = 7;
  EXPECT_EQ(x++, 7);
  EXPECT_EQ(x--, 8);
  EXPECT_EQ(100 / x + 100U % x - (x & 5L) * short{2}, 6);
  EXPECT_EQ((x <<= 70) >>= 69U, 14);
  EXPECT_EQ(1 << x, 16384);
  EXPECT_TRUE(-1 < x && x < ~0ULL && +x == 14 && x && !Integer());
  EXPECT_EQ(Integer(std::numeric_limits<std::int64_t>::min()).to_string(), "-9223372036854775808");
  EXPECT_EQ(Integer(std::numeric_limits<std::uint64_t>::max()).to_string(16), "ffffffffffffffff");
  static_assert(!std::is_constructible_v<Integer, double>);
}

template <class T>
void expect_exact_range() {
  constexpr T least = std::numeric_limits<T>::min();
  constexpr T most = std::numeric_limits<T>::max();
  EXPECT_EQ(Integer(least).to<T>(), least);
  EXPECT_EQ(Integer(most).to<T>(), most);
  EXPECT_EQ((Integer(least) - 1).to<T>(), std::nullopt);
  EXPECT_EQ((Integer(most) + 1).to<T>(), std::nullopt);
}

TEST(Integer, ConvertsBackOnlyWhatFits) {
  expect_exact_range<std::int8_t>();
  expect_exact_range<unsigned>();
  expect_exact_range<std::int64_t>();
  expect_exact_range<std::uint64_t>();
}

TEST(Integer, ZeroHasNoSign) {
  for (const Integer& zero : {-Integer(0), Integer(-5) + 5, Integer(-4) % 2, Integer(-1) * 0}) {
    EXPECT_FALSE(zero.is_negative());
    EXPECT_EQ(zero, 0);
    EXPECT_EQ(zero.to_string(), "0");
    EXPECT_EQ(zero - 3, -3);
    EXPECT_EQ(zero + 3, 3);
    EXPECT_EQ(Integer(zero).set_bit(1), 2);
    EXPECT_EQ(std::hash<Integer>()(zero), std::hash<Integer>()(0));
  }
}

TEST(Integer, HashesTellValuesApart) {
  std::unordered_set<std::size_t> hashes;
  for (int i = -500; i < 500; ++i) hashes.insert(std::hash<Integer>()((Integer(i) << 64) + 1));
  EXPECT_EQ(hashes.size(), 1000U);
  EXPECT_TRUE(std::unordered_set<Integer>{Integer(1) << 70}.contains(Integer(1024) << 60));
}

TEST(Integer, Bytes) {
  constexpr auto little = std::endian::little;
  const Bytes bytes{1, 2, 3, 4, 5, 6, 7, 8, 9};
  EXPECT_EQ(Integer::from_bytes(bytes), Integer("0x010203040506070809"));
  EXPECT_EQ(Integer::from_bytes(bytes, little), Integer("0x090807060504030201"));
  EXPECT_EQ(Integer::from_bytes(bytes).to_bytes(), bytes);
  EXPECT_EQ(Integer::from_bytes(bytes, little).to_bytes(little), bytes);
  EXPECT_EQ(Integer::from_bytes(Bytes{0, 0, 7}).to_bytes(), Bytes{7});
  EXPECT_EQ(Integer().to_bytes(), Bytes{});
  EXPECT_EQ(Integer(258).to_bytes(3), (Bytes{0, 1, 2}));
  EXPECT_EQ(Integer(258).to_bytes(3, little), (Bytes{2, 1, 0}));
  EXPECT_TRUE(refuses([] { return Integer(258).to_bytes(1); }, "does not fit"));
  EXPECT_TRUE(refuses([] { return Integer(-5).to_bytes(4); }, "negative"));
}

TEST(Integer, SignedBytes) {
  const std::vector<std::pair<int, Bytes>> cases{{0, {0}},         {127, {0x7f}},
                                                 {128, {0, 0x80}}, {-1, {0xff}},
                                                 {-128, {0x80}},   {-129, {0xff, 0x7f}}};
  for (const auto& [value, bytes] : cases) EXPECT_EQ(Integer(value).to_signed_bytes(), bytes);
  for_small_pairs([](Gmp /*a*/, Gmp /*b*/, Ours x, Ours /*y*/, std::size_t bits) {
    const std::endian order = bits % 2 == 0 ? std::endian::big : std::endian::little;
    ASSERT_EQ(Integer::from_signed_bytes(x.to_signed_bytes(order), order), x);
  });
}

TEST(Integer, MistakesAreNamed) {
  EXPECT_TRUE(refuses([] { return Integer(1) / 0; }, "division by zero"));
  EXPECT_TRUE(refuses([] { return big::mod(0, 0); }, "division by zero"));
  EXPECT_THROW(Integer(1) << -1, std::invalid_argument);
  EXPECT_THROW(1 << Integer(-1), std::invalid_argument);
  EXPECT_THROW(1 >> (Integer(1) << 64), std::invalid_argument);
  EXPECT_THROW(Integer(1) >> -1, std::invalid_argument);
  EXPECT_EQ(Integer(-5) >> std::numeric_limits<std::size_t>::max(), -1);
}

}  // namespace
}  // namespace totient::test

#include <gtest/gtest.h>

#include "oracle/digits.hpp"
#include "oracle/rows.hpp"

namespace totient::test {
namespace {

using Digits = Oracle::Digits;

Digits digits_of(std::uint64_t value, std::uint64_t base, std::size_t size) {
  Digits digits(size);
  for (std::size_t i = 0; i < size; ++i, value /= base) digits[i] = value % base;
  return digits;
}

template <class Number>
Number power(const Number& base, std::size_t exponent) {
  Number result = 1;
  while (exponent-- > 0) result *= base;
  return result;
}

// Number is a built-in integer where that is enough, which is much faster.
template <class Number>
struct Judge {
  [[nodiscard]] Number value(Oracle::DigitView digits) const {
    Number sum = 0;
    for (std::size_t i = digits.size(); i-- > 0;) sum = sum * base + digits[i];
    return sum;
  }

  void expect_segment(const Digits& a, const Digits& b, Oracle::Segment segment) const {
    const std::size_t length = segment.last - segment.first + 1;
    const Number size = power(base, length);
    const Number right =
        value(a) * value(b) / power(base, a.size() + b.size() - segment.last) % size;
    const Digits exact = oracle.exact(a, b, segment);
    ASSERT_TRUE(exact.size() == length && value(exact) == right) << "exact";

    const Oracle::Bounds bounds = oracle.bounds(a, b, segment);
    const Number lower = value(bounds.lower);
    const Number upper = value(bounds.upper);
    const Number width = (upper + size - lower) % size;
    const Number max_carry = Oracle::max_carry(a.size(), b.size(), segment.last + 1);
    ASSERT_TRUE(width == (max_carry < size ? max_carry : Number(size - 1))) << "Theorem 1";
    ASSERT_TRUE((right + size - lower) % size <= width) << "the bounds";
    ASSERT_TRUE(bounds.wraps == (upper < lower));

    const Number doubtful = power(base, length - bounds.assured);
    ASSERT_TRUE(right / doubtful == lower / doubtful) << "the assured digits";
    ASSERT_TRUE(bounds.assured == length || bounds.wraps ||
                lower * base / doubtful != upper * base / doubtful)
        << "more could be assured";

    Number past_carry = base;
    while (past_carry <= max_carry) past_carry *= base;
    if (past_carry >= size) return;
    ASSERT_TRUE((right / past_carry + size - lower / past_carry) % (size / past_carry) <= 1)
        << "Theorem 2";
  }

  Number base;
  Oracle oracle;
};

// Every pair of operands of n and m digits, leading zeros included.
template <class Visit>
void for_all_operands(std::uint64_t base, std::size_t n, std::size_t m, Visit visit) {
  for (std::uint64_t b = 0; b < power(base, m); ++b) {
    const Digits multiplier = digits_of(b, base, m);
    for (std::uint64_t a = 0; a < power(base, n); ++a) {
      visit(digits_of(a, base, n), multiplier, a * b);
      ASSERT_FALSE(testing::Test::HasFailure()) << a << " x " << b << " in base " << base;
    }
  }
}

void expect_all_products(std::uint64_t base, std::size_t n, std::size_t m) {
  const Judge<std::uint64_t> judge{base, Oracle(base)};
  for_all_operands(base, n, m, [&](const Digits& a, const Digits& b, std::uint64_t product) {
    EXPECT_EQ(judge.value(judge.oracle.product(a, b)), product);
  });
}

void expect_all_segments(std::uint64_t base, std::size_t n, std::size_t m) {
  const Judge<std::uint64_t> judge{base, Oracle(base)};
  for_all_operands(base, n, m, [&](const Digits& a, const Digits& b, std::uint64_t /*product*/) {
    for (std::size_t last = 1; last <= n + m; ++last) {
      for (std::size_t first = 1; first <= last; ++first) judge.expect_segment(a, b, {first, last});
    }
  });
}

TEST(Oracle, EveryProductOfSmallOperandsInBase3) {
  for (std::size_t n = 1; n <= 6; ++n) {
    for (std::size_t m = 1; m <= 6; ++m) expect_all_products(3, n, m);
  }
}

TEST(Oracle, EveryProductOfSmallOperandsInBase10) {
  for (std::size_t n = 1; n <= 3; ++n) {
    for (std::size_t m = 1; m <= 3; ++m) expect_all_products(10, n, m);
  }
  expect_all_products(10, 5, 1);
}

TEST(Oracle, EverySegmentOfSmallOperandsInBase3) {
  for (std::size_t m = 1; m <= 4; ++m) expect_all_segments(3, 5, m);
}

TEST(Oracle, EverySegmentOfSmallOperandsInBase10) {
  expect_all_segments(10, 2, 2);
  expect_all_segments(10, 3, 1);
}

// Runs from the expansion of one of k's carry points are what ties comparisons.
Digits hard_for(big::Limb k, const mpz_class& base, std::size_t size, SeededRandom& random) {
  Digits digits(size);
  mpz_class rest;
  for (std::size_t i = size; i-- > 0;) {
    if (i + 1 == size || random.below(8) == 0)
      rest = awkward(random, 64) % std::max<big::Limb>(k, 1);
    rest *= base;
    mpz_class digit = rest / std::max<big::Limb>(k, 1);
    rest -= digit * k;
    if (random.below(8) == 0) digit += random.below(2) == 0 ? mpz_class(-1) : awkward(random, 64);
    digits[i] = mod(digit, base).get_ui();
  }
  return digits;
}

void expect_hard_cases(const Judge<mpz_class>& judge, int cases, SeededRandom& random) {
  for (int i = 0; i < cases; ++i) {
    const auto any_digit = [&] { return mod(awkward_signed(random, 64), judge.base).get_ui(); };
    const big::Limb k = any_digit();
    const Digits a = hard_for(k, judge.base, 1 + random.below(40), random);
    Digits b(1 + random.below(20), k);
    for (big::Limb& digit : b) digit = random.below(3) == 0 ? any_digit() : k;

    const mpz_class row = judge.value(a) * k;
    ASSERT_EQ(judge.value(judge.oracle.row(a, k)), row);
    ASSERT_EQ(judge.oracle.carry(a, k).value, row / power(judge.base, a.size()));
    ASSERT_EQ(judge.value(judge.oracle.product(a, b)), judge.value(a) * judge.value(b));
    const std::size_t last = 1 + random.below(a.size() + b.size());
    ASSERT_NO_FATAL_FAILURE(judge.expect_segment(a, b, {1 + random.below(last), last}));
  }
}

TEST(Oracle, HardCasesInEveryBaseOfTheTree) {
  SeededRandom random;
  for (big::Limb base = 3; base <= 256; ++base) {
    ASSERT_NO_FATAL_FAILURE(expect_hard_cases({base, Oracle(base)}, 60, random)) << base;
  }
}

TEST(Oracle, HardCasesInLargeBases) {
  SeededRandom random;
  for (const big::Limb base :
       {257UL, 1000UL, 1UL << 32U, (1UL << 63U) + 1, 10'000'000'000'000'000'000UL, ~0UL}) {
    ASSERT_NO_FATAL_FAILURE(expect_hard_cases({base, Oracle(base)}, 1000, random)) << base;
  }
  expect_hard_cases({power_of_two(64), Oracle()}, 5000, random);
}

// Base 10 and the multiplier 3, counting comparisons.
struct CountingPoints {
  // NOLINTNEXTLINE(cppcoreguidelines-avoid-non-const-global-variables): Rows builds its own rules
  static inline std::size_t comparisons = 0;

  struct Unit {
    big::Limb product;
    big::Limb carry;
    big::Limb point;
  };

  explicit CountingPoints(Oracle::Sum /*base*/) {}
  [[nodiscard]] CountingPoints rule(big::Limb /*k*/) const { return *this; }
  static big::Limb multiplier() { return 3; }
  static Unit unit(big::Limb d) { return {3 * d % 10, 3 * d / 10, 9 - 3 * d % 10}; }
  static bool is_in_doubt(big::Limb point) { return point < 2; }
  static big::oracle::Comparison compare(big::Limb point, big::Limb d) {
    ++comparisons;
    return {unit(d).carry, point};
  }
  static big::Limb after(big::Limb /*point*/, big::Limb d) { return unit(d).point; }
  static big::Limb add(big::Limb x, big::Limb y) { return (x + y) % 10; }
};

TEST(Oracle, ARunOfThreesIsSearchedOnlyOnce) {
  constexpr std::size_t n = 5000;
  const big::oracle::Rows<CountingPoints> rows(10);
  Digits threes(n, 3);
  threes[0] = 4;
  std::vector<Oracle::Sum> row(n + 1);
  CountingPoints::comparisons = 0;
  rows.add_rows(row, 0, threes, Digits{3});
  EXPECT_TRUE(row.back() == 1 && row[n / 2] == 0 && row[0] == 2);
  EXPECT_LE(CountingPoints::comparisons, 2 * n);

  std::vector<Oracle::Sum> segment(20);
  CountingPoints::comparisons = 0;
  rows.add_rows(segment, n, threes, Digits(n, 3));
  EXPECT_LE(CountingPoints::comparisons, (segment.size() + 3) * n) << "nor once for each row";
}

TEST(Oracle, TheExactValueWidensThroughAnyRunOfNines) {
  const Judge<mpz_class> judge{10, Oracle(10)};
  for (std::size_t n = 2; n < 70; ++n) {
    // 77..7 x (10^2n / 77..7), rounded each way, is just below and just above a power of ten.
    const Digits a(n, 7);
    for (const int up : {0, 1}) {
      const mpz_class b = power(judge.base, 2 * n) / judge.value(a) + up;
      ASSERT_NO_FATAL_FAILURE(judge.expect_segment(a, decimal(b.get_str()), {1, 2})) << n;
    }
  }
}

TEST(Oracle, NamesTheFirstWrongDigit) {
  const Oracle oracle(10);
  const auto flaw = [&](std::string_view claimed) {
    const auto wrong = oracle.first_wrong_digit(decimal("389"), decimal("436"), decimal(claimed));
    return wrong ? std::vector{wrong->number, wrong->claimed, wrong->right}
                 : std::vector<std::size_t>();
  };
  EXPECT_TRUE(flaw("169604").empty());
  EXPECT_EQ(flaw("169605"), (std::vector<std::size_t>{6, 5, 4}));
  EXPECT_EQ(flaw("168705"), (std::vector<std::size_t>{3, 8, 9}));
  EXPECT_EQ(flaw("69604"), (std::vector<std::size_t>{1, 0, 1}));
  EXPECT_THROW(flaw("1169604"), std::invalid_argument);
}

TEST(Oracle, RefusesACallersMistakes) {
  const Oracle oracle(10);
  const Digits x{1, 2};
  EXPECT_THROW(Oracle(2), std::invalid_argument);
  EXPECT_THROW(static_cast<void>(oracle.product(x, {})), std::invalid_argument);
  EXPECT_THROW(static_cast<void>(oracle.product(x, Digits{10})), std::invalid_argument);
  EXPECT_THROW(static_cast<void>(oracle.carry(x, 10)), std::invalid_argument);
  for (const Oracle::Segment segment : {Oracle::Segment{0, 1}, {3, 2}, {1, 5}}) {
    EXPECT_THROW(static_cast<void>(oracle.bounds(x, x, segment)), std::invalid_argument);
  }
}

}  // namespace
}  // namespace totient::test

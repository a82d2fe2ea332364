// Full and truncated products, by every method.
#include <gtest/gtest.h>

#include <cmath>

#include "base/engine_parts.hpp"
#include "kernels/kernel.hpp"
#include "support/gmp.hpp"
#include "support/methods.hpp"
#include "support/operands.hpp"
#include "totient/big/truncated.hpp"

namespace totient::test {
namespace {

using big::Limb;
using big::Multiplier;

// With the lowest thresholds allowed, small operands reach every branch of every method.
constexpr std::array eager{multiplier_from({never, never, never}, never),
                           multiplier_from({2, never, never}, 2),
                           multiplier_from({2, 3, never}, 2),
                           multiplier_from({2, 3, 3}, 2),
                           multiplier_from({2, 12, 20}, 2),
                           multiplier_from({4, 9, 27}, 6),
                           multiplier_from({2, never, never, 2}, 2),
                           multiplier_from({2, 6, 9, 14}, 2)};

// Those that this processor runs.
std::vector<Multiplier> tuned_multipliers() {
  if (!big::adx_kernel.available()) return {big::tuned};
  return {big::tuned, big::adx_multiplier, big::public_adx_multiplier};
}

std::vector<std::size_t> sizes_around_thresholds(const Multiplier& m) {
  std::vector<std::size_t> sizes;
  for (const std::size_t at :
       {m.product.karatsuba, m.product.toom3, m.product.toom4, m.square.karatsuba, m.square.toom3,
        m.square.toom4, m.split, m.karatsuba_middle, m.product.transform, m.square.transform}) {
    sizes.insert(sizes.end(), {at - 1, at, at + 1, at + 2, 2 * at, 4 * at + 1});
  }
  return sizes;
}

TEST(Products, FullForEveryPairOfSmallSizes) {
  SeededRandom random;
  for (std::size_t i = 0; i < 44UL * 44; ++i) {
    const Operands operands(random, i / 44, i % 44);
    for (const Multiplier& each : eager) ASSERT_NO_FATAL_FAILURE(operands.expect_full(each));
    for (const Multiplier& each : tuned_multipliers())
      ASSERT_NO_FATAL_FAILURE(operands.expect_full(each));
  }
}

TEST(Products, FullAcrossEveryThreshold) {
  SeededRandom random;
  for (const Multiplier& multiplier : tuned_multipliers()) {
    for (const std::size_t n : sizes_around_thresholds(multiplier)) {
      for (const std::size_t longer : {n, n + 1, n + n / 2, 2 * n - 2, 2 * n - 1, 3 * n + 5}) {
        ASSERT_NO_FATAL_FAILURE(Operands(random, n, longer).expect_full(multiplier));
      }
    }
  }
}

TEST(Products, RowsOfEveryLength) {
  SeededRandom random;
  for (std::size_t i = 0; i < 4000; ++i) {
    const std::size_t size = i % 20;
    const Operands operands(random, size, 1);
    const Limb carry = to_limbs(awkward(random, 64), 1)[0];
    const mpz_class before = awkward(random, 64 * size);
    for (const Multiplier& each : tuned_multipliers()) {
      Buffer x = to_limbs(before, size);
      const mpz_class above = each.add_row(x, operands.a, operands.b[0], carry);
      ASSERT_EQ(to_mpz(x) + (above << 64 * size), before + operands.product + carry);
      x = to_limbs(before, size);
      const mpz_class borrow = each.subtract_row(x, operands.a, operands.b[0]);
      ASSERT_EQ(to_mpz(x) - (borrow << 64 * size), before - operands.product);
    }
  }
}

TEST(Products, EveryRangeOfSmallOperands) {
  SeededRandom random;
  for (std::size_t i = 0; i < 11UL * 11; ++i) {
    const Operands operands(random, i / 11, i % 11);
    for (std::size_t to = 0; to <= i / 11 + i % 11 + 2; ++to) {
      for (std::size_t from = 0; from <= to; ++from) {
        for (const Multiplier& each : eager)
          ASSERT_NO_FATAL_FAILURE(operands.expect_range(each, from, to));
      }
    }
  }
}

TEST(Products, RandomRanges) {
  SeededRandom random;
  for (std::size_t i = 0; i < 6000; ++i) {
    const bool is_large = i % 20 == 0;
    const std::size_t limit = is_large ? 1500 : 90;
    const std::size_t a_size = random.below(limit);
    const Operands operands(random, a_size, random.below(limit));
    const std::size_t to = random.below(a_size + operands.b.size() + 3);
    const std::size_t from = random.below(to + 1);
    std::vector<Multiplier> multipliers = tuned_multipliers();
    if (!is_large) multipliers.push_back(eager[i % eager.size()]);
    for (const Multiplier& each : multipliers)
      ASSERT_NO_FATAL_FAILURE(operands.expect_range(each, from, to));
  }
}

TEST(Products, TheMiddleProductIsTheExactSumOfItsColumns) {
  SeededRandom random;
  for (std::size_t i = 0; i < 3000; ++i) {
    const std::size_t rows = 1 + random.below(40);
    const std::size_t columns = i % 2 == 0 ? rows : 1 + random.below(40);
    const Operands operands(random, columns + rows - 1, rows);
    mpz_class expected;
    for (std::size_t row = 0; row < rows; ++row) {
      expected += to_mpz(std::span(operands.a).subspan(rows - 1 - row, columns)) * operands.b[row];
    }
    Buffer out(columns + 2, junk);
    eager[i / 2 % eager.size()].middle(out, operands.a, operands.b);
    ASSERT_EQ(to_mpz(out), expected) << rows << " by " << columns;
  }
}

std::uint64_t limb_products(Multiplier multiplier, std::size_t a_size, std::size_t b_size,
                            std::size_t from, std::size_t to) {
  std::uint64_t count = 0;
  multiplier.limb_products = &count;
  Buffer out(to - from);
  multiplier.range(out, Buffer(a_size), Buffer(b_size), from);
  return count;
}

TEST(Products, CountsAreTheTextbooks) {
  const Multiplier& school = pure_methods[0].multiplier;
  const Multiplier& karatsuba = pure_methods[1].multiplier;
  EXPECT_EQ(limb_products(school, 64, 64, 0, 128), 64U * 64);
  EXPECT_EQ(limb_products(school, 64, 64, 0, 64), 64U * 65 / 2);
  EXPECT_EQ(limb_products(karatsuba, 64, 64, 0, 128), 729U);
  EXPECT_EQ(limb_products(karatsuba, 127, 64, 64, 127), 729U) << "a middle product";
}

// The tuned methods trade limb products against additions, so at one size the count may fall on
// either side of the full product's. The geometric mean may not.
TEST(Products, NoNamedRangeIsCutFromAFullProduct) {
  std::array<double, 4> log_shares{};
  int sizes = 0;
  for (std::size_t n = 10; n < 3000; n += n / 5, ++sizes) {
    const std::array<std::array<std::size_t, 3>, 4> ranges{
        {{n, 0, n}, {n, n - 1, 2 * n}, {n, n - 1, n + n / 2}, {2 * n, n - 1, 2 * n}}};
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      const auto [a_size, from, to] = ranges[i];
      const std::uint64_t part = limb_products(big::tuned, a_size, n, from, to);
      const std::uint64_t full = limb_products(big::tuned, a_size, n, 0, a_size + n);
      EXPECT_NE(part, full) << n;
      log_shares[i] += std::log(static_cast<double>(part) / static_cast<double>(full));
    }
  }
  for (const double sum : log_shares) EXPECT_LT(std::exp(sum / sizes), 0.9);
}

// Limbs `from` to `to`, in percent of n, as a share of the full product's work. A single n would
// show mostly how it falls against the powers of 2, 3 or 4.
double mean_share(const Multiplier& multiplier, std::size_t from, std::size_t to) {
  double sum = 0;
  int count = 0;
  for (std::size_t n = 500; n < 2000; n += n / 10, ++count) {
    sum += static_cast<double>(limb_products(multiplier, n, n, from * n / 100, to * n / 100)) /
           static_cast<double>(limb_products(multiplier, n, n, 0, 2 * n));
  }
  return sum / count;
}

TEST(Products, HalvesSaveWhatTheoryPredictsOverEachMethod) {
  const std::array predicted{0.5, 0.8078, 0.8881, 0.9232};
  for (std::size_t i = 0; i < predicted.size(); ++i) {
    EXPECT_NEAR(mean_share(pure_methods[i].multiplier, 0, 100), predicted[i], 0.035) << i;
    EXPECT_NEAR(mean_share(pure_methods[i].multiplier, 100, 200), predicted[i], 0.035) << i;
  }
}

TEST(Products, ATransformIsOnlyAsLongAsItsRangeNeeds) {
  const Multiplier& transform = pure_methods[4].multiplier;
  EXPECT_LT(mean_share(transform, 0, 100), 1);
  EXPECT_LT(mean_share(transform, 100, 150), 0.75);
}

TEST(Products, CornersAreCutOnlyWhereThatPays) {
  const Multiplier& karatsuba = pure_methods[1].multiplier;
  EXPECT_LT(mean_share(karatsuba, 0, 110), 0.97);
  EXPECT_LT(mean_share(karatsuba, 90, 200), 0.97);
  EXPECT_EQ(mean_share(karatsuba, 0, 150), 1);
}

void expect_named_ranges(const mpz_class& a, const mpz_class& b, const mpz_class& longer,
                         std::size_t n) {
  const big::Integer x = to_integer(a);
  const big::Integer y = to_integer(b);
  ASSERT_EQ(to_mpz(low_half(x, y, n)), limbs_of(a * b, 0, n));
  ASSERT_EQ(to_mpz(high_half(x, y, n)), limbs_of(a * b, n, 2 * n));
  ASSERT_EQ(to_mpz(third_quarter(x, y, n)), limbs_of(a * b, n, n + (n + 1) / 2));
  ASSERT_EQ(to_mpz(middle_third(to_integer(longer), y, n)), limbs_of(longer * b, n, 2 * n));
  const big::Integer shortfall = high_half(x, y, n) - high_half_estimate(x, y, n);
  ASSERT_TRUE(shortfall == 0 || shortfall == 1) << shortfall;
}

TEST(Truncated, NamedRangesAcrossEveryThreshold) {
  SeededRandom random;
  std::vector<std::size_t> sizes = sizes_around_thresholds(multiplier_of(big::Engine()));
  for (std::size_t i = 0; i < 500; ++i) sizes.push_back(i % 20);
  for (const std::size_t n : sizes) {
    const mpz_class a = awkward(random, 64 * n);
    const mpz_class b = awkward(random, 64 * n);
    ASSERT_NO_FATAL_FAILURE(expect_named_ranges(a, b, awkward(random, 128 * n), n)) << n;
  }
}

// The product is made to have `zeros` zero limbs just below the range, so that a missing carry
// borrows through all of them.
TEST(Truncated, ACarryThroughAnyNumberOfGuardsIsFound) {
  SeededRandom random;
  constexpr std::size_t n = 12;
  for (std::size_t zeros = 1; zeros < n - 1; ++zeros) {
    const mpz_class a = to_mpz(big::Secret::random(64 * n, random)) | 1;
    const mpz_class low = to_mpz(big::Secret::random(64 * (n - zeros - 1), random));
    const mpz_class b = mod(powmod(a, -1, power_of_two(64 * n)) * low, power_of_two(64 * n));
    const big::Integer exact = to_integer(a * b >> 64 * n);
    EXPECT_EQ(high_half_estimate(to_integer(a), to_integer(b), n), exact - 1) << zeros;
    EXPECT_EQ(high_half(to_integer(a), to_integer(b), n), exact) << zeros;
  }
}

TEST(Truncated, RangesPastTheProductAndMistakes) {
  EXPECT_EQ(big::product_range(6, 7, 0, never), 42);
  EXPECT_EQ(big::product_range(6, 7, 5, 9), 0);
  EXPECT_EQ(big::product_range(6, 0, 0, 1), 0);
  EXPECT_THROW(big::product_range(6, 7, 2, 1), std::invalid_argument);
  EXPECT_THROW(high_half(big::Integer(1) << 128, 1, 2), std::invalid_argument);
  EXPECT_THROW(big::product_range(-6, 7, 0, 1), std::invalid_argument);
}

}  // namespace
}  // namespace totient::test

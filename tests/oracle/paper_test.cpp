// The worked examples in the paper on the digit oracle.
#include <gtest/gtest.h>

#include "oracle/digits.hpp"

namespace totient::test {
namespace {

TEST(OraclePaper, ARowOf428657Times7) {
  const Oracle oracle(10);
  EXPECT_EQ(text_of(oracle.row(decimal("428657"), 7)), "3000599");
  EXPECT_EQ(oracle.carry(decimal("428657"), 7).value, 3U);
  EXPECT_EQ(oracle.carry(decimal("8657"), 7).value, 6U);
}

TEST(OraclePaper, TheCarryOf7498568Times4TakesTwoComparisons) {
  const Oracle::Carry carry = Oracle(10).carry(decimal("7498568"), 4);
  EXPECT_EQ(carry.value, 2U);
  EXPECT_EQ(carry.comparisons, 2U);
  EXPECT_EQ(Oracle(10).carry(decimal("1999999"), 4).comparisons, 1U) << "no point is in doubt";
}

TEST(OraclePaper, RecurringCarryPointsAreFollowedRoundTheirCycle) {
  const Oracle oracle(10);
  const Oracle::Carry above = oracle.carry(decimal("1428571428571428580"), 7);
  EXPECT_EQ(above.value, 1U);
  EXPECT_EQ(above.comparisons, 18U);
  EXPECT_EQ(oracle.carry(decimal("142857142857142857"), 7).value, 0U) << "zeros follow";
  EXPECT_EQ(oracle.carry(decimal("25"), 4).value, 1U) << "a point that ends is reached";
}

TEST(OraclePaper, TheTableOf389Times436) {
  const Oracle oracle(10);
  const Oracle::Digits a = decimal("389");
  const Oracle::Digits b = decimal("436");
  EXPECT_TRUE(oracle.column_sums(a, b, {1, 6}) == (std::vector<Oracle::Sum>{4, 10, 15, 8, 6, 1}));
  EXPECT_EQ(text_of(oracle.product(a, b)), "169604");
  EXPECT_EQ(text_of(oracle.bounds(a, b, {2, 4}).lower), "695");
  EXPECT_EQ(text_of(oracle.bounds(a, b, {2, 4}).upper), "696");
}

TEST(OraclePaper, TheoremOneFor15By10Digits) {
  std::string bounds;
  for (std::size_t i = 1; i <= 25; ++i) bounds += std::to_string(Oracle::max_carry(15, 10, i));
  EXPECT_EQ(bounds, "0123456789999999876543210");
}

TEST(OraclePaper, FiveOfSixLeadingDigitsAreAssured) {
  const Oracle::Digits a = decimal("869498652940734");
  const Oracle::Digits b = decimal("3687489895");
  for (const auto& bounds : {Oracle(10).bounds(a, b, {1, 6}), Oracle(10).bounds(b, a, {1, 6})}) {
    EXPECT_EQ(text_of(bounds.lower), "320621");
    EXPECT_EQ(text_of(bounds.upper), "320627");
    EXPECT_EQ(text_of(Oracle::DigitView(bounds.lower).last(bounds.assured)), "32062");
    EXPECT_FALSE(bounds.wraps);
  }
  EXPECT_EQ(text_of(Oracle(10).exact(a, b, {1, 6})), "320626");
}

TEST(OraclePaper, AnIntervalCanWrap) {
  const Oracle::Digits a = decimal("616267");
  const Oracle::Digits b = decimal("2710");
  const Oracle::Bounds bounds = Oracle(10).bounds(a, b, {4, 5});
  EXPECT_EQ(text_of(bounds.lower), "99");
  EXPECT_EQ(text_of(bounds.upper), "02");
  EXPECT_TRUE(bounds.wraps);
  EXPECT_EQ(bounds.assured, 0U);
  EXPECT_EQ(text_of(Oracle(10).exact(a, b, {4, 5})), "00");
}

}  // namespace
}  // namespace totient::test

// scripts/tidy requires a finding on each line that is marked as planted, so that googletest.hpp
// cannot hide the code of a test from clang-tidy.
#include <gtest/gtest.h>

#include <string>
#include <utility>

std::string text();
testing::AssertionResult outcome();

#define FOUR_TIMES(statement) statement statement statement statement

TEST(Planted, AfterManyExpectations) {
  FOUR_TIMES(FOUR_TIMES(EXPECT_EQ(text(), "a"); ASSERT_TRUE(outcome());))
  const int* const freed = new int(1);
  delete freed;
  EXPECT_EQ(*freed + 1, 2);  // planted
}

TEST(Planted, AsAnOperand) {
  std::string moved = text();
  const std::string kept = std::move(moved);
  EXPECT_EQ(moved, kept);  // planted
}

TEST(Planted, InACondition) {
  EXPECT_TRUE(outcome());
  const int* const null = nullptr;
  EXPECT_FALSE(*null == 1);  // planted
}

TEST(Planted, InAMessage) {
  const std::size_t none = text().size() * 0;
  EXPECT_TRUE(outcome()) << 1 / none;  // planted
}

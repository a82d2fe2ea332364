// GoogleTest as clang-tidy sees it: an expectation is a plain condition, and a failed one ends the
// path, as assert() does. Otherwise the analyser spends its budget on how GoogleTest words a
// failure, and gives up before the end of a test.
#pragma once

#include "standard.hpp"

// The macros hide dead code behind this. It counts only if it comes before their own declaration.
namespace testing::internal {
inline bool AlwaysTrue() { return true; }
}  // namespace testing::internal

// Each AssertionResult holds one of these. Once the analyser has been through the destructor's
// branch, it drops most findings on that path.
template <>
std::unique_ptr<std::string>::~unique_ptr();

#include <gtest/gtest.h>

namespace totient::lint {

struct Message {
  template <class Part>
  const Message& operator<<(const Part& /*part*/) const {
    return *this;
  }
};

struct Failure {
  __attribute__((analyzer_noreturn)) void operator=(const Message& message) const;
};

template <class Condition>
bool holds(const Condition& condition) {
  return static_cast<bool>(condition);
}

bool unknown(const void* left, const void* right);

// What is learnt about numbers and pointers is kept. Strings and containers would only add loops.
template <class Order, class Left, class Right>
bool compare(const Left& left, const Right& right) {
  if constexpr (std::is_scalar_v<Left> && std::is_scalar_v<Right>) {
    return Order()(left, right);
  } else {
    return unknown(&left, &right);
  }
}

}  // namespace totient::lint

#undef GTEST_NONFATAL_FAILURE_
#undef GTEST_FATAL_FAILURE_
#undef GTEST_TEST_BOOLEAN_
#define GTEST_NONFATAL_FAILURE_(text) ::totient::lint::Failure() = ::totient::lint::Message()
#define GTEST_FATAL_FAILURE_(text) return GTEST_NONFATAL_FAILURE_(text)
#define GTEST_TEST_BOOLEAN_(condition, text, actual, expected, fail) \
  GTEST_AMBIGUOUS_ELSE_BLOCKER_                                      \
  if (const bool gtest_holds = ::totient::lint::holds(condition))    \
    ;                                                                \
  else                                                               \
    fail(text)

#define TOTIENT_COMPARE(order, a, b) ::totient::lint::compare<std::order<>>(a, b)
#undef EXPECT_EQ
#undef EXPECT_NE
#undef EXPECT_LT
#undef EXPECT_LE
#undef EXPECT_GT
#undef EXPECT_GE
#undef ASSERT_EQ
#undef ASSERT_NE
#undef ASSERT_LT
#undef ASSERT_LE
#undef ASSERT_GT
#undef ASSERT_GE
#define EXPECT_EQ(a, b) EXPECT_TRUE(TOTIENT_COMPARE(equal_to, a, b))
#define EXPECT_NE(a, b) EXPECT_TRUE(TOTIENT_COMPARE(not_equal_to, a, b))
#define EXPECT_LT(a, b) EXPECT_TRUE(TOTIENT_COMPARE(less, a, b))
#define EXPECT_LE(a, b) EXPECT_TRUE(TOTIENT_COMPARE(less_equal, a, b))
#define EXPECT_GT(a, b) EXPECT_TRUE(TOTIENT_COMPARE(greater, a, b))
#define EXPECT_GE(a, b) EXPECT_TRUE(TOTIENT_COMPARE(greater_equal, a, b))
#define ASSERT_EQ(a, b) ASSERT_TRUE(TOTIENT_COMPARE(equal_to, a, b))
#define ASSERT_NE(a, b) ASSERT_TRUE(TOTIENT_COMPARE(not_equal_to, a, b))
#define ASSERT_LT(a, b) ASSERT_TRUE(TOTIENT_COMPARE(less, a, b))
#define ASSERT_LE(a, b) ASSERT_TRUE(TOTIENT_COMPARE(less_equal, a, b))
#define ASSERT_GT(a, b) ASSERT_TRUE(TOTIENT_COMPARE(greater, a, b))
#define ASSERT_GE(a, b) ASSERT_TRUE(TOTIENT_COMPARE(greater_equal, a, b))

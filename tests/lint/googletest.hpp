// GoogleTest as clang-tidy sees it: a failed expectation ends a path, as a failed assert() does.
// Otherwise each one multiplies the paths, and the analyser gives up before the end of a test.
#pragma once

#include "standard.hpp"

// These count only if they come before GoogleTest's own declarations.
namespace testing::internal {

// The macros hide dead code behind this.
inline bool AlwaysTrue() { return true; }

template <typename Left, typename Right>
__attribute__((analyzer_noreturn)) std::string FormatForComparisonFailureMessage(const Left&,
                                                                                 const Right&);

}  // namespace testing::internal

#include <gtest/gtest.h>

namespace totient::lint {

__attribute__((analyzer_noreturn)) void end_path();

inline testing::TestPartResult::Type ending_on_failure(testing::TestPartResult::Type type) {
  if (type == testing::TestPartResult::kNonFatalFailure) end_path();
  if (type == testing::TestPartResult::kFatalFailure) end_path();
  return type;
}

}  // namespace totient::lint

#undef GTEST_MESSAGE_
#define GTEST_MESSAGE_(message, type) \
  GTEST_MESSAGE_AT_(__FILE__, __LINE__, message, ::totient::lint::ending_on_failure(type))

#pragma once

#include <gtest/gtest.h>

#include <string_view>

#include "totient/error.hpp"

namespace totient::test {

testing::AssertionResult contains(std::string_view text, std::string_view part);

/// Whether `action` throws an `Expected` that names `cause`.
template <class Expected = InputError, class Action>
testing::AssertionResult refuses(const Action& action, std::string_view cause) {
  try {
    static_cast<void>(action());
  } catch (const Expected& error) {
    return contains(error.what(), cause);
  }
  return testing::AssertionFailure(testing::Message("it was accepted"));
}

/// Whether `action` throws an InputError with that code, which names `cause`.
template <class Action>
testing::AssertionResult refuses(Error::Code code, const Action& action,
                                 std::string_view cause = {}) {
  try {
    static_cast<void>(action());
  } catch (const InputError& error) {
    if (error.code() == code) return contains(error.what(), cause);
    return testing::AssertionFailure() << "another code, with \"" << error.what() << '"';
  }
  return testing::AssertionFailure(testing::Message("it was accepted"));
}

}  // namespace totient::test

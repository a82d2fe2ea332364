#pragma once

#include <gtest/gtest.h>

#include <string_view>

#include "totient/error.hpp"

namespace totient::test {

inline testing::AssertionResult contains(std::string_view text, std::string_view part) {
  if (text.find(part) != std::string_view::npos) return testing::AssertionSuccess();
  return testing::AssertionFailure() << "no \"" << part << "\" in \"" << text << '"';
}

/// Whether `action` throws an `Expected` that names `cause`.
template <class Expected = InputError, class Action>
testing::AssertionResult refuses(const Action& action, std::string_view cause) {
  try {
    static_cast<void>(action());
  } catch (const Expected& error) {
    return contains(error.what(), cause);
  }
  return testing::AssertionFailure() << "it was accepted";
}

}  // namespace totient::test

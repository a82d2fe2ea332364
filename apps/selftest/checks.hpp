// What `totient selftest` tries.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "totient/big/engine.hpp"

namespace totient::app {

struct SelfTest {
  std::string name;
  std::string_view kernel;
  /// Whether the answers were right. It may also fail by throwing.
  std::function<bool()> run;
};

/// Each scheme, on files that the first release wrote.
std::vector<SelfTest> known_answers(const big::Engine& engine);

/// One kernel against another, in each layout, on fresh random numbers. Each has `checker`.
SelfTest agreement_of_kernel(std::string_view kernel, const std::shared_ptr<big::Checker>& checker);

}  // namespace totient::app

#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "support/plain_ifma.hpp"

namespace totient::test {

/// A test that runs once for each kernel, and is skipped for one that this processor lacks.
class KernelTest : public testing::TestWithParam<std::string> {
 public:
  static std::vector<std::string> library_kernels() {
    std::vector<std::string> names;
    for (const std::string_view name : big::kernel_names()) {
      if (!is_slow(name)) names.emplace_back(name);
    }
    return names;
  }

  /// These have lighter tests of their own.
  static std::vector<std::string> slow_kernels() { return {"zot", "backtrack"}; }

  static std::vector<std::string> all_kernels() {
    std::vector<std::string> names = library_kernels();
    names.emplace_back(plain_ifma_engine().kernel_name());
    return names;
  }

  static std::string name_of(const testing::TestParamInfo<std::string>& info) { return info.param; }

 protected:
  void SetUp() override {
    if (!is_plain_ifma() && !big::kernel_available(GetParam())) {
      GTEST_SKIP() << "this processor lacks the " << GetParam() << " kernel";
    }
  }

  static big::Engine engine() {
    return is_plain_ifma() ? plain_ifma_engine() : big::Engine::named(GetParam());
  }

 private:
  static bool is_slow(std::string_view name) {
    return std::ranges::count(slow_kernels(), name) != 0;
  }
  static bool is_plain_ifma() { return GetParam() == plain_ifma_engine().kernel_name(); }
};

}  // namespace totient::test

#define TOTIENT_ON_EVERY_KERNEL(Suite) \
  INSTANTIATE_TEST_SUITE_P(, Suite, testing::ValuesIn(Suite::all_kernels()), Suite::name_of)

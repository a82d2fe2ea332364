#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "support/plain_ifma.hpp"

namespace totient::test {

/// A test that runs once for each kernel, and is skipped for one that this processor lacks.
class KernelTest : public testing::TestWithParam<std::string> {
 public:
  static std::vector<std::string> library_kernels();
  /// These have lighter tests of their own.
  static std::vector<std::string> slow_kernels();
  static std::vector<std::string> all_kernels();

  static std::string name_of(const testing::TestParamInfo<std::string>& info) { return info.param; }

 protected:
  void SetUp() override;

  static big::Engine engine();
};

}  // namespace totient::test

#define TOTIENT_ON_EVERY_KERNEL(Suite) \
  INSTANTIATE_TEST_SUITE_P(, Suite, testing::ValuesIn(Suite::all_kernels()), Suite::name_of)

#include "support/kernel_test.hpp"

#include <algorithm>

namespace totient::test {
namespace {

bool is_slow(std::string_view name) {
  return std::ranges::count(KernelTest::slow_kernels(), name) != 0;
}

bool is_plain_ifma(std::string_view name) { return name == plain_ifma_engine().kernel_name(); }

}  // namespace

std::vector<std::string> KernelTest::library_kernels() {
  std::vector<std::string> names;
  for (const std::string_view name : big::kernel_names()) {
    if (!is_slow(name)) names.emplace_back(name);
  }
  return names;
}

std::vector<std::string> KernelTest::slow_kernels() { return {"zot", "backtrack"}; }

std::vector<std::string> KernelTest::all_kernels() {
  std::vector<std::string> names = library_kernels();
  names.emplace_back(plain_ifma_engine().kernel_name());
  return names;
}

void KernelTest::SetUp() {
  if (!is_plain_ifma(GetParam()) && !big::kernel_available(GetParam())) {
    GTEST_SKIP() << "this processor lacks the " << GetParam() << " kernel";
  }
}

big::Engine KernelTest::engine() {
  return is_plain_ifma(GetParam()) ? plain_ifma_engine() : big::Engine::named(GetParam());
}

}  // namespace totient::test

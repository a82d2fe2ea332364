// libFuzzer's entry point, for the target that the variable TOTIENT_FUZZ names.
#include <cstdlib>

#include "fuzz/targets.hpp"

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
  static const char* const name = std::getenv("TOTIENT_FUZZ");
  static const auto target = totient::test::fuzz_targets().at(name == nullptr ? "" : name);
  target({data, size});
  return 0;
}

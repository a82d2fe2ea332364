// Runs each fuzz target on its seeds, and on the inputs that once showed a fault.
#include <gtest/gtest.h>

#include "fuzz/targets.hpp"
#include "support/records.hpp"

namespace totient::test {
namespace {

TEST(FuzzInputs, AreAcceptedUnlessTheirNameSaysRefused) {
  for (const auto& [name, target] : fuzz_targets()) {
    std::size_t count = 0;
    for (const auto& entry :
         std::filesystem::directory_iterator(source_folder() / "tests/fuzz/inputs" / name)) {
      const bool is_bad = entry.path().filename().string().starts_with("refused");
      EXPECT_EQ(target(bytes_of(read_file(entry.path()))), !is_bad) << entry.path();
      ++count;
    }
    EXPECT_GT(count, 0U) << name;
  }
}

}  // namespace
}  // namespace totient::test

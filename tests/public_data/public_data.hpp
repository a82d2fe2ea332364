#pragma once

#include <cstdlib>
#include <filesystem>

#include "support/kernel_test.hpp"
#include "support/records.hpp"

namespace totient::test {

/// A test on published vectors, which are not part of this project. It is skipped unless the CMake
/// option TOTIENT_PUBLIC_VECTORS names their folder. In CI, with that folder at hand, it fails
/// instead.
template <class Base>
class WithPublicData : public Base {
 protected:
  void SetUp() override {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
    const bool must_run =
        std::getenv("CI") != nullptr && exists(source_folder() / "../shared/vectors");
    if (folder().empty() && must_run) FAIL() << "the vectors are there, but the build was not told";
    if (folder().empty()) GTEST_SKIP() << "give scripts/test the option --vectors FOLDER";
    Base::SetUp();
  }

  static std::filesystem::path folder() { return TOTIENT_PUBLIC_VECTORS; }
};

/// A kernel that this processor lacks gets no such test, so that none is ever skipped.
inline std::vector<std::string> runnable(std::vector<std::string> kernels) {
  std::erase_if(kernels, [](const std::string& name) {
    return name != plain_ifma_engine().kernel_name() && !big::kernel_available(name);
  });
  return kernels;
}

}  // namespace totient::test

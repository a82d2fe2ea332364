#pragma once

#include <cstdlib>
#include <filesystem>

#include "support/kernel_test.hpp"
#include "support/records.hpp"

namespace totient::test {

/// A test on published vectors, which are not part of this project. It is skipped unless the CMake
/// option TOTIENT_PUBLIC_VECTORS names their folder, or this is CI and they are in their usual
/// place.
template <class Base>
class WithPublicData : public Base {
 protected:
  void SetUp() override {
    if (folder().empty()) GTEST_SKIP() << "give scripts/test the option --vectors FOLDER";
    Base::SetUp();
  }

  static std::filesystem::path folder() {
    const std::filesystem::path usual = source_folder() / "../shared/vectors";
    const std::filesystem::path named = TOTIENT_PUBLIC_VECTORS;
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
    return named.empty() && std::getenv("CI") != nullptr && exists(usual) ? usual : named;
  }
};

/// A kernel that this processor lacks gets no such test, so that none is ever skipped.
inline std::vector<std::string> runnable(std::vector<std::string> kernels) {
  std::erase_if(kernels, [](const std::string& name) {
    return name != plain_ifma_engine().kernel_name() && !big::kernel_available(name);
  });
  return kernels;
}

}  // namespace totient::test

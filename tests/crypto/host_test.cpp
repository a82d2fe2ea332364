// A host program may use libgcrypt too, and set it up before or after our first call. CTest runs
// each test in a process of its own; each is skipped if libgcrypt is already set up.
#include <gcrypt.h>
#include <gtest/gtest.h>

#include "support/records.hpp"
#include "symmetric/hashes.hpp"

namespace totient::test {
namespace {

class LibgcryptHost : public testing::Test {
 protected:
  void SetUp() override {
    if (gcry_control(GCRYCTL_ANY_INITIALIZATION_P) != 0) GTEST_SKIP() << "it needs a new process";
  }

  static void use_library() {
    EXPECT_TRUE(hex(crypto::digest(crypto::Hash::sha256, {})).starts_with("e3b0c44298fc1c14"));
  }

  static void set_up_host() {
    ASSERT_NE(gcry_check_version(nullptr), nullptr);
    gcry_control(GCRYCTL_DISABLE_SECMEM_WARN);
    gcry_control(GCRYCTL_INIT_SECMEM, 16384, 0);
    gcry_control(GCRYCTL_INITIALIZATION_FINISHED, 0);
  }

  static bool has_secure_memory() {
    const std::unique_ptr<void, void (*)(void*)> block(gcry_malloc_secure(16), gcry_free);
    return gcry_is_secure(block.get()) != 0;
  }
};

TEST_F(LibgcryptHost, KeepsItsEarlierSetUp) {
  set_up_host();
  use_library();
  EXPECT_TRUE(has_secure_memory());
}

TEST_F(LibgcryptHost, CanStillSetUpAfterUs) {
  use_library();
  EXPECT_EQ(gcry_control(GCRYCTL_INITIALIZATION_FINISHED_P), 0U);
  set_up_host();
  EXPECT_TRUE(has_secure_memory());
}

}  // namespace
}  // namespace totient::test

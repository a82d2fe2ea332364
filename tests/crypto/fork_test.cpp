// A child of fork has only the thread that forked, so it must need nothing from any other.
#include <gtest/gtest.h>
#include <sys/wait.h>
#include <unistd.h>

#include "totient/crypto/dh.hpp"

namespace totient::test {
namespace {

// Forks in the middle of some arithmetic, which is where a child may find any other thread. The
// child leaves that work unfinished, and does `errand`.
class ForkAtFirstProduct final : public big::Checker {
 public:
  void check(const big::Witness& /*witness*/) override {
    if (!errand) return;
    const std::function<void()> work = std::exchange(errand, nullptr);
    const pid_t child = fork();
    if (child == 0) {
      alarm(20);
      work();
      _exit(0);
    }
    waitpid(child, &status, 0);
  }

  std::function<void()> errand;
  int status = -1;
};

TEST(Fork, AChildCanUseAGroupWhoseTableWasBeingBuilt) {
  const auto checker = std::make_shared<ForkAtFirstProduct>();
  const auto key = crypto::dh::PrivateKey::generate(
      crypto::dh::Group::named("ffdhe2048", {big::Engine().checked_by(checker)}));
  const crypto::dh::PublicKey expected = key.public_key();
  for (int use = 2; use <= 6; ++use) {
    checker->status = -1;
    checker->errand = [&] {
      for (int i = 0; i < 6; ++i) {
        if (key.public_key() != expected) _exit(1);
      }
    };
    EXPECT_EQ(key.public_key(), expected);
    EXPECT_EQ(checker->status, 0) << use;
  }
}

}  // namespace
}  // namespace totient::test

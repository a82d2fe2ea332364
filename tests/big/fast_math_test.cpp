// Linked with a copy of the fma kernel that was compiled with -ffast-math.
#include <gtest/gtest.h>

#include "support/gmp.hpp"
#include "totient/big/self_check.hpp"

namespace totient::test {
namespace {

void expect_exact_under(big::SelfCheck::Mode mode) {
  SeededRandom random;
  const big::Engine engine =
      big::Engine::named("fma").checked_by(std::make_shared<big::SelfCheck>(mode, random));
  for (const std::size_t bits : {100U, 1024U, 1536U, 2048U, 4096U}) {
    const mpz_class n = awkward_exactly(random, bits) | 1;
    const mpz_class x = awkward(random, bits);
    const mpz_class e = awkward_exactly(random, 100);
    const big::Power power{big::Modulus(to_secret(n), engine).reduce(to_secret(x)), to_secret(e)};
    for (const std::size_t ways : {1U, 2U, 4U})
      EXPECT_TRUE(to_mpz(pow_batch(std::vector(ways, power)).back()) == powmod(x, e, n)) << bits;
  }
}

TEST(FastMath, LeavesTheKernelAndItsWitnessesExact) {
  if (!big::kernel_available("fma")) GTEST_SKIP() << "this processor lacks the fma kernel";
  expect_exact_under(big::SelfCheck::Mode::full);
  expect_exact_under(big::SelfCheck::Mode::quick);
}

}  // namespace
}  // namespace totient::test

// Constants to make plans for.
#pragma once

#include "support/gmp.hpp"
#include "totient/big/constant_plan.hpp"

namespace totient::test {

/// floor(pi * 2^1024), by Machin's formula.
inline mpz_class pi_constant() {
  constexpr std::size_t guard_bits = 64;
  const auto arctan_of_inverse = [](int k) {
    mpz_class sum;
    mpz_class power = power_of_two(1024 + guard_bits) / k;
    for (int n = 1; power != 0; n += 2, power /= -k * k) sum += power / n;
    return sum;
  };
  return (16 * arctan_of_inverse(5) - 4 * arctan_of_inverse(239)) >> guard_bits;
}

/// One byte, repeated bytes, runs of zeros, unrelated bytes, and every byte.
inline std::vector<mpz_class> degenerate_constants() {
  mpz_class every_byte;
  for (int byte = 255; byte >= 0; --byte) every_byte = every_byte << 8 | byte;
  return {1,
          255,
          256,
          0x8040,
          0x0b6507,
          power_of_two(64) - 1,
          power_of_two(1024) - 1,
          power_of_two(1024),
          power_of_two(1024) + 1,
          power_of_two(400) / 3,
          every_byte};
}

inline big::ConstantPlan plan_for(const mpz_class& constant, std::uint64_t steps = 5000,
                                  big::ConstantPlan::Split split = {}) {
  return big::ConstantPlan::encode(to_integer(constant), {.steps = steps}, split);
}

}  // namespace totient::test

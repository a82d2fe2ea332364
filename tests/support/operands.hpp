// Two awkward operands, and what a Multiplier should make of them.
#pragma once

#include <gtest/gtest.h>

#include "products/multiplier.hpp"
#include "support/gmp.hpp"

namespace totient::test {

using Buffer = std::vector<big::Limb>;

inline constexpr big::Limb junk = 0xdeadbeefdeadbeef;

inline mpz_class limbs_of(const mpz_class& x, std::size_t from, std::size_t to) {
  return mod(x >> 64 * from, power_of_two(64 * (to - from)));
}

struct Operands {
  Operands(Buffer first, Buffer second)
      : a(std::move(first)), b(std::move(second)), product(to_mpz(a) * to_mpz(b)) {}

  Operands(SeededRandom& random, std::size_t a_size, std::size_t b_size)
      : a(to_limbs(awkward(random, 64 * a_size), a_size)),
        b(to_limbs(awkward(random, 64 * b_size), b_size)),
        product(to_mpz(a) * to_mpz(b)) {}

  void expect_full(const big::Multiplier& multiplier) const {
    Buffer out(a.size() + b.size(), junk);
    Buffer square(2 * a.size(), junk);
    multiplier.full(out, a, b);
    multiplier.full(square, a, a);
    ASSERT_EQ(to_mpz(out), product) << a.size() << " by " << b.size();
    ASSERT_EQ(to_mpz(square), to_mpz(a) * to_mpz(a)) << a.size();
  }

  void expect_range(const big::Multiplier& multiplier, std::size_t from, std::size_t to) const {
    Buffer out(to - from, junk);
    multiplier.range(out, a, b, from);
    const mpz_class shortfall = limbs_of((product >> 64 * from) - to_mpz(out), 0, to - from);
    ASSERT_LT(shortfall, from == 0 ? 1 : big::max_shortfall(a, b))
        << a.size() << " by " << b.size() << ", " << from << " to " << to;
  }

  Buffer a;
  Buffer b;
  mpz_class product;
};

}  // namespace totient::test

// Sums of four limbs, held in registers. Time and addresses depend on nothing.
#pragma once

#include <array>

#include "limbs/limbs.hpp"

namespace totient::big {

using FourLimbs = std::array<Limb, 4>;

/// x += b, returning the carry.
[[gnu::always_inline]] inline Limb add_four(FourLimbs& x, const FourLimbs& b) {
  Limb carry = 0;  // NOLINT(misc-const-correctness): the assembly writes it
#ifdef __x86_64__
  asm("add %5, %0\n adc %6, %1\n adc %7, %2\n adc %8, %3\n adc $0, %4"
      : "+&r"(x[0]), "+&r"(x[1]), "+&r"(x[2]), "+&r"(x[3]), "+&r"(carry)
      : "r"(b[0]), "r"(b[1]), "r"(b[2]), "r"(b[3])
      : "cc");
#else
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = add_with_carry(x[i], b[i], carry);
#endif
  return carry;
}

/// x -= b, returning the borrow.
[[gnu::always_inline]] inline Limb subtract_four(FourLimbs& x, const FourLimbs& b) {
  Limb borrow = 0;  // NOLINT(misc-const-correctness): the assembly writes it
#ifdef __x86_64__
  asm("sub %5, %0\n sbb %6, %1\n sbb %7, %2\n sbb %8, %3\n adc $0, %4"
      : "+&r"(x[0]), "+&r"(x[1]), "+&r"(x[2]), "+&r"(x[3]), "+&r"(borrow)
      : "r"(b[0]), "r"(b[1]), "r"(b[2]), "r"(b[3])
      : "cc");
#else
  for (std::size_t i = 0; i < x.size(); ++i) x[i] = subtract_with_borrow(x[i], b[i], borrow);
#endif
  return borrow;
}

}  // namespace totient::big

#pragma once

#include "totient/big/limb.hpp"

namespace totient::big::oracle {

/// A secret condition: all ones or all zeros, behind an optimiser barrier. It does for the checks
/// what `Mask` does for the arithmetic, so that the two have no code in common.
class Condition {
 public:
  static Condition always() { return Condition(~Limb{0}); }
  static Condition above(Limb x, Limb y) { return Condition(0 - Limb{x > y}); }
  static Condition is_zero(Limb x) { return above(1, x); }

  friend Condition operator~(Condition c) { return Condition(~c.bits_); }
  friend Condition operator&(Condition a, Condition b) { return Condition(a.bits_ & b.bits_); }
  friend Condition operator|(Condition a, Condition b) { return Condition(a.bits_ | b.bits_); }

  /// `x` if true, zero if false.
  [[nodiscard]] Limb keep(Limb x) const { return bits_ & x; }
  /// x + 1 if true, x if false.
  [[nodiscard]] Limb increment(Limb x) const { return x - bits_; }

  /// Makes the condition public.
  [[nodiscard]] bool reveal() const {
    Limb bits = bits_;
    declassify(&bits, sizeof bits);
    asm volatile("" : "+m"(bits));
    return bits != 0;
  }

 private:
  explicit Condition(Limb bits) : bits_(bits) { asm("" : "+r"(bits_)); }

  Limb bits_;
};

}  // namespace totient::big::oracle

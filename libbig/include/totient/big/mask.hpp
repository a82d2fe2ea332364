#pragma once

#include "totient/cxx20.hpp"

#include "totient/big/limb.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// A secret condition: all ones or all zeros. It passes an optimiser barrier when it is made, so
/// the compiler cannot learn that it has two values and turn its uses into branches.
class Mask {
 public:
  /// False.
  Mask() = default;

  /// `bit` is 0 or 1.
  static Mask from_bit(Limb bit) { return Mask(0 - bit); }
  static Mask is_zero(Limb x) { return from_top_bit(~x & (x - 1)); }
  static Mask equal(Limb a, Limb b) { return is_zero(a ^ b); }
  static Mask less(Limb a, Limb b) { return from_top_bit((~a & b) | (~(a ^ b) & (a - b))); }

  friend Mask operator~(Mask m) { return Mask(~m.bits_); }
  friend Mask operator&(Mask a, Mask b) { return Mask(a.bits_ & b.bits_); }
  friend Mask operator|(Mask a, Mask b) { return Mask(a.bits_ | b.bits_); }
  friend Mask operator^(Mask a, Mask b) { return Mask(a.bits_ ^ b.bits_); }
  Mask& operator&=(Mask other) { return *this = *this & other; }
  Mask& operator|=(Mask other) { return *this = *this | other; }

  /// `x` if true, zero if false.
  [[nodiscard]] Limb keep(Limb x) const { return bits_ & x; }
  [[nodiscard]] Limb select(Limb if_true, Limb if_false) const {
    return if_false ^ keep(if_true ^ if_false);
  }

  /// Makes the condition public.
  [[nodiscard]] bool reveal() const {
    Limb bits = bits_;
    declassify(&bits, sizeof bits);
    asm volatile("" : "+m"(bits));
    return bits != 0;
  }

 private:
  explicit Mask(Limb bits) : bits_(bits) { asm("" : "+r"(bits_)); }
  static Mask from_top_bit(Limb x) { return from_bit(x >> (limb_bits - 1)); }

  Limb bits_ = 0;
};

/// Whether two byte strings are equal. Only their sizes are public.
Mask equal(ByteView a, ByteView b);
/// They are of one size.
void assign_if(Mask condition, ByteSpan target, ByteView source);

}  // namespace totient::big

#pragma GCC visibility pop

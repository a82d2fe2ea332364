// How many digits of each width a number may have, and why. The checks follow the proofs beside
// them, in exact arithmetic and at compile time.
//
// A number has k *balanced* digits in base B, from about -B/2 to B/2, whose products are a quarter
// of those of plain digits. A digit's magnitude is at most M = B/2 + excess, and R = B^k.
//
// - The digits are worth less than 5R/8, because M/(B - 1) is below 5/8. So digits that are right
//   modulo R are simply right, if the true value is below 3R/8. Carries out of the top can be
//   dropped.
// - A result lies between -n and n. One factor is below n and the other below R/4, so t/R is below
//   n/4. And q*n/R is below 5n/8.
// - The guard gives the exact carry. It is the top two columns of the low half, or more to fill a
//   vector. The columns below it have at most k products each, and are worth some L below R/4. The
//   whole low half is a multiple of R, so the guard's balanced digits are worth -L modulo R. Being
//   below 3R/4, they are worth exactly -L, and so the rest is the carry.
// - A square has the same bounds, since a doubled digit product stands for two.
//
// A witness has no signs. Adding n to a negative factor adds n times the other factor to t, so the
// other factor is taken from q. That changes q by less than R/4. Adding R to q and n to r then
// makes both positive.
#pragma once

#include "kernels/vector/method.hpp"

namespace totient::big::simd::balanced {

/// A number of `digits` digits in base B = 2^bits.
struct Size {
  Index digits;
  Index bits;
};

__extension__ using Bound = __int128;

TOTIENT_ALWAYS_INLINE constexpr Bound two_to(Index exponent) { return Bound{1} << exponent; }

/// For digits in doubles, whose integers are exact up to 2^53. Let C be the `room`; k is below it.
///
/// A column is kept as two sums. The high one starts at the *bias*, 1.5 * 2^52 * B, where
/// neighbouring doubles are B apart. One fused multiply-add puts a*b into the high sum, rounded to
/// a multiple of B. A second subtracts that multiple from a*b, and the remainder goes to the low
/// sum.
///
/// - The high sum keeps its spacing. That needs it to stay within 2^51 * B = C*B^2/4 of the bias,
///   and each of fewer than C products moves it by at most M^2 + B/2. The difference of two such
///   sums is exact.
/// - A remainder is exact, being an integer of magnitude at most B/2. This needs rounding to
///   nearest.
/// - A column is at most 2^53, and so is exact. Its low sum is at most k*B/2, and the high sum of
///   the column below gives about k*B/4. In t + q*n there is also a digit of t and, in one column,
///   the carry out of t's low half, of about k*B/4. The total is about (k + 1/2)*B.
/// - The high half of t often needs no carry step. As columns, it brings the total to 1.5*k*B, or
///   to (1.25*k + 0.5)*B for a square, which rounds half as often.
/// - One carry step leaves a digit within M. Rounding a column to a multiple of B leaves at most
///   B/2, and the carry from below is at most 2^53/B.
/// - No value is subnormal. Each is an integer below 2^102, or one of the constants 1/2 and 1/B. In
///   a fold's sum for m, each is a multiple of 1/B.
struct FloatingBounds {
  static constexpr Index widest = 48;
  static constexpr Index narrowest = 43;

  /// 2^53 / B.
  TOTIENT_ALWAYS_INLINE static constexpr Index room(Index bits) { return Index{1} << (53 - bits); }

  TOTIENT_ALWAYS_INLINE static constexpr Index most_digits(Index bits) { return room(bits) - 1; }
  /// How far the magnitude of a digit may pass B/2.
  TOTIENT_ALWAYS_INLINE static constexpr Index excess(Index bits) { return room(bits); }

  /// Whether the high half of t may enter t + q*n as columns, with no carry step of its own.
  TOTIENT_ALWAYS_INLINE static constexpr bool takes_columns(Size size, bool is_square) {
    return (is_square ? 5 * size.digits + 2 : 6 * size.digits) < 4 * room(size.bits);
  }

  static consteval bool is_exact(Size size, bool is_square) {
    const Bound base = two_to(size.bits);
    const Bound high = size.digits * largest_product(size);
    return high <= two_to(51) * base &&  // it stays in the bias's binade
           is_exact_column(size,
                           size.digits * base / 2 + high / base + 1 + addend(size, is_square));
  }

  /// The same for a reduction by a table, in which the roundings are those of Winograd's products,
  /// of their two corrections and of m*n. Each digit moves the sum for m by 1/(8 * room) for every
  /// B/2 of its size, and 2^20 covers the far smaller errors in adding those up.
  static consteval bool folds_exactly(Size size, bool is_square) {
    const Bound base = two_to(size.bits);
    const Bound digit = base / 2 + excess(size.bits);
    const Index roundings = size.digits + 2;
    const Bound high = size.digits * largest_product(size) + roundings * base;
    const Bound taken = (size.digits * digit / 2 + 2) * digit + base / 2;
    return high <= two_to(51) * base &&
           size.digits * digit + two_to(20) < room(size.bits) * base / 2 &&  // m is within 5/8
           is_exact_column(
               size, roundings * base / 2 + (high + taken) / base + 1 + addend(size, is_square));
  }

 private:
  // What one product can move a high sum by.
  static consteval Bound largest_product(Size size) {
    const Bound base = two_to(size.bits);
    const Bound digit = base / 2 + excess(size.bits);
    return digit * digit + base / 2;
  }

  // What the high half of t brings to a column.
  static consteval Bound addend(Size size, bool is_square) {
    const Bound base = two_to(size.bits);
    const Bound carry = size.digits * largest_product(size) / base + 1;
    if (!takes_columns(size, is_square)) return base / 2 + excess(size.bits) + carry;
    return (is_square ? size.digits / 2 + 1 : size.digits) * base / 2 + carry;
  }

  // A column is exact, and its carry is small.
  static consteval bool is_exact_column(Size size, Bound column) {
    const Bound base = two_to(size.bits);
    const Bound largest = column + excess(size.bits);
    return largest <= two_to(53) && (largest + base / 2) / base <= excess(size.bits);
  }
};

/// For digits in integers, whose products add up in 64 bits. A column has fewer than `room`
/// products, so its magnitude is below 2^63, with room for a carry. Two carry steps leave a digit
/// within M: the first adds less than 2^64/B to a digit, so the second adds at most 2^64/B^2.
struct IntegerBounds {
  static constexpr Index widest = 29;
  static constexpr Index narrowest = 27;

  /// 2^63 / (B/2)^2.
  TOTIENT_ALWAYS_INLINE static constexpr Index room(Index bits) {
    return Index{1} << (65 - 2 * bits);
  }

  TOTIENT_ALWAYS_INLINE static constexpr Index most_digits(Index bits) { return room(bits) - 1; }
  TOTIENT_ALWAYS_INLINE static constexpr Index excess(Index bits) { return room(bits) / 2; }

  TOTIENT_ALWAYS_INLINE static constexpr bool takes_columns(Size size, bool /*is_square*/) {
    return 2 * size.digits < room(size.bits);
  }

  static consteval bool is_exact(Size size, bool is_square) {
    const Bound base = two_to(size.bits);
    const Bound digit = base / 2 + excess(size.bits);
    const Bound products = size.digits * digit * digit;
    const Bound carry = two_to(64) / base;
    const Bound addend = (takes_columns(size, is_square) ? products : digit) + carry;
    return 2 * digit < two_to(31) &&                            // a doubled digit is a factor
           products + addend + carry + base < two_to(63) &&     // a biased column fits its lane
           (base - 1 + carry - 1) / base <= excess(size.bits);  // the second carry is small
  }
};

/// The fewest digits that hold a modulus of `bits` bits in whole vectors, with R at least
/// 4 * 2^bits. Of the widths that give those, the narrowest leaves a column the most room.
template <class Bounds>
TOTIENT_ALWAYS_INLINE constexpr Size size_for(Index bits, Index per_vector) {
  Size best{0, 0};
  for (Index width = Bounds::widest; width >= Bounds::narrowest; --width) {
    const Index vectors = (bits + 1) / (width * per_vector) + 1;
    const Index digits = vectors * per_vector < 2 ? 2 : vectors * per_vector;  // for the guard
    if (digits <= Bounds::most_digits(width) && (best.digits == 0 || digits == best.digits))
      best = {digits, width};
  }
  return best;
}

/// Whether the guard gives the exact carry: the columns below it are worth less than R/4, and
/// balanced digits less than 3R/4. A result needs them to be worth less than 5R/8.
template <class Bounds>
consteval bool has_small_tails(Size size) {
  const Bound base = two_to(size.bits);
  const Bound digit = base / 2 + Bounds::excess(size.bits);
  return 4 * (size.digits * digit * digit + digit) / base / (base - 1) < base - 4 &&
         8 * digit < 5 * (base - 1);
}

template <class Bounds>
consteval bool holds_for_every_size() {
  for (Index bits = Bounds::narrowest; bits <= Bounds::widest; ++bits) {
    for (Size size{2, bits}; size.digits <= Bounds::most_digits(bits); ++size.digits) {
      if (!Bounds::is_exact(size, false) || !Bounds::is_exact(size, true)) return false;
    }
    if (!has_small_tails<Bounds>({Bounds::most_digits(bits), bits})) return false;
  }
  return size_for<Bounds>(max_modulus_bits, 8).digits != 0;
}

static_assert(holds_for_every_size<FloatingBounds>());
static_assert(holds_for_every_size<IntegerBounds>());

}  // namespace totient::big::simd::balanced

// What the neon kernel needs beyond the bounds of integer digits, checked at compile time.
//
// Sums are unsigned and may wrap, since Winograd's identity holds modulo 2^64. Once its surplus is
// gone, a sum is congruent to the true column. That has fewer than `room` products, so with its
// carry and a bias of B/2 it is below 2^63, and can be read with its sign.
//
// In a pair, each lane is one number's, so the carry ripples and leaves a digit within B/2. A lone
// modulus takes two parallel steps. The first leaves a magnitude of at most B + 2^63/B, so the
// second carries at most room/4 + 1. The high half of t takes the first of those steps, unless it
// can stay as columns.
#pragma once

#include "kernels/vector/balanced/bounds.hpp"

namespace totient::big::simd::arm {

using Bounds = balanced::IntegerBounds;

consteval bool is_exact(balanced::Size size) {
  using balanced::Bound;
  using balanced::two_to;
  const Bound base = two_to(size.bits);
  const Bound excess = Bounds::excess(size.bits);
  const Bound digit = base / 2 + excess;
  const Bound products = size.digits * digit * digit;
  const Bound carry = two_to(63) / base;
  const Bound second_carry = (base + carry) / base;
  const Bound high = Bounds::takes_columns(size, false) ? products : base + carry;
  const Bound addend = high + carry + second_carry;
  return 3 * digit < two_to(31) &&  // a digit and a doubled one make a factor
         products + addend + carry + base / 2 < two_to(63) &&  // a finished column has its sign
         second_carry <= excess;                               // and a digit stays in its range
}

consteval bool is_exact_at_every_size() {
  for (Index bits = Bounds::narrowest; bits <= Bounds::widest; ++bits) {
    for (balanced::Size size{2, bits}; size.digits <= Bounds::most_digits(bits); ++size.digits) {
      if (!is_exact(size)) return false;
    }
  }
  return true;
}

static_assert(is_exact_at_every_size());

}  // namespace totient::big::simd::arm

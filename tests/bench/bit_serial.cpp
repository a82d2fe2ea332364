#include "bench/bit_serial.hpp"

#include <algorithm>

#include "constants/zot.hpp"

namespace totient::bench::bit_serial {
namespace {

using big::limb_bits;

void pack(big::Limbs out, View bits) {
  for (std::size_t i = 0; i < bits.size(); ++i)
    out[i / limb_bits] |= big::Limb{bits[i]} << i % limb_bits;
}

void unpack(Span out, big::ConstLimbs limbs) {
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = limbs[i / limb_bits] >> i % limb_bits & 1U;
}

// Keeps the lowest bit of `carry` and moves the rest down. It may be negative.
std::uint8_t take_bit(int& carry) {
  const auto bit = static_cast<std::uint8_t>(carry & 1);
  carry >>= 1;
  return bit;
}

// The distance between the halves of `x`, and the sign of the low one less the high one.
int halves_distance(Span out, View x) {
  View low = x.first(out.size());
  View high = x.last(out.size());
  const bool negative =
      std::ranges::lexicographical_compare(low.rbegin(), low.rend(), high.rbegin(), high.rend());
  if (negative) std::swap(low, high);
  int carry = 0;
  for (std::size_t i = 0; i < out.size(); ++i) out[i] = take_bit(carry += low[i] - high[i]);
  return negative ? -1 : 1;
}

struct Karatsuba {
  // `scratch` is four times as long as an operand.
  void multiply(Span out, View a, View b, Span scratch) const {
    const std::size_t n = a.size();
    if (n <= cut_off) return short_product(out, a, b);
    const std::size_t half = n / 2;
    const Span a_distance = scratch.first(half);
    const Span b_distance = scratch.subspan(half, half);
    const Span middle = scratch.subspan(n, n);
    const int sign = halves_distance(a_distance, a) * halves_distance(b_distance, b);
    multiply(middle, a_distance, b_distance, scratch.subspan(2 * n));
    multiply(out.first(n), a.first(half), b.first(half), scratch.subspan(2 * n));
    multiply(out.last(n), a.last(half), b.last(half), scratch.subspan(2 * n));

    int top = 0;
    for (std::size_t i = 0; i < n; ++i)
      middle[i] = take_bit(top += out[i] + out[n + i] - sign * middle[i]);
    int carry = 0;
    for (std::size_t i = 0; i < n; ++i)
      out[half + i] = take_bit(carry += out[half + i] + middle[i]);
    carry += top;
    for (std::size_t i = half + n; carry != 0; ++i) out[i] = take_bit(carry += out[i]);
  }

  std::size_t cut_off;
  Product short_product;
};

}  // namespace

Bits unpacked(big::ConstLimbs limbs, std::size_t bits) {
  Bits out(bits);
  unpack(out, limbs);
  return out;
}

void classical(Span out, View a, View b) {
  std::ranges::fill(out, 0);
  for (std::size_t i = 0; i < b.size(); ++i) {
    if (b[i] == 0) continue;
    int carry = 0;
    for (std::size_t j = 0; j < a.size(); ++j) out[i + j] = take_bit(carry += out[i + j] + a[j]);
    out[i + a.size()] = take_bit(carry);
  }
}

void zot(Span out, View a, View b) {
  const std::size_t n = (a.size() + limb_bits - 1) / limb_bits;
  std::vector<big::Limb> space(4 * n);
  const big::Limbs limbs(space);
  pack(limbs.first(n), a);
  pack(limbs.subspan(n, n), b);
  big::zot::classical_product(limbs.last(2 * n), limbs.first(n), limbs.subspan(n, n));
  unpack(out, limbs.last(2 * n));
}

void karatsuba(Span out, View a, View b, std::size_t cut_off, Product short_product) {
  Bits scratch(4 * a.size());
  Karatsuba{cut_off, short_product}.multiply(out, a, b, scratch);
}

}  // namespace totient::bench::bit_serial

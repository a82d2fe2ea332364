// Products that take one bit at a time, as the rivals in the paper on Big-Digits do.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "totient/big/limb.hpp"

namespace totient::bench::bit_serial {

/// One bit in each element, from the least significant.
using Bits = std::vector<std::uint8_t>;
using View = std::span<const std::uint8_t>;
using Span = std::span<std::uint8_t>;

Bits unpacked(big::ConstLimbs limbs, std::size_t bits);

// The operands have one length, which is a power of two, and `out` is twice as long.

using Product = void (*)(Span out, View a, View b);

void classical(Span out, View a, View b);
/// The library's product from Big-Digits.
void zot(Span out, View a, View b);
/// Leaves operands of up to `cut_off` bits to `short_product`.
void karatsuba(Span out, View a, View b, std::size_t cut_off, Product short_product);

}  // namespace totient::bench::bit_serial

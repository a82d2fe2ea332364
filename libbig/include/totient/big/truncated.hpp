// Truncated products: some limbs of a*b, for less work than all of them. Positions count 64-bit
// limbs from the least significant, and no operand may be negative.
#pragma once

#include "totient/cxx20.hpp"

#include "totient/big/integer.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// Limbs `from` to `to - 1` of a*b, by whichever method is cheapest for that range.
Integer product_range(const Integer& a, const Integer& b, Count from, Count to,
                      const Engine& engine = {});

/// The same or one less, modulo the size of the range. It never has to settle a doubtful carry
/// from below, so its work depends on the sizes alone. A range that starts at 0 is exact, and one
/// that reaches the top of the product never wraps.
Integer product_range_estimate(const Integer& a, const Integer& b, Count from, Count to,
                               const Engine& engine = {});

// The ranges with names. Each operand has at most n limbs.

Integer low_half(const Integer& a, const Integer& b, Count n, const Engine& engine = {});
Integer high_half(const Integer& a, const Integer& b, Count n, const Engine& engine = {});
/// Exact, or too small by one.
Integer high_half_estimate(const Integer& a, const Integer& b, Count n, const Engine& engine = {});
/// The lower half, rounded up, of the high half.
Integer third_quarter(const Integer& a, const Integer& b, Count n, const Engine& engine = {});
/// Here `a` may have 2n limbs, so the product has 3n.
Integer middle_third(const Integer& a, const Integer& b, Count n, const Engine& engine = {});

}  // namespace totient::big

#pragma GCC visibility pop

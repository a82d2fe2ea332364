#pragma once

#include "products/multiplier.hpp"

namespace totient::big {

/// From this many limbs in the divisor, and in the quotient, long division works in blocks.
inline constexpr std::size_t least_divisor_for_blocks = 24;
inline constexpr std::size_t least_quotient_block = 8;

/// Divides public numbers, with no witness. `d` has no zero limb on top, and `a` is no shorter. The
/// remainder is as long as `d`, and the quotient has `a.size() - d.size() + 1` limbs. No output
/// overlaps an operand.
void long_division(const Multiplier& multiplier, Limbs quotient, Limbs remainder, ConstLimbs a,
                   ConstLimbs d);

}  // namespace totient::big

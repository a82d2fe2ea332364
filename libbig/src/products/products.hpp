// Full and truncated products of runs of limbs, each by the fastest method for its size. Time and
// addresses depend on the sizes alone, and no output overlaps an operand.
#pragma once

#include "products/multiplier.hpp"

namespace totient::big {

/// `out` is as long as both operands together. When they are one span, this squares.
inline void mul_full(Limbs out, ConstLimbs a, ConstLimbs b) { tuned.full(out, a, b); }

/// The low `out.size()` limbs of a*b.
inline void mul_low(Limbs out, ConstLimbs a, ConstLimbs b) { tuned.range(out, a, b, 0); }

/// The top `out.size()` of the `a.size() + b.size()` limbs of a*b, too small by less than
/// `max_shortfall`. So the lowest limb serves as a guard: those above it are exact or one too
/// small.
inline void mul_high(Limbs out, ConstLimbs a, ConstLimbs b) {
  tuned.range(out, a, b, a.size() + b.size() - out.size());
}

}  // namespace totient::big

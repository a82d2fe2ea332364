// One step of each method, for the Multiplier to choose among. Smaller products go back to it.
#pragma once

#include "products/multiplier.hpp"

namespace totient::big {

inline constexpr std::size_t most_unrolled_limbs = 4;

inline bool is_square(ConstLimbs a, ConstLimbs b) {
  return a.data() == b.data() && a.size() == b.size();
}

// These meet the contracts of Multiplier's calls.
void school_square(const Multiplier& multiplier, Limbs out, ConstLimbs a);
void school_range(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b,
                  std::size_t from);
/// `b` is not empty and no longer than `a`, which has at most `most_unrolled_limbs`.
void school_unrolled(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b);
void school_middle(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b);
/// Neither operand is empty or reaches past the range, and the range starts within the product.
void transform_range(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b,
                     std::size_t from);

// Full products, or squares. `b` is no longer than `a`, and longer than the larger half of it.
void karatsuba(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b);
void toom3(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b);
void toom4(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b);

}  // namespace totient::big

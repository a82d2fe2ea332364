// Between limbs and the digits of one way of an element, in constant time.
#pragma once

#include "kernels/vector/method.hpp"
#include "totient/big/mask.hpp"

namespace totient::big::simd {

/// Writes `value` modulo R. Balanced digits give the value itself only if it is below R/2.
void split_into_digits(const Geometry& geometry, Limbs element, std::size_t way, ConstLimbs value);

/// The sum of the digits, in two's complement, modulo the size of `value`.
void join_digits(const Geometry& geometry, Limbs value, ConstLimbs element, std::size_t way);

/// Whether every word is what its digit would be written as. A fault can leave a fraction in a
/// double, which `join_digits` would not show.
Mask has_whole_digits(const Geometry& geometry, ConstLimbs element, std::size_t way);

}  // namespace totient::big::simd

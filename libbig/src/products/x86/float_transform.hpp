#pragma once

#include "totient/big/limb.hpp"

namespace totient::big::float_transform {

/// `big::transform_range` on AVX2 and FMA, for public operands: processors' makers do not promise
/// that floating point takes constant time.
void transform_range(Limbs out, ConstLimbs a, ConstLimbs b, std::size_t from);

}  // namespace totient::big::float_transform

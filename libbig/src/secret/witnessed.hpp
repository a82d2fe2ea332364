// Products and divisions outside the modular kernels. Each passes through here, where the engine's
// checker sees it.
#pragma once

#include "totient/big/engine.hpp"

namespace totient::big {

/// As mul_full.
void witnessed_product(Limbs out, ConstLimbs a, ConstLimbs b, const Engine& engine);
/// The same, but time and addresses depend on the sizes alone, when there is no checker.
void witnessed_secret_product(Limbs out, ConstLimbs a, ConstLimbs b, const Engine& engine);

/// As Multiplier::range. Unless `from` is 0, the lowest limb is a guard, and there is one above it.
void witnessed_range(Limbs out, ConstLimbs a, ConstLimbs b, std::size_t from, const Engine& engine);

// For work that was just done, by any method.

void witness_product(std::string_view operation, Limbs result, ConstLimbs a, ConstLimbs b,
                     const Engine& engine);
void witness_division(Limbs quotient, Limbs remainder, ConstLimbs a, ConstLimbs b,
                      const Engine& engine);

}  // namespace totient::big

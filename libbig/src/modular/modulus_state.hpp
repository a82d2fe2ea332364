#pragma once

#include "kernels/kernel.hpp"
#include "kernels/scalar/short_reducer.hpp"
#include "totient/big/modulus.hpp"

namespace totient::big {

/// An element stands for x when it holds x*R mod n, R being the reducer's radix.
struct Modulus::State {
  State(const Secret& modulus, const Engine& wanted);

  /// Modulo n. This takes a step of division for each limb by which the power is longer than n.
  [[nodiscard]] Secret power_of_two(std::size_t exponent) const;

  [[nodiscard]] AlignedLimbs load(ConstLimbs value) const;
  /// With a spare limb on top, for sums.
  [[nodiscard]] SecretLimbs store(ConstLimbs element) const;
  [[nodiscard]] AlignedLimbs product(ConstLimbs a, ConstLimbs b) const;

  /// `out` may be an operand.
  void add(Limbs out, ConstLimbs a, ConstLimbs b) const;
  void subtract(Limbs out, ConstLimbs a, ConstLimbs b) const;

  Secret n;
  Engine engine;
  std::unique_ptr<const Reducer> reducer;
  const ShortReducer* short_reducer;  // the same one, if it is of that kind
  AlignedLimbs unit;                  // a product with this takes an element back to its number
  AlignedLimbs radix_squared;         // a product with this takes a number to its element
  AlignedLimbs one;
  AlignedLimbs chunk_weight;  // stands for 2^bits
};

}  // namespace totient::big

#pragma once

#include "totient/big/modulus.hpp"

namespace totient::big {

// Miller-Rabin with random bases, as many at once as the kernel has lanes. Each number is odd and
// above 3.

/// Those that pass one round, in their order.
std::vector<Modulus> survivors_of_a_round(std::span<const Modulus> numbers, Random& random);

bool passes_random_rounds(const Modulus& n, int rounds, Random& random);

}  // namespace totient::big

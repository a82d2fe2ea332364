#pragma once

#include "totient/big/modulus.hpp"

namespace totient::big {

/// Miller-Rabin with random bases. `n` is odd and above 3.
bool passes_random_rounds(const Modulus& n, int rounds, Random& random);

}  // namespace totient::big

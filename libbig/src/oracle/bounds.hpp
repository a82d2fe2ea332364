// The inequalities that go with a witness's identity. Time depends on the sizes alone.
#pragma once

#include "oracle/condition.hpp"
#include "totient/big/witness.hpp"

namespace totient::big::oracle {

/// Whether the result is below the modulus, or below twice that, as its identity asks. A wrong
/// quotient satisfies an identity too, with a result that is too large.
Condition is_reduced(const Witness& witness);

/// Whether y - x is at most `slack`, modulo the size that they share. `slack` is public.
Condition falls_short_by_at_most(ConstLimbs x, ConstLimbs y, Limb slack);

}  // namespace totient::big::oracle

#pragma once

#include <optional>

#include "oracle/columns.hpp"
#include "oracle/condition.hpp"
#include "totient/big/witness.hpp"

namespace totient::big::oracle {

/// How many limbs a witness says something about.
std::size_t limbs_compared(const Witness& witness);

/// Whether the oracle finds the witness right, and its result within bounds. The base is 2^64 or
/// 2^8. This takes constant time if the numeration does.
Condition holds(const Witness& witness, const Numeration& numeration);

/// The most significant limb at which the two sides of the identity differ, numbered from 1 at the
/// top of those compared. That number is made public, and nothing else is.
std::optional<std::size_t> first_wrong_limb(const Witness& witness, const Numeration& numeration);

}  // namespace totient::big::oracle

#pragma once

#include "totient/big/integer.hpp"

namespace totient::big {

inline void require_modulus(const Integer& n) {
  if (n.sign() <= 0) throw InputError(Error::Code::invalid_value, "a modulus must be positive");
}

}  // namespace totient::big

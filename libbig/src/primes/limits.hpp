#pragma once

#include <string>

#include "totient/big/modulus.hpp"

namespace totient::big {

/// Comes before any work, so that the answer past the limit never depends on a small factor.
inline void require_testable(std::size_t bits) {
  if (bits <= Modulus::max_bits) return;
  throw InputError(Error::Code::past_limit,
                   "a number of " + std::to_string(bits) + " bits is past the limit of " +
                       std::to_string(Modulus::max_bits) + " bits for prime tests");
}

inline void require_length(std::size_t bits, std::size_t least, const std::string& kind) {
  require_testable(bits);
  if (bits < least)
    throw InputError(Error::Code::invalid_value,
                     kind + " has at least " + std::to_string(least) + " bits");
}

[[noreturn]] inline void give_up() {
  throw Error(Error::Code::system,
              "no prime was found: the random source or the arithmetic is broken");
}

}  // namespace totient::big

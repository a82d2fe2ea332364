#pragma once

#include <bit>

#include "totient/big/limb.hpp"

namespace totient::big {

/// As std::bit_width, whose result is signed in some standard libraries and unsigned in others.
constexpr std::size_t word_width_vartime(Limb x) {
  return limb_bits - static_cast<std::size_t>(std::countl_zero(x));
}

}  // namespace totient::big

// The steps of Euclid's algorithm that the top two limbs of its numbers decide. euclid.hpp says
// what a step and a floor are.
#pragma once

#include <array>

#include "integer/jacobi_sign.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {

/// By rows. Its entries are below 2^63.
using WordMatrix = std::array<std::array<Limb, 2>, 2>;

inline constexpr WordMatrix no_word_steps{{{1, 0}, {0, 1}}};

/// The matrix of steps that remove up to about 60 bits. They are told to `sign`, if there is one.
WordMatrix steps_in_words(const Integer& a, const Integer& b, std::size_t floor_bits,
                          JacobiSign* sign);

}  // namespace totient::big

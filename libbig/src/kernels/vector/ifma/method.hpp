// All of the ifma kernel's routines, over any `Vector`.
#pragma once

#include "kernels/vector/ifma/lane_product.hpp"
#include "kernels/vector/ifma/product.hpp"

namespace totient::big::simd::ifma {

/// The primes of RSA-2048 and RSA-3072 have loops too short to run well, and are unrolled.
template <class Vector>
Routines find_routines(Index ways, Index digits) {
  if (ways == batch_ways) return LaneProduct<Vector>::routines();
  if (ways == 1) return Product<Vector, 1>::routines();
  if (digits == 21) return Product<Vector, 2, 21>::routines();
  if (digits == 31) return Product<Vector, 2, 31>::routines();
  return Product<Vector, 2>::routines();
}

/// `ways` is 1, 2 or `batch_ways`.
template <class Vector>
Method find_method(Index ways, Index bits) {
  static_assert(Vector::lanes == batch_ways);
  const Places at(ways, digits_for(ways, bits));
  return {{.form = DigitForm::natural,
           .ways = ways,
           .digits = at.digits,
           .digit_bits = ways == batch_ways ? multiplier_bits : digit_bits,
           .digit_room = ways == batch_ways ? multiplier_bits : digit_bits + 1,
           .element_words = at.element_words,
           .window_words = at.window_words,
           .scratch_words = at.scratch_words,
           .quotient_at = at.quotient_at,
           .has_costly_table = ways == batch_ways && at.digits <= 25},
          find_routines<Vector>(ways, at.digits)};
}

}  // namespace totient::big::simd::ifma

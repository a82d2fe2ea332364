// The routines in adx_strips.S. But for the rows, every size is a positive multiple of 8 limbs.
// Time and addresses depend on the sizes alone.
#pragma once

#include "totient/big/limb.hpp"

namespace totient::big::adx {

inline constexpr std::size_t strip_limbs = 8;

extern "C" {

/// t += a*b, for 8 limbs of b. `t` is `size` limbs long, and gains 8 more.
void totient_adx_add_strip(Limb* t, const Limb* a, std::size_t size, const Limb* b);

/// The same for b = a, with only the products a[i]*a[j] in which j < i.
void totient_adx_add_square_strip(Limb* t, const Limb* a, std::size_t size);

/// t = 2t + the sum of a[i]^2 * 2^(128i). `t` is twice as long as `a`.
void totient_adx_finish_square(Limb* t, const Limb* a, std::size_t size);

/// Finds the 8 limbs of q for which t + q*n ends in 8 zero limbs, and leaves the rest of that sum
/// in `t`, which is 8 limbs longer than n. `carry` is added at limb `size`, and the carry out is
/// returned. `inverse` is -1/n mod 2^64.
Limb totient_adx_reduce_strip(Limb* t, const Limb* n, std::size_t size, Limb* q, Limb inverse,
                              Limb carry);

/// out = r mod n, for an r below 2n that is one limb longer. `out` does not overlap `r`.
void totient_adx_reduce_once(Limb* out, const Limb* r, std::size_t size, const Limb* n);

/// x = a*b, for any size, returning the limb that does not fit.
Limb totient_adx_set_row(Limb* x, const Limb* a, std::size_t size, Limb b);

/// As `add_row` and `subtract_row`, for any size.
Limb totient_adx_add_row(Limb* x, const Limb* a, std::size_t size, Limb b, Limb carry);
Limb totient_adx_subtract_row(Limb* x, const Limb* a, std::size_t size, Limb b, Limb borrow);
}

}  // namespace totient::big::adx

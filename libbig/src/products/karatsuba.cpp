// Three products of half the size. With a = a1*X + a0 and b likewise, the middle coefficient is
//
//     a0*b1 + a1*b0 = a0*b0 + a1*b1 - (a0 - a1)*(b0 - b1)
//
// Differences, unlike sums, need no extra limb.
#include "limbs/limbs.hpp"
#include "products/methods.hpp"
#include "products/scratch.hpp"

namespace totient::big {

void karatsuba(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b) {
  const std::size_t half = (a.size() + 1) / 2;
  const Limbs low = out.first(2 * half);
  const Limbs high = out.subspan(2 * half);
  multiplier.full(low, a.first(half), b.first(half));
  multiplier.full(high, a.subspan(half), b.subspan(half));

  Scratch scratch(4 * half + 1);
  const Limbs a_difference = scratch.take(half);
  const Limbs b_difference = is_square(a, b) ? a_difference : scratch.take(half);
  const Mask a_negative = distance(a_difference, a.first(half), a.subspan(half));
  const Mask b_negative =
      is_square(a, b) ? a_negative : distance(b_difference, b.first(half), b.subspan(half));

  const Limbs middle = scratch.take(2 * half + 1);
  multiplier.full(middle.first(2 * half), a_difference, b_difference);
  middle.back() = 0;
  negate_if(~(a_negative ^ b_negative), middle);
  add(middle, low);
  add(middle, high);
  add(out.subspan(half), part_of(middle, 0, out.size() - half));
}

}  // namespace totient::big

#include "integer/word_steps.hpp"

#include <algorithm>

#include "base/word_width.hpp"
#include "limbs/limbs.hpp"

namespace totient::big {
namespace {

// The top `width` bits of two numbers, and a floor for those that keeps the whole above their own.
struct Cut {
  Cut(std::size_t bits, std::size_t width, std::size_t whole_floor_bits)
      : shift(saturating_minus(bits, width)),
        floor_bits(shift == 0
                       ? whole_floor_bits
                       : std::max(width / 2 + 1, saturating_minus(whole_floor_bits + 1, shift))) {}

  std::size_t shift;
  std::size_t floor_bits;
};

WordMatrix steps_in_one_word(Limb a, Limb b, Limb floor, JacobiSign* sign) {
  WordMatrix m = no_word_steps;
  if (std::min(a, b) < floor) return m;
  const auto step = [&](Limb& x, Limb y, std::size_t side) {
    const Limb excess = x - floor;
    if (excess < y) return false;
    const Limb quotient = excess / y;
    x = floor + excess % y;
    m[0][1 - side] += quotient * m[0][side];
    m[1][1 - side] += quotient * m[1][side];
    if (sign != nullptr) sign->subtract(side, quotient);
    return true;
  };
  step(a, b, 0);
  while (step(b, a, 1) && step(a, b, 0)) {
  }
  return m;
}

// One limb divides much faster than two, and decides about half of their steps.
WordMatrix steps_in_top_word(WideLimb a, WideLimb b, std::size_t floor_bits, JacobiSign* sign) {
  const WideLimb both = a | b;
  const std::size_t bits = high_limb(both) != 0 ? limb_bits + word_width_vartime(high_limb(both))
                                                : word_width_vartime(low_limb(both));
  const Cut cut(bits, limb_bits, floor_bits);
  if (cut.floor_bits >= limb_bits) return no_word_steps;
  return steps_in_one_word(low_limb(a >> cut.shift), low_limb(b >> cut.shift),
                           Limb{1} << cut.floor_bits, sign);
}

}  // namespace

WordMatrix steps_in_words(const Integer& a, const Integer& b, std::size_t floor_bits,
                          JacobiSign* sign) {
  const std::size_t bits = std::max(a.bit_length(), b.bit_length());
  const Cut cut(bits, 2 * limb_bits, floor_bits);
  const auto top = [&](const Integer& x) {
    return wide_limb(bits_at(x.limbs(), cut.shift + limb_bits), bits_at(x.limbs(), cut.shift));
  };
  const WideLimb x = top(a);
  const WideLimb y = top(b);
  // An entry has no more bits than the steps remove.
  const std::size_t top_floor_bits =
      std::max(cut.floor_bits, saturating_minus(bits - cut.shift, limb_bits - 1));

  const WordMatrix first = steps_in_top_word(x, y, top_floor_bits, sign);
  const WordMatrix second = steps_in_top_word(
      first[1][1] * x - first[0][1] * y, first[0][0] * y - first[1][0] * x, top_floor_bits, sign);
  const auto entry = [&](std::size_t row, std::size_t column) {
    return first[row][0] * second[0][column] + first[row][1] * second[1][column];
  };
  return {{{entry(0, 0), entry(0, 1)}, {entry(1, 0), entry(1, 1)}}};
}

}  // namespace totient::big

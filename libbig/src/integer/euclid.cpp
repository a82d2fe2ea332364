// Many steps at a time. The top 2k bits of two numbers decide the steps that remove about k. Those
// are found in machine words (Lehmer) or by recursion (half-gcd), and applied at once as a matrix.
//
// A *step* takes a multiple of one number from the other, and leaves at least a *floor*, which is a
// power of two. This is Moeller's form of Euclid's algorithm. The steps make a matrix M with
// determinant 1 and no negative entry.
//
// Steps on the top bits are steps on the whole numbers. Cut the low s bits from both, which leaves
// a and b below 2^w. If both are at least 2^f, where 2f >= w + 2, take steps on them with that
// floor. M times the results gives a and b back, so each entry of M is below 2^(w - f). The low
// bits therefore move a result by less than 2^(s + w - f), which is at most half of 2^(s + f). So
// the whole numbers stay above 2^(s + f - 1) throughout, and no step has to be taken back.
#include "integer/euclid.hpp"

#include <algorithm>
#include <utility>

#include "integer/in_place.hpp"
#include "integer/word_steps.hpp"
#include "limbs/limbs.hpp"
#include "secret/witnessed.hpp"

namespace totient::big {
namespace {

using Combine = Limb(Limbs, ConstLimbs, ConstLimbs);

// Makes each of a pair own * itself, plus or minus others * the other. Each product is formed apart
// so that it has a witness.
void mix(Euclid::Pair& pair, std::array<Limb, 2> own, Combine& combine, std::array<Limb, 2> others,
         Integer& space, const Engine& engine) {
  const std::size_t size = std::max(pair[0].limbs().size(), pair[1].limbs().size());
  const Limbs products = InPlace::open(space, 4 * (size + 1));
  const auto product = [&](std::size_t i) { return products.subspan(i * (size + 1), size + 1); };
  for (std::size_t side = 0; side < 2; ++side) {
    const ConstLimbs x = InPlace::widen(pair[side], size);
    witnessed_product(product(side), x, {&own[side], 1}, engine);
    witnessed_product(product(3 - side), x, {&others[1 - side], 1}, engine);
  }
  for (std::size_t side = 0; side < 2; ++side) {
    combine(InPlace::open(pair[side], size + 1), product(side), product(2 + side));
    InPlace::close(pair[side]);
  }
}

Integer low_limbs(const Integer& x, std::size_t limbs) {
  return Integer::from_limbs(part_of(x.limbs(), 0, limbs));
}

}  // namespace

bool Euclid::run(std::size_t floor_bits) {
  const auto& [a, b] = *numbers_;
  bool has_moved = false;
  while (std::min(a.bit_length(), b.bit_length()) > floor_bits &&
         (leap(floor_bits) || step(floor_bits))) {
    has_moved = true;
  }
  return has_moved;
}

bool Euclid::step(std::size_t floor_bits) {
  Pair& numbers = *numbers_;
  const std::size_t side = numbers[0] < numbers[1] ? 1 : 0;
  const Integer floor = Integer(1) << floor_bits;
  const Integer excess = numbers[side] - floor;
  if (excess < numbers[1 - side]) return false;

  const auto [quotient, remainder] = divide(excess, numbers[1 - side], *engine_);
  numbers[side] = floor + remainder;
  for (Pair& row : rows_) row[1 - side] += multiply(quotient, row[side], *engine_);
  if (sign_ != nullptr) sign_->subtract(side, limb_at(quotient.limbs(), 0));
  return true;
}

bool Euclid::leap(std::size_t floor_bits) {
  const std::size_t bits = std::max((*numbers_)[0].bit_length(), (*numbers_)[1].bit_length());
  const std::size_t excess = bits - floor_bits;
  const std::size_t span = 5 * excess <= 2 * bits ? excess : std::min(excess / 2, bits / 3);
  if (span < (rows_.empty() ? least_recursive_leap_without_rows : least_recursive_leap))
    return leap_in_words(floor_bits);
  return leap_by_recursion(bits, span);
}

bool Euclid::leap_in_words(std::size_t floor_bits) {
  const WordMatrix m = steps_in_words((*numbers_)[0], (*numbers_)[1], floor_bits, sign_);
  if (m[0][1] == 0 && m[1][0] == 0) return false;
  mix(*numbers_, {m[1][1], m[0][0]}, subtract_into, {m[0][1], m[1][0]}, space_, *engine_);
  for (Pair& row : rows_)
    mix(row, {m[0][0], m[1][1]}, add_into, {m[1][0], m[0][1]}, space_, *engine_);
  return true;
}

// The top parts come back with the steps taken, so only the low parts are multiplied.
bool Euclid::leap_by_recursion(std::size_t bits, std::size_t span) {
  auto& [a, b] = *numbers_;
  const std::size_t cut = divided_up(bits - 2 * span, limb_bits);
  const std::size_t shift = cut * limb_bits;
  Pair top{a >> shift, b >> shift};
  std::array<Pair, 2> m{{{1, 0}, {0, 1}}};
  if (!Euclid(top, *engine_, m, sign_).run((bits - shift + 1) / 2 + 1)) return false;

  const auto times = [&](const Integer& x, const Integer& y) { return multiply(x, y, *engine_); };
  const Pair low{low_limbs(a, cut), low_limbs(b, cut)};
  // Only a fault in an unchecked product makes one negative, and the work must end even then.
  a = abs((top[0] << shift) + times(m[1][1], low[0]) - times(m[0][1], low[1]));
  b = abs((top[1] << shift) + times(m[0][0], low[1]) - times(m[1][0], low[0]));
  for (Pair& row : rows_) {
    row = {times(row[0], m[0][0]) + times(row[1], m[1][0]),
           times(row[0], m[0][1]) + times(row[1], m[1][1])};
  }
  return true;
}

}  // namespace totient::big

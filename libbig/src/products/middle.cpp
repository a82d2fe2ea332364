// The middle product MP(a, b): a parallelogram of limb products, with a row for each limb of b.
//
// Karatsuba's form cuts one of n rows and n columns into four, and gets them from three:
//
//     low columns  = MP(a0 + a1, b1) + MP(a1, b0 - b1)
//     high columns = MP(a1 + a2, b0) - MP(a1, b0 - b1)
//
// Here a0, a1 and a2 are runs of a that overlap by half. That holds for sums taken limb by limb. In
// a sum of integers, a carry moves a unit to the next limb, which changes nothing inside the
// parallelogram but does at its two edges. So each product gets a correction at each end.
#include <algorithm>
#include <array>

#include "limbs/limbs.hpp"
#include "products/methods.hpp"
#include "products/scratch.hpp"

namespace totient::big {
namespace {

// Whether a carry or borrow came into this limb of x + y or x - y.
Mask carried_into(std::size_t index, ConstLimbs result, ConstLimbs x, ConstLimbs y) {
  return Mask::from_bit((result[index] ^ x[index] ^ y[index]) & 1U);
}

// What the carries moved across the two edges.
struct Edges {
  void apply(Limbs out, Limb (&at_low)(Limbs, ConstLimbs),
             Limb (&at_high)(Limbs, ConstLimbs)) const {
    at_low(out, std::array{low_limb(low), high_limb(low)});
    at_high(out.last(2), std::array{low_limb(high), high_limb(high)});
  }

  WideLimb low = 0;
  WideLimb high = 0;
};

// out = MP(x + y, b)
void middle_of_sum(const Multiplier& multiplier, Limbs out, ConstLimbs x, ConstLimbs y,
                   ConstLimbs b, Limbs sum) {
  const std::size_t n = b.size();
  assign(sum, x);
  const Mask carried_out = Mask::from_bit(add(sum, y));
  multiplier.middle(out, sum, b);

  Edges edges{.high = carried_out.keep(b[0])};
  for (std::size_t row = 0; row < n; ++row) {
    edges.low += carried_into(n - 1 - row, sum, x, y).keep(b[row]);
    if (row != 0) edges.high += carried_into(2 * n - 1 - row, sum, x, y).keep(b[row]);
  }
  edges.apply(out, subtract, add);
}

// out = MP(a, x - y), in two's complement
void middle_of_difference(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs x,
                          ConstLimbs y, Limbs difference) {
  const std::size_t n = x.size();
  assign(difference, x);
  const Mask negative = Mask::from_bit(subtract(difference, y));
  multiplier.middle(out, a, difference);

  Edges edges;
  for (std::size_t row = 1; row < n; ++row) {
    const Mask borrowed = carried_into(row, difference, x, y);
    edges.low += borrowed.keep(a[n - 1 - row]);
    edges.high += borrowed.keep(a[2 * n - 1 - row]);
  }
  edges.apply(out, add, subtract);
  subtract_if(negative, out.subspan(1), a.first(n));
}

// As many columns as rows, and an even number of them.
void karatsuba_form(const Multiplier& multiplier, Limbs out, ConstLimbs a, ConstLimbs b) {
  const std::size_t half = b.size() / 2;
  const auto run = [&](std::size_t index) { return a.subspan(index * half, 2 * half - 1); };
  Scratch scratch(2 * half - 1 + 2 * (half + 2));
  const Limbs operand = scratch.take(2 * half - 1);
  const Limbs shared = scratch.take(half + 2);
  const Limbs low = scratch.take(half + 2);
  const Limbs high = out.subspan(half);

  middle_of_difference(multiplier, shared, run(1), b.first(half), b.last(half),
                       operand.first(half));
  middle_of_sum(multiplier, low, run(0), run(1), b.last(half), operand);
  middle_of_sum(multiplier, high, run(1), run(2), b.first(half), operand);
  add(low, shared);
  subtract(high, shared);
  assign(out.first(half), low);
  add(high, low.last(2));
}

// Where to cut the longer side so that the first part is nearer to an even square.
std::size_t cut_of(std::size_t longer, std::size_t shorter) {
  return longer >= 2 * shorter ? longer / 2 : shorter - shorter % 2;
}

}  // namespace

void Multiplier::middle(Limbs out, ConstLimbs a, ConstLimbs b) const {
  const std::size_t rows = b.size();
  const std::size_t columns = out.size() - 2;
  if (std::min(rows, columns) < karatsuba_middle) return school_middle(*this, out, a, b);
  if (rows == columns && rows % 2 == 0) return karatsuba_form(*this, out, a, b);

  Scratch scratch(out.size());
  if (rows >= columns) {
    const std::size_t cut = cut_of(rows, columns);
    const Limbs rest = scratch.take(out.size());
    middle(out, a.subspan(rows - cut), b.first(cut));
    middle(rest, a.first(a.size() - cut), b.subspan(cut));
    add(out, rest);
  } else {
    const std::size_t cut = cut_of(columns, rows);
    const Limbs low = scratch.take(cut + 2);
    middle(low, a.first(cut + rows - 1), b);
    middle(out.subspan(cut), a.subspan(cut), b);
    assign(out.first(cut), low);
    add(out.subspan(cut), low.last(2));
  }
}

}  // namespace totient::big

// Chooses how to compute a truncated product, by estimating what each way costs.
//
// Picture the limb products of a*b as a rectangle, with a row for each limb of b. A column of the
// product is a diagonal there, so a range of columns is the rectangle with two corners cut off.
#pragma once

#include "products/multiplier.hpp"

namespace totient::big {

struct Shape {
  std::size_t length;    ///< the limbs in a
  std::size_t rows;      ///< the limbs in b; at most `length`
  std::size_t low_cut;   ///< the diagonals that are not needed at the low corner; below `rows`
  std::size_t high_cut;  ///< and at the high one

  /// The rows from this one on are touched by the high cut, or end just at it.
  [[nodiscard]] std::size_t first_high_row() const { return rows - 1 - high_cut; }
  /// The rows from this one on neither are touched by the low cut, nor begin just at it.
  [[nodiscard]] std::size_t past_low_rows() const { return low_cut + 1; }
  [[nodiscard]] std::size_t diagonals() const { return length + rows - 1 - low_cut - high_cut; }
};

struct RangeMethod {
  enum class Way {
    school,       ///< only the limb products that are needed
    full,         ///< all of them, by a faster method, when the corners are too small to matter
    middle,       ///< the middle product, for a parallelogram
    low_corner,   ///< Mulders' split: a strip of width `first` along each side of that corner
    high_corner,  ///< the same
    split_a,      ///< three parts, cut at `first` and `second`
    split_b,      ///< the same
  };

  Way way = Way::school;
  double cost = 0;  ///< in the time of one limb product
  std::size_t first = 0;
  std::size_t second = 0;
};

RangeMethod cheapest_method(const Multiplier& multiplier, const Shape& shape);

}  // namespace totient::big

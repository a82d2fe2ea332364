// The low and high halves of a product whose digits lie across the lanes.
//
// Column c of a*b is the sum over the *rows* i of a[c - i] * b[i]. A row costs one broadcast from
// b, and for each vector of columns one window of a. A *block* is a few vectors of columns that
// share their broadcasts, and whose sums hide the multiplier's latency. Most of its rows serve all
// of its vectors, and the others form a *stair*, as drawn in balanced/halves.hpp.
//
// A square takes each pair of digits once, from the windows of 2a. In the low half b gives the
// lower digit of a pair, and in the high half the higher. So its stairs are the diagonal.
#pragma once

#include "kernels/vector/ifma/places.hpp"
#include "kernels/vector/windows.hpp"

namespace totient::big::simd::ifma {

/// The digit products of one vector of columns, split at bit 52 as the multiplier gives them.
template <class Vector>
struct Sum {
  TOTIENT_ALWAYS_INLINE void add_product(Vector a, Vector b) {
    Vector::multiply_add(low, high, a, b);
  }

  Vector low;
  Vector high;
};

// NOLINTBEGIN(modernize-avoid-c-arrays): std is out of bounds here

/// With `IsUnrolled`, every size and column must be a constant once the calls are inlined.
template <class Vector, int Ways, bool IsSquare, bool IsUnrolled>
class Halves {
  using Table = Windows<Vector, Ways>;
  static constexpr Index per_vector = Table::per_vector;

 public:
  TOTIENT_ALWAYS_INLINE Halves(const Word* a_windows, const Word* b, Index digits)
      : a_(a_windows), b_(b), digits_(digits) {}

  /// Gives `finish` the number and the sum of each of `vectors` vectors, from the lowest up. The
  /// first starts at `column` and holds column 0, and the last holds column `digits - 1`. For a
  /// square, `column` is 0.
  template <class Finish>
  TOTIENT_ALWAYS_INLINE void low(Index column, Index vectors, Finish finish) const {
    const Index tip = vectors % block;
    with_count(tip, [&](auto count) TOTIENT_ALWAYS_INLINE { low_block<count>(column, 0, finish); });
    repeat(0, vectors / block, [&](Index i) TOTIENT_ALWAYS_INLINE {
      low_block<block>(column, tip + i * block, finish);
    });
  }

  /// The same from `column`, which is at least `digits - 2`, to the vector that holds the top
  /// column. For a square, `column` is where the low half ended.
  template <class Finish>
  TOTIENT_ALWAYS_INLINE void high(Index column, Index vectors, Finish finish) const {
    const Index tip = vectors % block;
    repeat(0, vectors / block,
           [&](Index i) TOTIENT_ALWAYS_INLINE { high_block<block>(column, i * block, finish); });
    with_count(tip, [&](auto count) TOTIENT_ALWAYS_INLINE {
      high_block<count>(column, vectors - tip, finish);
    });
  }

 private:
  // Six sums keep the multiplier busy. Longer blocks only make longer stairs.
  static constexpr Index block = 3;
  // The diagonal takes two columns to move down one row.
  static constexpr Index step_rows = IsSquare ? per_vector / 2 : per_vector;

  // The block at the tip of a half has the vectors that are left over, if any are.
  template <class Body>
  TOTIENT_ALWAYS_INLINE static void with_count(Index count, Body body) {
    each_constant<1, block>([&](auto each) TOTIENT_ALWAYS_INLINE {
      if (each == count) body(each);
    });
  }

  template <class Body>
  TOTIENT_ALWAYS_INLINE static void repeat(Index from, Index to, Body body) {
    ifma::repeat<IsUnrolled>(from, to, body);
  }

  [[nodiscard]] TOTIENT_ALWAYS_INLINE Vector window(Index column, Index row) const {
    return Vector::load(a_ + Table::at(column - row));
  }

  template <Index From, Index To>
  TOTIENT_ALWAYS_INLINE void add_row(Sum<Vector>* sums, Index column, Index row) const {
    const Vector digit = Table::digit(b_, row);
    each_constant<From, To>([&](auto v) TOTIENT_ALWAYS_INLINE {
      sums[v].add_product(window(column + v * per_vector, row), digit);
    });
  }

  // Row `Row` of those that cross the diagonal in one vector. The product on the diagonal is not
  // doubled, and those beyond it belong to other rows.
  template <bool IsHigh, Index Row>
  TOTIENT_ALWAYS_INLINE void add_crossing(Sum<Vector>& sum, Index column, Index row) const {
    const auto shift = [](Index lane) TOTIENT_ALWAYS_INLINE -> Word {
      const Index digit = lane / Ways;
      if (digit == 2 * Row) return 1;
      return (digit < 2 * Row) == IsHigh ? 0 : 64;
    };
    sum.add_product(window(column, row).shifted_right(shift), Table::digit(b_, row));
  }

  template <Index Count, class Finish>
  TOTIENT_ALWAYS_INLINE void low_block(Index origin, Index first, Finish& finish) const {
    const Index column = origin + first * per_vector;
    const Index stair = IsSquare ? column >> 1 : column;
    Sum<Vector> sums[static_cast<std::size_t>(Count)]{};
    repeat(0, stair,
           [&](Index row) TOTIENT_ALWAYS_INLINE { add_row<0, Count>(sums, column, row); });
    each_constant<0, Count>([&](auto v) TOTIENT_ALWAYS_INLINE {
      each_constant<0, step_rows>([&](auto i) TOTIENT_ALWAYS_INLINE {
        const Index row = stair + v * step_rows + i;
        if constexpr (IsSquare) {
          add_crossing<false, i>(sums[v], column + v * per_vector, row);
          add_row<v + 1, Count>(sums, column, row);
        } else if ((v > 0 || row >= 0) && (v + 1 < Count || row < digits_)) {
          add_row<v, Count>(sums, column, row);
        }
      });
      finish(first + v, sums[v]);
    });
  }

  template <Index Count, class Finish>
  TOTIENT_ALWAYS_INLINE void high_block(Index origin, Index first, Finish& finish) const {
    const Index column = origin + first * per_vector;
    const Index stair = IsSquare ? column >> 1 : column - digits_ + 1;
    constexpr Index steps = IsSquare ? Count : Count - 1;
    Sum<Vector> sums[static_cast<std::size_t>(Count)]{};
    each_constant<0, steps>([&](auto v) TOTIENT_ALWAYS_INLINE {
      each_constant<0, step_rows>([&](auto i) TOTIENT_ALWAYS_INLINE {
        const Index row = stair + v * step_rows + i;
        if constexpr (IsSquare) {
          if (IsUnrolled && row >= digits_) return;
          add_row<0, v>(sums, column, row);
          add_crossing<true, i>(sums[v], column + v * per_vector, row);
        } else if (v + i > 0 || row >= 0) {
          add_row<0, v + 1>(sums, column, row);
        }
      });
    });
    const Index from = stair + steps * step_rows;
    repeat(from < 0 ? 0 : from, digits_,
           [&](Index row) TOTIENT_ALWAYS_INLINE { add_row<0, Count>(sums, column, row); });
    each_constant<0, Count>([&](auto v) TOTIENT_ALWAYS_INLINE { finish(first + v, sums[v]); });
  }

  const Word* a_;
  const Word* b_;
  Index digits_;
};

// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace totient::big::simd::ifma

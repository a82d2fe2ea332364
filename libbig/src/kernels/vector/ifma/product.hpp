// Montgomery multiplication from half products, on vectors of eight 64-bit lanes:
//
//     t = a*b        q = low half of t * (-1/n)        r = high half of (t + q*n)
//
// Each step is a block of independent multiply-adds, where the usual method waits for one quotient
// digit after another. docs/algorithms.md derives the bounds.
//
// `Vector` is AVX-512 in the library (x86/avx512.cpp, which documents its operations) and plain
// C++ in the tests.
#pragma once

#include "kernels/vector/ifma/places.hpp"
#include "kernels/vector/select.hpp"
#include "kernels/vector/windows.hpp"

namespace totient::big::simd::ifma {

/// With `FixedDigits` the loops unroll for that size. With 0 they serve every size.
template <class Vector, int Ways, Index FixedDigits = 0>
class Product {
 public:
  static constexpr Routines routines() {
    return {make_windows, multiply, square, select<Vector, Ways>};
  }

 private:
  using Table = Windows<Vector, Ways>;
  static constexpr Index lanes = Table::lanes;
  static constexpr int per_vector = Table::per_vector;

  // Fixed places are a static constant, so that unrolling never depends on the optimiser seeing
  // through a local object.
  template <class Body>
  TOTIENT_ALWAYS_INLINE static void with_places(Index digits, Body body) {
    if constexpr (FixedDigits != 0) {
      static constexpr Places fixed(Ways, FixedDigits);
      body(fixed);
    } else {
      body(Places(Ways, digits));
    }
  }

  template <class Body>
  TOTIENT_ALWAYS_INLINE static void repeat(Index from, Index to, Body body) {
    if constexpr (FixedDigits != 0) {
      TOTIENT_UNROLL
      for (Index i = from; i < to; ++i) body(i);
    } else {
#pragma GCC unroll 1
      for (Index i = from; i < to; ++i) body(i);
    }
  }

  // Makes the next step read its digits from memory, where a broadcast is free. In unrolled code
  // the compiler would otherwise shuffle them out of registers.
  TOTIENT_ALWAYS_INLINE static void publish_stores() { asm volatile("" ::: "memory"); }

  // The lanes that hold digits `from` to `to - 1` of a vector.
  TOTIENT_ALWAYS_INLINE static constexpr unsigned digit_lanes(int from, int to) {
    return (1U << (to * Ways)) - (1U << (from * Ways));
  }

  TOTIENT_ALWAYS_INLINE static Vector window(const Word* windows, Index offset) {
    return Vector::load(windows + Table::at(offset));
  }

  TOTIENT_ALWAYS_INLINE static void make_windows(Word* windows, const Word* element, Index digits) {
    const Index vectors = Places(Ways, FixedDigits != 0 ? FixedDigits : digits).vectors;
    Vector below;
    repeat(0, vectors, [&](Index v) TOTIENT_ALWAYS_INLINE {
      const Vector here = Vector::load(element + v * lanes);
      Table::store(windows, v, here, below);
      below = here;
    });
    Table::store(windows, vectors, Vector(), below);
  }

  // Sums of digit products for one vector of columns, split at bit 52 as the multiplier gives them.
  struct Halves {
    Vector low;
    Vector high;

    TOTIENT_ALWAYS_INLINE void add_product(Vector a, Vector b) {
      Vector::multiply_add(low, high, a, b);
    }
    TOTIENT_ALWAYS_INLINE Halves operator+(const Halves& other) const {
      return {low + other.low, high + other.high};
    }
  };

  // Adds rows `from` to `to - 1` of a*b, in the vector of columns that starts at `column`. Several
  // sums run at once to hide the multiplier's latency; unrolled code also overlaps whole vectors,
  // and so needs fewer.
  TOTIENT_ALWAYS_INLINE static Halves sum_rows(const Word* a_windows, const Word* b, Index column,
                                               Index from, Index to, Halves first = {}) {
    const auto add_row = [&](Halves& sum, Index row) TOTIENT_ALWAYS_INLINE {
      sum.add_product(window(a_windows, column - row), Table::digit(b, row));
    };
    Halves second;
    Halves third;
    Halves fourth;
    Index row = from;
    repeat(0, (to - from) >> 2, [&](Index /*step*/) TOTIENT_ALWAYS_INLINE {
      add_row(first, row);
      add_row(second, row + 1);
      add_row(FixedDigits != 0 ? first : third, row + 2);
      add_row(FixedDigits != 0 ? second : fourth, row + 3);
      row += 4;
    });
    if (row + 2 <= to) {
      add_row(first, row);
      add_row(second, row + 1);
      row += 2;
    }
    if (row < to) add_row(FixedDigits != 0 ? first : third, row);
    return (first + second) + (third + fourth);
  }

  // The rows that cross the diagonal of a square, with only the lanes above it.
  template <int Row = 0>
  TOTIENT_ALWAYS_INLINE static void add_crossing_rows(Halves& sum, const Word* windows,
                                                      const Word* a, Index middle) {
    const Vector above = Table::digit(a, middle + Row).only(digit_lanes(2 * Row + 1, per_vector));
    sum.add_product(window(windows, middle - Row), above);
    if constexpr (Row + 1 < per_vector / 2) add_crossing_rows<Row + 1>(sum, windows, a, middle);
  }

  // The same columns of a*a: twice the products above the diagonal, and those on it.
  TOTIENT_ALWAYS_INLINE static Halves sum_square(const Word* windows, const Word* a, Index column,
                                                 Index from) {
    const Index middle = column >> 1;
    Halves sum;
    add_crossing_rows(sum, windows, a, middle);
    sum = sum_rows(windows, a, column, from, middle, sum);
    sum = sum + sum;
    const Vector diagonal = window(windows, middle).template spread<Ways>();
    sum.add_product(diagonal, diagonal);
    return sum;
  }

  // Takes the vectors of one number from the lowest up, and remembers what each hands to the next.
  class Columns {
   public:
    // A high half belongs to the next column, where 2^52 is two units.
    TOTIENT_ALWAYS_INLINE Vector join(const Halves& sum) {
      return sum.low + Table::move_up(sum.high + sum.high, high_);
    }

    // One carry step, which leaves every digit below 2^51 + 2^13.
    TOTIENT_ALWAYS_INLINE Vector carry(Vector columns) {
      const Vector carries = columns.template shifted_right<digit_bits>();
      return (columns & Vector::filled(digit_mask)) + Table::move_up(carries, carries_);
    }

   private:
    Vector high_;
    Vector carries_;
  };

  // t = a*b as column sums, and its low half as digits too.
  template <bool Square>
  TOTIENT_ALWAYS_INLINE static void full_product(const Places& at, const Word* a, const Word* b,
                                                 Word* scratch) {
    Word* const windows = scratch + at.windows_at;
    Word* const product = scratch + at.product_at;
    make_windows(windows, a, at.digits);

    Columns columns;
    const auto next = [&](Index v, Index from, Index to) TOTIENT_ALWAYS_INLINE {
      const Index column = v * per_vector;
      const Vector sums = columns.join(Square ? sum_square(windows, a, column, from)
                                              : sum_rows(windows, b, column, from, to));
      sums.store(product + v * lanes);
      return sums;
    };
    repeat(0, at.vectors, [&](Index v) TOTIENT_ALWAYS_INLINE {
      const Index rows = v + 1 < at.vectors ? (v + 1) * per_vector : at.digits;
      columns.carry(next(v, 0, rows)).store(scratch + at.low_half_at + v * lanes);
    });
    // The high half is read in whole vectors, which reach past the last column.
    Vector().store(product + (2 * at.vectors - 1) * lanes);
    Vector().store(product + 2 * at.vectors * lanes);
    repeat(at.vectors, (2 * at.digits + per_vector - 1) / per_vector,
           [&](Index v)
               TOTIENT_ALWAYS_INLINE { next(v, v * per_vector - at.digits + 1, at.digits); });
    publish_stores();
  }

  // q = low half of t * (-1/n). The vectors end on the top digit, so that the one with unused
  // lanes is the lowest, which has the fewest rows.
  TOTIENT_ALWAYS_INLINE static void low_half(const Places& at, const Constants& n, Word* scratch) {
    Columns columns;
    repeat(0, at.vectors, [&](Index v) TOTIENT_ALWAYS_INLINE {
      const Index column = at.digits - (at.vectors - v) * per_vector;
      const Halves sum =
          sum_rows(n.negated_inverse, scratch + at.low_half_at, column, 0, column + per_vector);
      columns.carry(columns.join(sum)).store(scratch + v * lanes);
    });
    publish_stores();
  }

  // r = high half of (t + q*n). It starts two columns early: the first supplies high halves to the
  // second, the guard. The true low half is zero, so rounding the guard up gives the exact carry.
  TOTIENT_ALWAYS_INLINE static void high_half(Word* out, const Places& at, const Constants& n,
                                              const Word* scratch) {
    Columns columns;
    const auto sums = [&](Index column, Index from) TOTIENT_ALWAYS_INLINE {
      return columns.join(sum_rows(n.modulus, scratch + at.quotient_at, column, from, at.digits)) +
             Vector::load_unaligned(scratch + at.product_at + column * Ways);
    };
    const Vector round_up = Vector::filled(digit_mask).only(digit_lanes(1, 2));
    Vector below = columns.carry(sums(at.digits - 2, 0) + round_up);
    repeat(0, at.vectors, [&](Index v) TOTIENT_ALWAYS_INLINE {
      const Index column = at.digits - 2 + (v + 1) * per_vector;
      const Vector here = columns.carry(sums(column, column - at.digits + 1));
      Table::template slide<2>(here, below).store(out + v * lanes);
      below = here;
    });
  }

  template <bool Square>
  TOTIENT_ALWAYS_INLINE static void montgomery(Word* out, const Word* a, const Word* b, Constants n,
                                               Word* scratch) {
    with_places(n.digits, [&](const Places& at) TOTIENT_ALWAYS_INLINE {
      full_product<Square>(at, a, b, scratch);
      low_half(at, n, scratch);
      high_half(out, at, n, scratch);
    });
  }

  static void multiply(Word* out, const Word* a, const Word* b, const Constants& n, Word* scratch) {
    montgomery<false>(out, a, b, n, scratch);
  }

  static void square(Word* out, const Word* a, const Constants& n, Word* scratch) {
    montgomery<true>(out, a, a, n, scratch);
  }
};

}  // namespace totient::big::simd::ifma

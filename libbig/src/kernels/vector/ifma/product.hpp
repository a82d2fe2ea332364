// Montgomery multiplication from half products, on vectors of eight 64-bit lanes:
//
//     t = a*b        q = low half of t * (-1/n)        r = high half of (t + q*n)
//
// Each step is a block of independent multiply-adds, where the usual method waits for one quotient
// digit after another. With k digits in base B = 2^50, and R = B^k:
//
// - A column is below 2^64, as places.hpp checks.
// - A digit is below 2^50 + 2^14 after one step that moves the top 14 bits of every column up. So
//   it fits the multiplier even when doubled.
// - The guard gives the exact carry, since the columns below it total less than 2^65 * B^(k-2),
//   which is R/2^35. With a number in each lane, it lacks only a carry below 2^12.
// - A result is below 2n, so no product needs a final subtraction. R is at least 8n, so with a and
//   b below 2n, t/R is below n/2. And q is below (1 + 2^-35) * R.
//
// `Vector` is AVX-512 in the library (x86/avx512.cpp, which documents its operations) and plain
// C++ in the tests.
#pragma once

#include "kernels/vector/ifma/halves.hpp"
#include "kernels/vector/select.hpp"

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
  static constexpr bool is_unrolled = FixedDigits != 0;
  static constexpr unsigned guard_lanes = ((1U << Ways) - 1) << Ways;
  using ByConstant = Halves<Vector, Ways, false, is_unrolled>;

  TOTIENT_ALWAYS_INLINE static constexpr Index vectors_for(Index columns) {
    return (columns + per_vector - 1) / per_vector;
  }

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

  // Makes the next step read its digits from memory, where a broadcast is free. In unrolled code
  // the compiler would otherwise shuffle them out of registers, or spill them a second time.
  TOTIENT_ALWAYS_INLINE static void publish_stores() { asm volatile("" ::: "memory"); }

  template <bool Doubled>
  TOTIENT_ALWAYS_INLINE static void store_windows(Word* windows, const Word* element,
                                                  Index vectors) {
    Vector below;
    repeat<is_unrolled>(0, vectors, [&](Index v) TOTIENT_ALWAYS_INLINE {
      Vector here = Vector::load(element + v * lanes);
      if constexpr (Doubled) here = here + here;
      Table::store(windows, v, here, below);
      below = here;
    });
    Table::store(windows, vectors, Vector(), below);
  }

  static void make_windows(Word* windows, const Word* element, Index digits) {
    store_windows<false>(windows, element,
                         Places(Ways, is_unrolled ? FixedDigits : digits).vectors);
  }

  // Takes the vectors of one number from the lowest up, and remembers what each hands to the next.
  class Columns {
   public:
    // A high half belongs to the next column, where 2^52 is four units.
    TOTIENT_ALWAYS_INLINE Vector join(const Sum<Vector>& sum) {
      return sum.low + Table::move_up(sum.high.template shifted_left<spare_bits>(), high_);
    }

    // One carry step, which leaves every digit below 2^50 + 2^14.
    TOTIENT_ALWAYS_INLINE Vector carry(Vector columns) {
      const Vector carries = columns.template shifted_right<digit_bits>();
      return (columns & Vector::filled(digit_mask)) + Table::move_up(carries, carries_);
    }

   private:
    Vector high_;
    Vector carries_;
  };

  // t = a*b. Its low half is left as digits, and the columns that `high_half` reads as sums.
  template <bool Square>
  TOTIENT_ALWAYS_INLINE static void full_product(const Places& at, const Word* a, const Word* b,
                                                 Word* scratch) {
    Word* const product = scratch + at.product_at;
    store_windows<Square>(scratch + at.windows_at, a, at.vectors);
    publish_stores();

    const Halves<Vector, Ways, Square, is_unrolled> halves(scratch + at.windows_at, b, at.digits);
    Columns columns;
    halves.low(0, at.vectors, [&](Index v, const Sum<Vector>& sum) TOTIENT_ALWAYS_INLINE {
      const Vector sums = columns.join(sum);
      if ((v + 1) * per_vector > at.digits - 2) sums.store(product + v * lanes);
      columns.carry(sums).store(scratch + at.low_half_at + v * lanes);
    });
    halves.high(at.vectors * per_vector, vectors_for(2 * at.digits) - at.vectors,
                [&](Index v, const Sum<Vector>& sum) TOTIENT_ALWAYS_INLINE {
                  columns.join(sum).store(product + (at.vectors + v) * lanes);
                });
  }

  // q = low half of t * (-1/n). The vectors end on the top digit, so that the one with unused
  // lanes is the lowest, which has the fewest rows.
  TOTIENT_ALWAYS_INLINE static void low_half(const Places& at, const Constants& n, Word* scratch) {
    Columns columns;
    ByConstant(n.negated_inverse, scratch + at.low_half_at, at.digits)
        .low(at.digits - at.vectors * per_vector, at.vectors,
             [&](Index v, const Sum<Vector>& sum) TOTIENT_ALWAYS_INLINE {
               columns.carry(columns.join(sum)).store(scratch + v * lanes);
             });
    publish_stores();
  }

  // r = high half of (t + q*n). It starts two columns early: the first supplies high halves to the
  // second, the guard. The true low half is zero, so rounding the guard up gives the exact carry.
  TOTIENT_ALWAYS_INLINE static void high_half(Word* out, const Places& at, const Constants& n,
                                              const Word* scratch) {
    const Word* const product = scratch + at.product_at + (at.digits - 2) * Ways;
    const Index vectors = vectors_for(at.digits + 2);
    Columns columns;
    Vector below;
    ByConstant(n.modulus, scratch + at.quotient_at, at.digits)
        .high(at.digits - 2, vectors, [&](Index v, const Sum<Vector>& sum) TOTIENT_ALWAYS_INLINE {
          Vector sums = columns.join(sum) + Vector::load_unaligned(product + v * lanes);
          if (v == 0) sums = sums + Vector::filled(digit_mask).only(guard_lanes);
          const Vector here = columns.carry(sums);
          if (v > 0) Table::template slide<2>(here, below).store(out + (v - 1) * lanes);
          below = here;
        });
    if (vectors == at.vectors)
      Table::template slide<2>(Vector(), below).store(out + (vectors - 1) * lanes);
  }

  [[gnu::noinline]] static void reduce(Word* out, const Constants& constants, Word* scratch) {
    const Constants n = constants;  // a store might change the original, for all the compiler knows
    with_places(n.digits, [&](const Places& at) TOTIENT_ALWAYS_INLINE {
      low_half(at, n, scratch);
      high_half(out, at, n, scratch);
    });
  }

  static void multiply(Word* out, const Word* a, const Word* b, const Constants& n, Word* scratch) {
    with_places(n.digits, [&](const Places& at)
                              TOTIENT_ALWAYS_INLINE { full_product<false>(at, a, b, scratch); });
    reduce(out, n, scratch);
  }

  static void square(Word* out, const Word* a, const Constants& n, Word* scratch) {
    with_places(n.digits, [&](const Places& at)
                              TOTIENT_ALWAYS_INLINE { full_product<true>(at, a, a, scratch); });
    reduce(out, n, scratch);
  }
};

}  // namespace totient::big::simd::ifma

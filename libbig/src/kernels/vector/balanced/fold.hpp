// Montgomery reduction by a table, for digits in doubles. Let x be the low k digits of t = a*b, and
// let row i of the table be T[i] = B^i/R mod n. Then
//
//     r = high half of t + sum of x[i]*T[i] - m*n
//
// where m, the sum of x[i]*T[i]/n rounded to an integer, is about as long as one digit. The sum has
// as many digit products as two half products do, but they form one rectangle. There Winograd's
// identity trades half of them for additions:
//
//     x0*c0 + x1*c1 = (x0 + c1) * (x1 + c0) - x0*x1 - c0*c1
//
// The last term is known in advance, and the one before serves every column.
//
// Exactly, let Q[i] be B^i times the low k - i digits of -1/n. Then T[i] = (B^i + Q[i]*n)/R, which
// is a whole number, and m is the sum of x[i]*Q[i]/R, rounded. With q = sum of x[i]*Q[i] - m*R, the
// usual identity t + q*n = r*R holds, but q is formed only for a witness. In the terms of
// bounds.hpp, whose `folds_exactly` checks them:
//
// - q is below 5R/8, as before. Two digits of -1/n give each Q[i]/R, which is at most 1/2. Rounding
//   it to a double moves the sum for m by at most about 1/(8C), and there are fewer than C of them.
// - The high sum keeps its spacing. It starts without both of Winograd's corrections, so that after
//   any step it holds k true digit products. m*n goes into a sum of its own.
// - A column is at most 2^53. It takes k + 2 remainders, about 3k*B/8 from the column below, and
//   what t brings. For 44 digits of 47 bits, the tightest case, that is just over 62*B, of the 64*B
//   allowed.
#pragma once

#include "kernels/vector/balanced/product.hpp"

namespace totient::big::simd::balanced {

// NOLINTBEGIN(modernize-avoid-c-arrays): std is out of bounds here

/// For one modulus or a pair, of the size that those of `Bits` bits have.
template <class Digits, int Ways, Index Bits>
class Fold {
  using Steps = Product<Digits, Ways, Bits>;
  using Vector = typename Digits::Vector;
  using Sum = typename Digits::Sum;
  using Carries = typename Digits::template Carries<Ways>;
  using Table = Windows<Vector, Ways>;

  static constexpr Index lanes = Table::lanes;
  static constexpr Index per_vector = Table::per_vector;
  static constexpr Size size = Steps::size_of(Bits);
  static constexpr Index vectors = size.digits / per_vector;
  static constexpr typename Steps::Places at{size.digits};

  // Row i is paired with row i + `pairs`.
  static constexpr Index pairs = size.digits / 2;
  static_assert(size.digits % 2 == 0 && FloatingBounds::folds_exactly(size, false) &&
                FloatingBounds::folds_exactly(size, true));

  // The table, in words. After its rows come each B*T[i]/n, and the sums that every column starts
  // from, which have lost their c0*c1.
  static constexpr Index row_words = vectors * lanes;
  static constexpr Index fractions_at = size.digits * row_words;
  static constexpr Index start_high_at = fractions_at + row_words;
  static constexpr Index start_low_at = start_high_at + row_words;

 public:
  /// Gives the method of half products this one as well, if it has this size.
  static constexpr Method offered_to(Method method) {
    if (method.geometry.digits != size.digits || method.geometry.digit_bits != size.bits)
      return method;
    method.folding = {.table_words = start_low_at + row_words,
                      .low_half_at = at.product,
                      .make_table = make_table,
                      .multiply = multiply,
                      .square = square,
                      .find_quotient = find_quotient};
    return method;
  }

 private:
  TOTIENT_ALWAYS_INLINE static Vector vector_of(const Word* number, Index v) {
    return Vector::load(number + v * lanes);
  }

  TOTIENT_ALWAYS_INLINE static Vector modulus_vector(const Constants& n, Index v) {
    return Vector::load(n.modulus + Table::at(v * per_vector));
  }

  // Each way's total, in all of its lanes.
  TOTIENT_ALWAYS_INLINE static Vector total(Vector x) {
    if constexpr (per_vector > 2) x = Vector::real_sum(x, Table::template slide<2>(x, x));
    return Vector::real_sum(x, Table::template slide<1>(x, x));
  }

  // From the top down, each row is one step of Montgomery's reduction on the row above, which for
  // the top one is 1. The digit that such a step takes is the next one of -1/n.
  static void make_rows(Word* table, const Constants& n) {
    const Digits digits(size.bits);
    alignas(sizeof(Vector)) Word one[static_cast<std::size_t>(row_words)]{};
    for (Index way = 0; way < Ways; ++way) one[way] = Digits::one;
    Vector earlier;
    const Word* above = one;
    for (Index i = size.digits; i-- > 0; above = table + i * row_words) {
      const Vector digit = Table::digit(n.negated_inverse + Table::at(size.digits - 1 - i), 0);
      Word* const row = table + i * row_words;
      Carries carries(digits);
      Vector below;
      for (Index v = 0; v < vectors; ++v) {
        Sum sum = digits.sum(vector_of(above, v));
        sum.add_product(modulus_vector(n, v), digit);
        const Vector here = carries.digits(sum);
        if (v > 0) Table::template slide<1>(here, below).store(row + (v - 1) * lanes);
        below = here;
      }
      Table::template slide<1>(carries.pending(), below).store(row + row_words - lanes);

      // `split_into_digits` gives a digit of B/2 only above one that is not positive, and likewise
      // for -B/2. So this sum is at most B/2 too, which bounds what its rounding loses.
      alignas(sizeof(Vector)) Word fraction[static_cast<std::size_t>(lanes)];
      Vector::real_sum(digit, digits.over_base(earlier)).store(fraction);
      for (Index way = 0; way < Ways; ++way) table[fractions_at + i * Ways + way] = fraction[way];
      earlier = digit;
    }
  }

  static void make_table(Word* table, const Constants& n) {
    make_rows(table, n);
    const Digits digits(size.bits);
    for (Index v = 0; v < vectors; ++v) {
      Sum known = digits.sum();
      for (Index i = 0; i < pairs; ++i) {
        known.add_product(vector_of(table + i * row_words, v),
                          vector_of(table + (i + pairs) * row_words, v));
      }
      const Sum start = digits.sum().less(digits.settled(digits.unbiased(known)));
      start.high.store(table + start_high_at + v * lanes);
      start.low.store(table + start_low_at + v * lanes);
    }
  }

  // The sum over `Count` vectors of the products that `add` gives, with no bias, in all of each
  // way's lanes. Two sums take turns, to hide the latency.
  template <Index Count, class Add>
  TOTIENT_ALWAYS_INLINE static Sum dot_product(const Digits& digits, Add add) {
    Sum sums[2]{digits.sum(), digits.sum()};
    each_constant<0, Count>([&](auto v) TOTIENT_ALWAYS_INLINE { add(sums[v % 2], v); });
    const Sum even = digits.unbiased(sums[0]);
    const Sum odd = digits.unbiased(sums[1]);
    return {total(Vector::real_sum(even.high, odd.high)),
            total(Vector::real_sum(even.low, odd.low))};
  }

  TOTIENT_ALWAYS_INLINE static Vector multiple_for(const Digits& digits, const Word* x,
                                                   const Word* table) {
    const Sum sum = dot_product<vectors>(digits, [&](Sum& into, Index v) TOTIENT_ALWAYS_INLINE {
      into.add_product(table + fractions_at + v * lanes, vector_of(x, v));
    });
    return digits.over_base(digits.settled(sum).high);
  }

  // The sum of x0*x1 over the pairs. Where they end in the middle of a vector, the upper half of
  // that is cleared.
  TOTIENT_ALWAYS_INLINE static Sum cross_terms(const Digits& digits, const Word* x) {
    constexpr Index words = pairs * Ways;
    static_assert(words % (lanes / 2) == 0);
    const auto add = [&](Sum& into, auto v) TOTIENT_ALWAYS_INLINE {
      constexpr Index first = decltype(v)() * lanes;
      if constexpr (first + lanes <= words) {
        into.add_product(x + first, Vector::template broadcast<lanes>(x + words + first));
      } else {
        const Vector half = Vector::template broadcast<lanes / 2>(x + words + first);
        into.add_product(x + first, Vector::template slide<lanes / 2>(Vector(), half));
      }
    };
    return dot_product<(words + lanes - 1) / lanes>(digits, add);
  }

  // A block has up to four vectors of columns, and the blocks share those out evenly.
  static constexpr Index blocks = (vectors + 3) / 4;

  [[gnu::noinline]] static void reduce(Word* out, const Constants& constants, Word* scratch) {
    const Constants n = constants;  // a store might change the original, for all the compiler knows
    const Digits digits(size.bits);
    const Word* const x = scratch + at.product;
    Word* const multiple = scratch + at.quotient;
    const Sum cross = cross_terms(digits, x);
    multiple_for(digits, x, n.table).store(multiple);

    Carries carries(digits);
    each_constant<0, blocks>([&](auto block) TOTIENT_ALWAYS_INLINE {
      constexpr Index first = decltype(block)() * vectors / blocks;
      constexpr Index count = (decltype(block)() + 1) * vectors / blocks - first;
      Sum sums[static_cast<std::size_t>(count)];
      each_constant<0, count>([&](auto v) TOTIENT_ALWAYS_INLINE {
        const Vector low = Vector::real_sum(vector_of(n.table + start_low_at, first + v),
                                            vector_of(x, vectors + first + v));
        sums[v] = Sum{vector_of(n.table + start_high_at, first + v), low}.less(cross);
      });
      const Vector one = Vector::filled(Digits::one);
#pragma GCC unroll 1
      for (Index i = 0; i < pairs; ++i) {
        const Vector x0 = Table::digit(x, i);
        const Vector x1 = Table::digit(x, i + pairs);
        each_constant<0, count>([&](auto v) TOTIENT_ALWAYS_INLINE {
          const Word* const c0 = n.table + i * row_words + (first + v) * lanes;
          Vector::add_split_product_of_sums(sums[v].high, sums[v].low, x0, c0 + pairs * row_words,
                                            x1, c0, one);
        });
      }
      each_constant<0, count>([&](auto v) TOTIENT_ALWAYS_INLINE {
        Sum taken = digits.sum();
        taken.add_product(multiple, modulus_vector(n, first + v));
        carries.digits_of_unbiased(sums[v].less(taken)).store(out + (first + v) * lanes);
      });
    });
  }

  static void multiply(Word* out, const Word* a, const Word* b, const Constants& n, Word* scratch) {
    Steps::template full_product<false>(a, b, n, scratch);
    reduce(out, n, scratch);
  }

  static void square(Word* out, const Word* a, const Constants& n, Word* scratch) {
    Steps::template full_product<true>(a, a, n, scratch);
    reduce(out, n, scratch);
  }

  // q is the low half product that it always is, but with m taken from the carry out of its top.
  static void find_quotient(const Constants& n, Word* scratch) {
    Word* const q = scratch + at.quotient;
    const Vector multiple = Vector::load(q);
    Vector carry;
    Steps::template low_half<false>(q, n.negated_inverse + Table::at(0), scratch + at.product, n,
                                    carry);
    const Vector excess =
        Table::template slide<1>(Vector::real_difference(carry, multiple), Vector());
    Word* const top = q + row_words - lanes;
    Vector::real_sum(Vector::load(top), Digits(size.bits).times_base(excess)).store(top);
  }
};

// NOLINTEND(modernize-avoid-c-arrays)

}  // namespace totient::big::simd::balanced

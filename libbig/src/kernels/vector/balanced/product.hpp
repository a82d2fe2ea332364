// Montgomery multiplication on balanced digits, as four half products:
//
//     t = a*b, low half and high      q = low half of t * (-1/n)      r = high half of (t + q*n)
//
// Numbers have signs, and a result lies between -n and n. bounds.hpp derives the bounds.
#pragma once

#include "kernels/vector/balanced/bounds.hpp"
#include "kernels/vector/balanced/halves.hpp"
#include "kernels/vector/select.hpp"

namespace totient::big::simd::balanced {

/// With `FixedBits`, the code serves only the size that such moduli have, and is a little faster.
template <class Digits, int Ways, Index FixedBits = 0>
class Product {
  using Vector = typename Digits::Vector;
  using Sum = typename Digits::Sum;
  using Carries = typename Digits::template Carries<Ways>;
  using Bounds = typename Digits::Bounds;
  using Table = Windows<Vector, Ways>;
  template <bool IsSquare>
  using Half = Halves<Digits, Ways, IsSquare>;

  static constexpr Index lanes = Table::lanes;
  static constexpr Index per_vector = Table::per_vector;

 public:
  static constexpr Size size_of(Index bits) { return size_for<Bounds>(bits, per_vector); }

  static constexpr Method method(Size size) {
    const Places at(size.digits);
    return {{.form = Digits::form,
             .ways = Ways,
             .digits = size.digits,
             .digit_bits = size.bits,
             .digit_room = size.bits + 1,
             .element_words = size.digits * Ways,
             .window_words = Table::at(size.digits),
             .scratch_words = at.end,
             .quotient_at = at.quotient,
             .has_costly_table = false},
            {make_windows<false>, multiply, square, select<Vector, Ways>}};
  }

 private:
  template <class, int, Index>
  friend class Fold;

  // The high half of t + q*n starts this early, to find the carry out of the low half.
  static constexpr Index guard_vectors = (2 + per_vector - 1) / per_vector;

  // The scratch space, in words. The zeros below q and above the windows are never written.
  struct Places {
    TOTIENT_ALWAYS_INLINE explicit constexpr Places(Index digits)
        : product(quotient + digits * Ways),
          windows(product + 2 * digits * Ways + Half<false>::block * lanes),
          end(windows + Table::at(digits + 1)) {}

    Index quotient = guard_vectors * lanes;
    Index product;
    Index windows;
    Index end;
  };

  TOTIENT_ALWAYS_INLINE static Size size_in(const Constants& n) {
    constexpr Size fixed = size_of(FixedBits);
    return FixedBits != 0 ? fixed : Size{n.digits, n.digit_bits};
  }

  template <bool Doubles>
  TOTIENT_ALWAYS_INLINE static void make_windows(Word* table, const Word* element, Index digits) {
    Table::make(table, digits, [&](Index v) TOTIENT_ALWAYS_INLINE {
      const Vector loaded = Vector::load(element + v * lanes);
      return Doubles ? Digits::plus(loaded, loaded) : loaded;
    });
  }

  // Where a square's steps are two vectors wide, its low half may take one more.
  template <bool IsSquare>
  TOTIENT_ALWAYS_INLINE static Index middle_of(Size size) {
    constexpr Index step = Half<IsSquare>::step;
    return (size.digits / per_vector + step - 1) / step * step;
  }

  // Leaves the digits of the low half in `out`, and the carry out of it in `carry`. A product calls
  // this twice, and one copy of its code runs faster than two.
  template <bool IsSquare>
  [[gnu::noinline]] static void low_half(Word* out, const Word* a, const Word* b,
                                         const Constants& n, Vector& carry) {
    const Size size = size_in(n);
    const Digits digits(size.bits);
    Carries carries(digits);
    const Sum zero = digits.sum();
    Half<IsSquare>::low(
        a, b, middle_of<IsSquare>(size),
        [&](Index /*v*/, Sum& sum) TOTIENT_ALWAYS_INLINE { sum = zero; },
        [&](Index v, const Sum& sum)
            TOTIENT_ALWAYS_INLINE { carries.digits(sum).store(out + v * lanes); });
    carry = carries.pending();
  }

  // The high half of t is only ever added to, so it stays as columns if the sums have room for
  // that.
  template <bool IsSquare>
  TOTIENT_ALWAYS_INLINE static void high_half(Word* t, const Word* a, const Word* b, Size size,
                                              Vector carry) {
    const Digits digits(size.bits);
    const Index middle = middle_of<IsSquare>(size);
    const bool takes_columns = Bounds::takes_columns(size, IsSquare);
    Carries carries(digits);
    Half<IsSquare>::high(
        a, b, size.digits, middle,
        [&](Index /*v*/, Sum& sum) TOTIENT_ALWAYS_INLINE { sum = digits.sum(); },
        [&](Index v, const Sum& sum) TOTIENT_ALWAYS_INLINE {
          (takes_columns ? carries.columns(sum) : carries.digits(sum)).store(t + v * lanes);
        });
    Digits::plus(Vector::load(t + middle * lanes), carry).store(t + middle * lanes);
  }

  // The low half of t + q*n is a multiple of R, and the columns below the guard are worth too
  // little to hide which. So the guard's balanced digits leave the exact carry.
  [[gnu::noinline]] static void finish(Word* out, const Word* t, const Word* q,
                                       const Constants& n) {
    const Size size = size_in(n);
    const Digits digits(size.bits);
    const Index middle = middle_of<false>(size);
    Carries carries(digits);
    Half<false>::high(
        n.modulus + Table::at(0), q, size.digits, middle - guard_vectors,
        [&](Index v, Sum& sum)
            TOTIENT_ALWAYS_INLINE { sum = digits.sum(Vector::load(t + v * lanes)); },
        [&](Index v, const Sum& sum) TOTIENT_ALWAYS_INLINE {
          const Vector result = carries.digits(sum);
          if (v >= middle) result.store(out + (v - middle) * lanes);
        });
  }

  // t = a*b, in the scratch space.
  template <bool IsSquare>
  TOTIENT_ALWAYS_INLINE static void full_product(const Word* a, const Word* b, const Constants& n,
                                                 Word* scratch) {
    const Size size = size_in(n);
    const Places at(size.digits);
    if constexpr (IsSquare || per_vector > 1) {  // otherwise a's digits are its windows
      make_windows<IsSquare>(scratch + at.windows, a, size.digits);
      a = scratch + at.windows + Table::at(0);
    }
    Vector carry;
    low_half<IsSquare>(scratch + at.product, a, b, n, carry);
    high_half<IsSquare>(scratch + at.product, a, b, size, carry);
  }

  template <bool IsSquare>
  TOTIENT_ALWAYS_INLINE static void montgomery(Word* out, const Word* a, const Word* b,
                                               const Constants& n, Word* scratch) {
    full_product<IsSquare>(a, b, n, scratch);
    const Places at(size_in(n).digits);
    const Word* const t = scratch + at.product;
    Word* const q = scratch + at.quotient;
    Vector dropped;
    low_half<false>(q, n.negated_inverse + Table::at(0), t, n, dropped);
    finish(out, t, q, n);
  }

  static void multiply(Word* out, const Word* a, const Word* b, const Constants& n, Word* scratch) {
    montgomery<false>(out, a, b, n, scratch);
  }

  static void square(Word* out, const Word* a, const Constants& n, Word* scratch) {
    montgomery<true>(out, a, a, n, scratch);
  }
};

}  // namespace totient::big::simd::balanced

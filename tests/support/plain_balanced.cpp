#include "support/plain_balanced.hpp"

#include <bit>
#include <cmath>

#include "kernels/vector/balanced/floating_digits.hpp"
#include "kernels/vector/balanced/integer_digits.hpp"
#include "kernels/vector/balanced/method.hpp"

namespace totient::test {
namespace {

using big::simd::Index;
using big::simd::Word;

double real(Word word) { return std::bit_cast<double>(word); }

Word fused_word(Word a, Word b, Word c) {
  return std::bit_cast<Word>(std::fma(real(a), real(b), real(c)));
}

Word signed_product(Word a, Word b) {
  return static_cast<Word>(std::int64_t{static_cast<std::int32_t>(a)} *
                           static_cast<std::int32_t>(b));
}

// The operations of Avx2 in x86/avx2.cpp.
struct TwoLanes {
  static constexpr Index lanes = 2;

  Word low = 0;
  Word high = 0;

  static TwoLanes filled(Word word) { return {word, word}; }
  static TwoLanes load(const Word* words) { return {words[0], words[1]}; }
  void store(Word* words) const {
    words[0] = low;
    words[1] = high;
  }

  template <int Count>
  static TwoLanes broadcast(const Word* words) {
    return {words[0], words[Count - 1]};
  }

  TwoLanes operator+(TwoLanes other) const { return {low + other.low, high + other.high}; }
  TwoLanes operator-(TwoLanes other) const { return {low - other.low, high - other.high}; }
  TwoLanes operator&(TwoLanes other) const { return {low & other.low, high & other.high}; }
  TwoLanes operator|(TwoLanes other) const { return {low | other.low, high | other.high}; }
  TwoLanes operator>>(TwoLanes counts) const {
    return {counts.low < 64 ? low >> counts.low : 0, counts.high < 64 ? high >> counts.high : 0};
  }

  template <int Count>
  static TwoLanes slide(TwoLanes above, TwoLanes below) {
    return Count == 0 ? below : TwoLanes{below.high, above.low};
  }

  static TwoLanes equal(TwoLanes a, TwoLanes b) {
    return {a.low == b.low ? ~Word{0} : 0, a.high == b.high ? ~Word{0} : 0};
  }

  static void add_product(TwoLanes& sum, const Word* a, TwoLanes b) {
    add_product(sum, load(a), b);
  }
  static void add_product(TwoLanes& sum, TwoLanes a, TwoLanes b) {
    sum = sum + TwoLanes{signed_product(a.low, b.low), signed_product(a.high, b.high)};
  }

  static TwoLanes fused(TwoLanes a, TwoLanes b, TwoLanes c) {
    return {fused_word(a.low, b.low, c.low), fused_word(a.high, b.high, c.high)};
  }
  static TwoLanes real_sum(TwoLanes a, TwoLanes b) {
    return fused(b, filled(std::bit_cast<Word>(1.0)), a);
  }
  static TwoLanes real_difference(TwoLanes a, TwoLanes b) {
    return fused(b, filled(std::bit_cast<Word>(-1.0)), a);
  }
  static TwoLanes real_product(TwoLanes a, TwoLanes b) { return fused(a, b, {}); }

  static void add_split_product(TwoLanes& rounded, TwoLanes& rest, const Word* a, TwoLanes b) {
    add_split_product(rounded, rest, load(a), b);
  }
  static void add_split_product(TwoLanes& rounded, TwoLanes& rest, TwoLanes a, TwoLanes b) {
    const TwoLanes before = rounded;
    rounded = fused(a, b, before);
    rest = real_sum(rest, fused(a, b, real_difference(before, rounded)));
  }
};

}  // namespace

big::simd::Method plain_fma_method(Index ways, Index bits) {
  return big::simd::balanced::find_method<big::simd::balanced::FloatingDigits<TwoLanes>>(ways,
                                                                                         bits);
}

big::simd::Method plain_avx2_method(Index ways, Index bits) {
  return big::simd::balanced::find_method<big::simd::balanced::IntegerDigits<TwoLanes>>(ways, bits);
}

}  // namespace totient::test

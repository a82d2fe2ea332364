// The vector type of the ifma kernel. This file is compiled for AVX-512, and method.hpp says what
// it may include.
#include <immintrin.h>

#include "kernels/vector/ifma/method.hpp"

namespace totient::big::simd {
namespace {

/// Eight lanes of 64 bits, zero by default.
struct Avx512 {
  static constexpr Index lanes = 8;

  // GCC would run an intrinsic here in a loop over an array of vectors, and then keep the array in
  // memory.
  __m512i value = {};

  static Avx512 filled(Word word) { return {_mm512_set1_epi64(static_cast<long long>(word))}; }
  static Avx512 load(const Word* words) { return {_mm512_load_si512(words)}; }
  static Avx512 load_unaligned(const Word* words) { return {_mm512_loadu_si512(words)}; }
  void store(Word* words) const { _mm512_store_si512(words, value); }

  /// The first `Count` words, over and over.
  template <int Count>
  static Avx512 broadcast(const Word* words) {
    if constexpr (Count == 1) return filled(*words);
    if constexpr (Count == lanes) return load_unaligned(words);
    const __m128i pair = _mm_loadu_si128(reinterpret_cast<const __m128i*>(words));
    return {_mm512_maskz_broadcast_i32x4(0xffff, pair)};
  }

  Avx512 operator+(Avx512 other) const { return {_mm512_add_epi64(value, other.value)}; }
  Avx512 operator&(Avx512 other) const { return {_mm512_and_si512(value, other.value)}; }
  Avx512 operator|(Avx512 other) const { return {_mm512_or_si512(value, other.value)}; }

  template <int Bits>
  [[nodiscard]] Avx512 shifted_right() const {
    return {_mm512_maskz_srli_epi64(all_lanes, value, Bits)};
  }

  template <int Bits>
  [[nodiscard]] Avx512 shifted_left() const {
    return {_mm512_maskz_slli_epi64(all_lanes, value, Bits)};
  }

  /// Each lane by its own public count. A count of 64 clears the lane.
  template <class CountOfLane>
  [[nodiscard]] Avx512 shifted_right(CountOfLane count) const {
    const auto of = [&](Index lane) { return static_cast<long long>(count(lane)); };
    const __m512i counts = _mm512_set_epi64(of(7), of(6), of(5), of(4), of(3), of(2), of(1), of(0));
    return {_mm512_maskz_srlv_epi64(all_lanes, value, counts)};
  }

  /// Lanes `Count` to `Count + 7` of the sixteen in `low` and then `high`.
  template <int Count>
  static Avx512 slide(Avx512 high, Avx512 low) {
    if constexpr (Count == 0) return low;
    return {_mm512_maskz_alignr_epi64(all_lanes, high.value, low.value, Count)};
  }

  /// Zeroes the lanes whose bit in the public mask is clear.
  [[nodiscard]] Avx512 only(unsigned mask) const {
    return {_mm512_maskz_mov_epi64(static_cast<__mmask8>(mask), value)};
  }

  /// All ones in the lanes that are equal. The barrier keeps the compiler from turning a use of
  /// this into a masked load, which might not touch the memory that it skips.
  static Avx512 equal(Avx512 a, Avx512 b) {
    // NOLINTNEXTLINE(misc-const-correctness): the barrier writes it
    __m512i hit = _mm512_maskz_set1_epi64(_mm512_cmpeq_epi64_mask(a.value, b.value), -1);
    asm("" : "+v"(hit));
    return {hit};
  }

  /// Adds the low and high 52 bits of a*b, from the low 52 bits of each. The barrier keeps `a`
  /// in a register: loading it once for each instruction would make loads the bottleneck.
  static void multiply_add(Avx512& low, Avx512& high, Avx512 a, Avx512 b) {
    asm("" : "+v"(a.value));
    low.value = _mm512_madd52lo_epu64(low.value, a.value, b.value);
    high.value = _mm512_madd52hi_epu64(high.value, a.value, b.value);
  }

  // With this mask an intrinsic compiles to its plain form, whose own wrapper in GCC 12 trips the
  // uninitialised-value warning.
  static constexpr __mmask8 all_lanes = 0xff;
};

}  // namespace

Method ifma_method(Index ways, Index bits) { return ifma::find_method<Avx512>(ways, bits); }

}  // namespace totient::big::simd

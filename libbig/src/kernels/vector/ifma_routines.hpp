// The boundary between the ifma kernel's vector code and the rest of the library.
//
// The vector code is compiled with AVX-512 enabled. If it shared an inline function or a template
// with other files, the linker might pick that copy for processors without AVX-512. So only plain
// data crosses this boundary, and the vector code includes nothing else of ours or of std.
#pragma once

#include <cstddef>
#include <cstdint>

#define TOTIENT_ALWAYS_INLINE __attribute__((always_inline))

// With a sanitizer's checks on every access, the unrolled code would take many minutes to compile.
#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define TOTIENT_UNROLL
#endif
#endif
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define TOTIENT_UNROLL
#endif
#ifndef TOTIENT_UNROLL
#define TOTIENT_UNROLL _Pragma("GCC unroll 32")
#endif

namespace totient::big::ifma {

using Word = std::uint64_t;
using Index = std::ptrdiff_t;

inline constexpr int lanes = 8;
inline constexpr int multiplier_bits = 52;

/// Where a number's digits lie across the lanes, a digit has a bit less than the multiplier takes,
/// and so may stay slightly too large. That is why one parallel carry step is enough, with no
/// ripple to wait for.
inline constexpr int digit_bits = multiplier_bits - 1;
inline constexpr Word digit_mask = (Word{1} << digit_bits) - 1;

/// With a number in each lane, digits are as wide as the multiplier, and come in whole tiles.
inline constexpr Index tile_digits = 5;

/// Where things are, in words, for numbers of `digits` digits in `ways` interleaved ways: digit d
/// of way w is word `d * ways + w`. Elements are padded with zeros to whole vectors.
struct Layout {
  TOTIENT_ALWAYS_INLINE constexpr Layout(Index way_count, Index digit_count)
      : ways(way_count),
        digits(digit_count),
        bits_per_digit(ways == lanes ? multiplier_bits : digit_bits),
        per_vector(lanes / ways),
        vectors((digits + per_vector - 1) / per_vector),
        element_words(vectors * lanes),
        window_words((vectors + 1) * per_vector * lanes),
        quotient_at(element_words - digits * ways),
        low_half_at(element_words),
        product_at(2 * element_words),
        windows_at(4 * element_words + lanes),
        scratch_words(windows_at + window_words) {}

  Index ways;
  Index digits;
  Index bits_per_digit;
  Index per_vector;  ///< digits of each way in one vector
  Index vectors;
  Index element_words;
  Index window_words;

  // The scratch space. A product leaves its quotient there, for the witness.
  Index quotient_at;
  Index low_half_at;
  Index product_at;
  Index windows_at;
  Index scratch_words;
};

/// The window tables of n and of -1/n mod R.
struct Constants {
  Index digits;
  const Word* modulus;
  const Word* negated_inverse;
};

struct Routines {
  void (*make_windows)(Word* windows, const Word* element, Index digits);
  void (*multiply)(Word* out, const Word* a, const Word* b, const Constants& n, Word* scratch);
  void (*square)(Word* out, const Word* a, const Constants& n, Word* scratch);
  void (*select)(Word* out, const Word* table, Index entries, const Word* indices, Index digits);
};

/// `ways` is 1, 2 or `lanes`.
using FindRoutines = Routines (*)(Index ways, Index digits);

Routines avx512_routines(Index ways, Index digits);

}  // namespace totient::big::ifma

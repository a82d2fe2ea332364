// The boundary between the transform's AVX2 code and the rest of the library. As with the vector
// kernels, only plain data crosses it: kernels/vector/method.hpp says why.
#pragma once

#include <cstddef>
#include <cstdint>

namespace totient::big::float_transform {

using Word = std::uint64_t;

/// Each lane of a vector works modulo one of these. 2^32 divides each less one.
inline constexpr std::size_t lanes = 4;
// NOLINTNEXTLINE(modernize-avoid-c-arrays): std::array may not cross
inline constexpr Word primes[lanes] = {0x1ffe1'00000001, 0x1ffe7'00000001, 0x1fffc'00000001,
                                       0x1fffe'00000001};

/// An operand is cut into *pieces* of this many bytes, the coefficients of a polynomial.
inline constexpr std::size_t piece_bytes = 11;

/// The primes determine a column of up to this many products of pieces.
inline constexpr std::size_t max_rows = 1'000'000;

// A polynomial has `lanes` words for each coefficient, and starts on a multiple of 32 bytes. Zero
// words make a zero coefficient. These calls need `VectorModes`.

void load_pieces(Word* polynomial, const unsigned char* bytes, std::size_t pieces);

/// Leaves 2^depth * a*b modulo x^L - 1 in `a`, where L = leaf * 2^depth and `leaf` is 5 to 8.
/// It destroys `b`, which may be `a`. `space` has room for 2^depth coefficients.
void convolve(Word* a, Word* b, std::size_t leaf, std::size_t depth, Word* space);

/// Turns groups of `lanes` coefficients that `convolve` left into their digits: digit i is below
/// prime i, and weighs as much as the product of the primes before that. A group then holds its
/// first digits, then its second ones, and so on.
void to_digits(Word* coefficients, std::size_t groups, std::size_t depth);

}  // namespace totient::big::float_transform

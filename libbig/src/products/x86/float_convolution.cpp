// Cyclic convolution with a prime in each lane, so that no step moves data between lanes. The
// method is that of products/transform.cpp, two depths at a time. Coefficients have 88 bits, and
// float_field.hpp defines the *size* of a value.
//
// - Four primes determine a column. Their product exceeds 10^6 * 2^176, and operands of over 10^6
//   coefficients use the other transform.
// - Multiplying size s < 8 by a root of unity, which has size 1/2, gives size 1/2 + s/16. The
//   quotient is below 2^51, and its estimate has two roundings of 2^-53.
// - Forward, sizes stay below 2.1. They start at 1.001, which a single level may double. The other
//   levels go in pairs, which reduce one of four inputs and multiply the rest: 0.5 + 0.64 + 0.68.
// - A column of the school method is exact, and has size 0.8. Its 8 products are below 2^96.1.
//   Adding a bias of 1.5 * 2^101 rounds each at 2^49, and the leftovers total at most 2^51.
// - Backward, sizes stay below 1.4. Of four outputs, one is reduced, two are products from size
//   5.6, and one is the sum of two products from size 2.8.
//
// The only file compiled for AVX2 and FMA. float_convolution.hpp says what it may include.
#include "products/x86/float_convolution.hpp"

#include "products/x86/float_field.hpp"

// NOLINTBEGIN(modernize-avoid-c-arrays): std::array may not be shared with this file
namespace totient::big::float_transform {
namespace {

using Factor = Field::Factor;

constexpr std::size_t max_depth = 32;

// The constants, worked out while compiling.

constexpr Word product(Word a, Word b, Word prime) {
  __extension__ using Wide = unsigned __int128;
  return static_cast<Word>(Wide{a} * b % prime);
}

constexpr Word power(Word base, Word exponent, Word prime) {
  if (exponent == 0) return 1;
  const Word even = power(product(base, base, prime), exponent / 2, prime);
  return exponent % 2 == 1 ? product(even, base, prime) : even;
}

constexpr Word inverse(Word a, Word prime) { return power(a, prime - 2, prime); }

constexpr double centred(Word a, Word prime) {
  return a <= prime / 2 ? static_cast<double>(a) : -static_cast<double>(prime - a);
}

struct Constants {
  constexpr Constants() {
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const Word p = primes[lane];
      Word non_square = 2;
      while (power(non_square, p / 2, p) == 1) ++non_square;
      for (std::size_t depth = 0; depth <= max_depth; ++depth) {
        const Word root = power(non_square, p >> depth, p);
        roots[depth][lane] = centred(root, p);
        inverse_roots[depth][lane] = centred(inverse(root, p), p);
        halves[depth][lane] = centred(p - (p >> depth), p);
      }
      prime[lane] = static_cast<double>(p);
      for (std::size_t other = 0; other < lane; ++other)
        over_prime[other][lane] = centred(inverse(primes[other], p), p);
    }
  }

  double prime[lanes]{};
  double roots[max_depth + 1][lanes]{};  // of order 2^index
  double inverse_roots[max_depth + 1][lanes]{};
  double halves[max_depth + 1][lanes]{};  // 2^-index
  double over_prime[lanes][lanes]{};
};

constexpr Constants constants;

Field field_of_lanes() { return Field(_mm256_loadu_pd(constants.prime)); }

Vector* vectors(Word* words) { return reinterpret_cast<Vector*>(words); }

// With the bits of each exponent reversed.
void fill_powers(Vector* powers, std::size_t count, const double (*roots)[lanes]) {
  const Field field = field_of_lanes();
  powers[0] = filled(1);
  for (std::size_t done = 1, order = 2; done < count; done *= 2, ++order) {
    const Factor step = field.factor(_mm256_loadu_pd(roots[order]));
    for (std::size_t i = 0; i < done; ++i)
      powers[done + i] = field.reduced(field.times(powers[i], step));
  }
}

// Two depths of splitting or joining. A block's root makes its halves, and theirs its quarters.
class Quarters {
 public:
  Quarters(const Field& field, const Vector* roots, std::size_t block)
      : field_(field),
        whole_(field.factor(roots[block])),
        low_(field.factor(roots[2 * block])),
        high_(field.factor(roots[2 * block + 1])) {}

  /// Sizes of 2.1 stay below that.
  [[gnu::always_inline]] void split(Vector* x, std::size_t quarter) const {
    const Vector x0 = field_.reduced(x[0]);
    const Vector x1 = x[quarter];
    const Vector x2 = field_.times(x[2 * quarter], whole_);
    const Vector x3 = field_.times(x[3 * quarter], whole_);
    const Vector low = field_.times(x1 + x3, low_);
    const Vector high = field_.times(x1 - x3, high_);
    x[0] = x0 + x2 + low;
    x[quarter] = x0 + x2 - low;
    x[2 * quarter] = x0 - x2 + high;
    x[3 * quarter] = x0 - x2 - high;
  }

  /// With the inverse roots. Sizes of 1.4 stay below that.
  [[gnu::always_inline]] void join(Vector* x, std::size_t quarter) const {
    const Vector x0 = x[0] + x[quarter];
    const Vector x1 = field_.times(x[0] - x[quarter], low_);
    const Vector x2 = x[2 * quarter] + x[3 * quarter];
    const Vector x3 = field_.times(x[2 * quarter] - x[3 * quarter], high_);
    x[0] = field_.reduced(x0 + x2);
    x[quarter] = x1 + x3;
    x[2 * quarter] = field_.times(x0 - x2, whole_);
    x[3 * quarter] = field_.times(x1 - x3, whole_);
  }

 private:
  Field field_;
  Factor whole_;
  Factor low_;
  Factor high_;
};

template <std::size_t Leaf>
class Convolution {
 public:
  Convolution(std::size_t depth, Vector* space)
      : depth_(depth), roots_(space), inverse_roots_(space + (std::size_t{1} << (depth - 1))) {
    fill_powers(roots_, std::size_t{1} << (depth - 1), constants.roots);
    fill_powers(inverse_roots_, std::size_t{1} << (depth - 1), constants.inverse_roots);
  }

  // An odd depth is taken at the top, where the root is 1.
  void multiply(Vector* a, Vector* b) const {
    if (depth_ % 2 == 0) return multiply_quarters(a, b, Leaf << (depth_ - 2), 0);
    const std::size_t half = Leaf << (depth_ - 1);
    add_and_subtract(a, half);
    if (b != a) add_and_subtract(b, half);
    multiply_quarters(a, b, half / 4, 0);
    multiply_quarters(a + half, b + half, half / 4, 1);
    add_and_subtract(a, half);
  }

 private:
  static void add_and_subtract(Vector* x, std::size_t half) {
    for (std::size_t i = 0; i < half; ++i) {
      const Vector high = x[half + i];
      x[half + i] = x[i] - high;
      x[i] += high;
    }
  }

  void multiply_quarters(Vector* a, Vector* b, std::size_t quarter, std::size_t block) const {
    const Quarters forward(field_, roots_, block);
    for (std::size_t i = 0; i < quarter; ++i) forward.split(a + i, quarter);
    if (b != a) {
      for (std::size_t i = 0; i < quarter; ++i) forward.split(b + i, quarter);
    }
    for (std::size_t i = 0; i < 4; ++i) {
      if (quarter == Leaf) {
        const Vector w = roots_[2 * block + i / 2];
        multiply_leaves(a + i * Leaf, b + i * Leaf, i % 2 == 0 ? w : -w);
      } else {
        multiply_quarters(a + i * quarter, b + i * quarter, quarter / 4, 4 * block + i);
      }
    }
    const Quarters back(field_, inverse_roots_, block);
    for (std::size_t i = 0; i < quarter; ++i) back.join(a + i, quarter);
  }

  // Modulo x^Leaf - w, a term that passes the top comes round times w.
  void multiply_leaves(Vector* a, const Vector* b, Vector w) const {
    const Field field = field_;
    const Factor turn = field.factor(w);
    Vector round_twice[2 * Leaf];
    Vector other[Leaf];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Leaf; ++i) {
      round_twice[Leaf + i] = field.reduced(a[i]);
      round_twice[i] = field.times(round_twice[Leaf + i], turn);
      other[i] = field.reduced(b[i]);
    }
    ProductSum sums[Leaf];
#pragma GCC unroll 8
    for (std::size_t i = 0; i < Leaf; ++i) {
#pragma GCC unroll 8
      for (std::size_t column = 0; column < Leaf; ++column)
        sums[column].add(round_twice[Leaf + column - i], other[i]);
    }
#pragma GCC unroll 8
    for (std::size_t column = 0; column < Leaf; ++column) a[column] = sums[column].in(field);
  }

  Field field_ = field_of_lanes();
  std::size_t depth_;
  Vector* roots_;
  Vector* inverse_roots_;
};

// Under the exponent of `unit` * 2^52, a number below 2^52 is a double's significand as it stands.
Vector from_words(__m256i words, double unit) {
  const Vector bias = filled(unit * 0x1p52);
  return _mm256_or_pd(_mm256_castsi256_pd(words), bias) - bias;
}

Vector to_words(Vector x) { return _mm256_xor_pd(x + 0x1p52, filled(0x1p52)); }

__m256i word_in_each_lane(const unsigned char* bytes) {
  long long word = 0;
  __builtin_memcpy(&word, bytes, sizeof word);
  return _mm256_set1_epi64x(word);
}

void transpose(Vector (&x)[lanes]) {
  const Vector even_low = _mm256_unpacklo_pd(x[0], x[1]);
  const Vector odd_low = _mm256_unpackhi_pd(x[0], x[1]);
  const Vector even_high = _mm256_unpacklo_pd(x[2], x[3]);
  const Vector odd_high = _mm256_unpackhi_pd(x[2], x[3]);
  x[0] = _mm256_permute2f128_pd(even_low, even_high, 0x20);
  x[1] = _mm256_permute2f128_pd(odd_low, odd_high, 0x20);
  x[2] = _mm256_permute2f128_pd(even_low, even_high, 0x31);
  x[3] = _mm256_permute2f128_pd(odd_low, odd_high, 0x31);
}

}  // namespace

// A piece is 48 low bits and 40 high ones, and comes out with a size of 1.001.
void load_pieces(Word* polynomial, const unsigned char* bytes, std::size_t pieces) {
  static_assert(piece_bytes == 11);
  const Field field = field_of_lanes();
  for (std::size_t i = 0; i < pieces; ++i, bytes += piece_bytes) {
    const Vector low = from_words(word_in_each_lane(bytes) & 0xffff'ffff'ffff, 1);
    const Vector high = from_words(_mm256_srli_epi64(word_in_each_lane(bytes + 3), 24), 0x1p48);
    vectors(polynomial)[i] = field.reduced(high) + low;
  }
}

void convolve(Word* a, Word* b, std::size_t leaf, std::size_t depth, Word* space) {
  if (leaf == 5) Convolution<5>(depth, vectors(space)).multiply(vectors(a), vectors(b));
  if (leaf == 6) Convolution<6>(depth, vectors(space)).multiply(vectors(a), vectors(b));
  if (leaf == 7) Convolution<7>(depth, vectors(space)).multiply(vectors(a), vectors(b));
  if (leaf == 8) Convolution<8>(depth, vectors(space)).multiply(vectors(a), vectors(b));
}

// Garner's method, with a coefficient in each lane and one prime at a time.
void to_digits(Word* coefficients, std::size_t groups, std::size_t depth) {
  const Field all = field_of_lanes();
  const Factor scale = all.factor(_mm256_loadu_pd(constants.halves[depth]));
  for (Vector* group = vectors(coefficients); groups-- > 0; group += lanes) {
    Vector x[lanes];
#pragma GCC unroll 4
    for (std::size_t i = 0; i < lanes; ++i) x[i] = all.times(group[i], scale);
    transpose(x);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < lanes; ++i) {
      const Field field(filled(constants.prime[i]));
#pragma GCC unroll 4
      for (std::size_t j = 0; j < i; ++j)
        x[i] = field.times(x[i] - x[j], field.factor(filled(constants.over_prime[j][i])));
      x[i] = field.least(x[i]);
      group[i] = to_words(x[i]);
    }
  }
}

}  // namespace totient::big::float_transform
// NOLINTEND(modernize-avoid-c-arrays)

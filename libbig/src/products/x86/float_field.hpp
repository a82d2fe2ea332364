// Exact arithmetic modulo four primes at once, on integers held in doubles. Only
// float_convolution.cpp includes this.
//
// A value is signed and seldom fully reduced. Its *size* is its magnitude over its prime, which is
// below 2^49. float_convolution.cpp follows the sizes through a transform.
#pragma once

#include <immintrin.h>

#include "products/x86/float_convolution.hpp"

namespace totient::big::float_transform {

using Vector = __m256d;

inline Vector filled(double x) { return _mm256_set1_pd(x); }

/// a*b + c, rounded only once.
inline Vector fused(Vector a, Vector b, Vector c) { return _mm256_fmadd_pd(a, b, c); }

/// The integer nearest to a*b, which is below 2^51. Beside the bias, a double keeps no fraction.
inline Vector nearest(Vector a, Vector b) {
  const Vector bias = filled(0x1.8p52);
  return fused(a, b, bias) - bias;
}

class Field {
 public:
  /// A constant of size 1/2.
  struct Factor {
    Vector value;
    Vector over_prime;
  };

  explicit Field(Vector prime) : prime_(prime), inverse_(1 / prime) {}

  /// Of size 1/2, but for a few parts in 2^50.
  [[nodiscard]] Vector reduced(Vector x) const { return less(x, nearest(x, inverse_)); }

  /// high + low, where the sum is below 2^100 and `low` below 2^52. Of size 1/2 + |sum| / 2^101.
  [[nodiscard]] Vector reduced(Vector high, Vector low) const {
    return less(high, nearest(high + low, inverse_)) + low;
  }

  /// `x` is below the prime in magnitude, and the result is not negative.
  [[nodiscard]] Vector least(Vector x) const {
    return x + _mm256_and_pd(_mm256_cmp_pd(x, Vector{}, _CMP_LT_OQ), prime_);
  }

  [[nodiscard]] Factor factor(Vector value) const { return {value, value * inverse_}; }

  /// For `x` of a size s below 8, this has size 1/2 + s/16. The fused operation recovers what
  /// rounding took from the product.
  [[nodiscard]] Vector times(Vector x, const Factor& factor) const {
    const Vector high = x * factor.value;
    return less(high, nearest(x, factor.over_prime)) + _mm256_fmsub_pd(x, factor.value, high);
  }

 private:
  [[nodiscard]] Vector less(Vector x, Vector multiple) const {
    return _mm256_fnmadd_pd(multiple, prime_, x);
  }

  Vector prime_;
  Vector inverse_;
};

/// A sum of up to eight products of values below 2^48.1. The bias fixes where the high part is
/// rounded, so that what each product adds to it, and what that leaves over, are both exact.
class ProductSum {
 public:
  void add(Vector a, Vector b) {
    const Vector next = fused(a, b, high_);
    low_ += fused(a, b, high_ - next);
    high_ = next;
  }

  [[nodiscard]] Vector in(const Field& field) const { return field.reduced(high_ - bias, low_); }

 private:
  static constexpr double bias = 0x1.8p101;

  Vector high_ = filled(bias);
  Vector low_{};
};

}  // namespace totient::big::float_transform

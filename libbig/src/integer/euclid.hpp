#pragma once

#include <array>
#include <span>

#include "integer/jacobi_sign.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {

/// Euclid's algorithm in Möller's form. A *step* takes a multiple of one number from the other, and
/// leaves no less than the *floor*, a power of two. With a floor of 1, both end as their gcd.
///
/// The steps make a matrix M of determinant 1, with no negative entry: the numbers as they began
/// are M times the numbers as they are.
class Euclid {
 public:
  using Pair = std::array<Integer, 2>;

  /// The bits that a leap must remove for recursion to pay. It must build the whole of M, so it
  /// pays later for a caller that wants no row of that.
  static constexpr std::size_t least_recursive_leap = 3072;
  static constexpr std::size_t least_recursive_leap_without_rows = 8192;

  /// Works in place, on numbers that are not negative. Each of `rows` is multiplied by M, and
  /// `sign`, if there is one, is told every step.
  Euclid(Pair& numbers, const Engine& engine, std::span<Pair> rows = {}, JacobiSign* sign = nullptr)
      : numbers_(&numbers), engine_(&engine), rows_(rows), sign_(sign) {}

  /// Takes steps until none is left, and tells whether there was one.
  bool run(std::size_t floor_bits = 0);

 private:
  bool step(std::size_t floor_bits);
  bool leap(std::size_t floor_bits);
  bool leap_in_words(std::size_t floor_bits);
  bool leap_by_recursion(std::size_t bits, std::size_t span);

  Pair* numbers_;
  const Engine* engine_;
  std::span<Pair> rows_;
  JacobiSign* sign_;
  Integer space_;  // no number, only room for the products by a word
};

}  // namespace totient::big

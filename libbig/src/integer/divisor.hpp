#pragma once

#include "integer/in_place.hpp"
#include "totient/big/integer.hpp"

namespace totient::big {

/// As `long_division`, but by the fastest method for the sizes, and with a witness.
void divide_limbs(Limbs quotient, Limbs remainder, ConstLimbs a, ConstLimbs d,
                  const Engine& engine);

/// As `/` and `%`, given a way to divide the magnitudes into limbs of the right sizes.
template <class DivideMagnitudes>
Division division_of(const Integer& a, const Integer& b, DivideMagnitudes divide_magnitudes) {
  Division result{InPlace::blank(), InPlace::blank()};
  const std::size_t n = b.limbs().size();
  if (a.limbs().size() < n) {
    result.remainder = a;
    return result;
  }
  divide_magnitudes(InPlace::open(result.quotient, a.limbs().size() - n + 1),
                    InPlace::open(result.remainder, n));
  InPlace::close(result.quotient, a.is_negative() != b.is_negative());
  InPlace::close(result.remainder, a.is_negative());
  return result;
}

/// Within 3 of B^2n / d, for a number of n limbs whose top bit is set. B is 2^64.
Integer reciprocal(const Integer& d, const Engine& engine = {});

/// A public divisor, with what is worth computing once for all the divisions by it.
class Divisor {
 public:
  /// From this many limbs in both the divisor and the quotient, a reciprocal pays for itself.
  static constexpr std::size_t newton_threshold = 200;

  /// `d` is not zero. `quotient_limbs` is the usual length of a quotient, and affects only speed.
  Divisor(const Integer& d, std::size_t quotient_limbs, Engine engine = {});

  /// As `/` and `%`.
  [[nodiscard]] Division divide(const Integer& a) const;
  /// As `divide_limbs`.
  void divide(Limbs quotient, Limbs remainder, ConstLimbs a) const;

 private:
  void barrett_step(Limbs quotient, Limbs window) const;

  Engine engine_;
  Integer divisor_;
  // These are zero where long division serves.
  std::size_t shift_ = 0;
  Integer normalised_;     // its top bit is set
  std::size_t block_ = 0;  // the limbs of the quotient that one step finds
  Integer reciprocal_;     // of the top `block_ + 1` limbs
};

}  // namespace totient::big

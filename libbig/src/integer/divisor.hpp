#pragma once

#include "totient/big/integer.hpp"

namespace totient::big {

/// Within 3 of B^2n / d, for a number of n limbs whose top bit is set. B is 2^64.
Integer reciprocal(const Integer& d, const Engine& engine = {});

/// A public divisor, with what is worth computing once for all the divisions by it.
class Divisor {
 public:
  /// From this many limbs in both the divisor and the quotient, a reciprocal pays for itself.
  static constexpr std::size_t newton_threshold = 200;

  /// `d` is not zero. `quotient_limbs` is the usual length of a quotient, and affects only speed.
  Divisor(const Integer& d, std::size_t quotient_limbs, Engine engine = {});

  /// Of the magnitudes.
  [[nodiscard]] Division divide(const Integer& a) const;

 private:
  void school_step(Limb& quotient, Limbs window) const;
  void barrett_step(Limbs quotient, Limbs window) const;

  Engine engine_;
  Integer divisor_;
  std::size_t shift_;
  Integer normalised_;     // its top bit is set
  std::size_t block_ = 1;  // the limbs of the quotient that one step finds
  Integer reciprocal_;     // of the top `block_ + 1` limbs; zero for school division
};

}  // namespace totient::big

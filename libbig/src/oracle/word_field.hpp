#pragma once

#include "oracle/condition.hpp"
#include "oracle/numeration.hpp"
#include "totient/random.hpp"

namespace totient::big::oracle {

/// Montgomery arithmetic with the radix W = 2^64, modulo a secret odd p of 61 bits. It takes
/// constant time. Every result is below p, and so is every operand that is a Limb.
class WordField {
 public:
  static constexpr std::size_t bits = 61;

  explicit WordField(Limb p);

  /// Each prime of 61 bits that is 3 modulo 4 has the same chance. The time shows only how many
  /// other numbers were tried.
  static WordField with_random_prime(Random& random);

  /// x/W, for x below p*W.
  [[nodiscard]] Limb reduce(Sum x) const {
    const Limb quotient = static_cast<Limb>(x) * inverse_;
    return difference(static_cast<Limb>(x >> limb_bits),
                      static_cast<Limb>(Sum{quotient} * p_ >> limb_bits));
  }
  /// x*y/W.
  [[nodiscard]] Limb product(Limb x, Limb y) const { return reduce(Sum{x} * y); }
  [[nodiscard]] Limb difference(Limb x, Limb y) const {
    return x - y + Condition::above(y, x).keep(p_);
  }
  [[nodiscard]] Limb sum(Limb x, Limb y) const { return difference(x, p_ - y); }
  /// x * 2^count, by doubling.
  [[nodiscard]] Limb shifted(Limb x, std::size_t count) const;

  /// Exact, for p that is 3 modulo 4.
  [[nodiscard]] bool is_prime_vartime() const;

 private:
  Limb p_;
  Limb inverse_;  // of p, modulo W
};

}  // namespace totient::big::oracle

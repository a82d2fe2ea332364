#pragma once

#include <array>

#include "oracle/word_field.hpp"
#include "totient/big/witness.hpp"

namespace totient::big::oracle {

/// Tests identities modulo a secret prime p, in linear and constant time. docs/oracle.md derives
/// the chance that a wrong one passes.
///
/// The *fingerprint* of x is x/2^64 mod p, which is what one reduction leaves of a sum of digits
/// times their weights. Every term of an identity has two factors, so the divisor does no harm.
class Fingerprints {
 public:
  explicit Fingerprints(const WordField& field);

  [[nodiscard]] const WordField& field() const { return field_; }
  /// 2^64 mod p.
  [[nodiscard]] Limb radix() const { return limb_weights_[1]; }

  [[nodiscard]] Limb of(ConstLimbs x) const;
  [[nodiscard]] Limb of_power_of_two(std::size_t exponent) const;

  /// Whether the identity holds modulo p, and the result is within bounds. A truncated product must
  /// come with its whole.
  [[nodiscard]] Condition holds(const Witness& witness) const;

 private:
  [[nodiscard]] Condition holds_for_range(const Witness& witness) const;

  WordField field_;
  std::array<Limb, 64> limb_weights_{};  // 2^(64*i) mod p
};

}  // namespace totient::big::oracle

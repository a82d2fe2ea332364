#pragma once

#include "kernels/kernel.hpp"
#include "kernels/vector/digits.hpp"
#include "oracle/self_check_state.hpp"

namespace totient::big::simd {

/// The quick self-check of a reducer's products, straight from their digits. To convert those to
/// limbs would take longer than the product did. It takes constant time.
///
/// An element carries the fingerprint of each way after its digits, through every copy and
/// look-up. So no operand is weighed again, and one that has changed since it was made fails.
class QuickCheck {
 public:
  /// The words that an element needs for that: a whole vector of any kernel.
  static constexpr std::size_t print_words = 8;

  static bool is_wanted_by(const Engine& engine);
  /// Null unless it is wanted. The engine's checker must outlive the result.
  static std::unique_ptr<const QuickCheck> of(const Engine& engine, const Geometry& geometry,
                                              Moduli moduli);

  QuickCheck(oracle::SelfCheckState& state, const Geometry& geometry, Moduli moduli);

  /// Gives a way that was just loaded its fingerprint.
  void stamp(Limbs element, std::size_t way) const;

  /// Whether in every way a*b + q*n = r*R modulo the prime, and the digits of q and r are within
  /// their bounds. If so, the products count as verified. This stamps `r`, and needs `VectorModes`.
  [[nodiscard]] bool passes(ConstLimbs a, ConstLimbs b, ConstLimbs q, Limbs r) const;

 private:
  template <DigitForm Form>
  [[nodiscard]] Limb print_of(ConstLimbs element, std::size_t way) const;
  template <DigitForm Form>
  [[nodiscard]] oracle::Condition are_in_bounds(ConstLimbs q, ConstLimbs r) const;
  template <DigitForm Form>
  [[nodiscard]] oracle::Condition holds(ConstLimbs a, ConstLimbs b, ConstLimbs q, Limbs r) const;

  // The fingerprints of what a number's biases add up to, of R, and of each modulus.
  static constexpr std::size_t biases_at = 0;
  static constexpr std::size_t radix_at = 1;
  static constexpr std::size_t moduli_at = 2;

  oracle::SelfCheckState* state_;
  const oracle::WordField* field_;
  Geometry geometry_;
  std::size_t ways_;
  std::size_t prints_at_;
  Limb bias_;            // added to each digit, it leaves that positive
  SecretLimbs weights_;  // B^i mod p
  SecretLimbs constants_;
};

}  // namespace totient::big::simd

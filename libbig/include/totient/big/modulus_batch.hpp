#pragma once

#include "totient/cxx20.hpp"

#include <memory>
#include <span>
#include <vector>

#include "totient/big/secret.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

class ResidueBatch;

/// Several odd moduli on which the same steps are taken, such as the primes of an RSA key. A vector
/// kernel holds neighbours side by side, and takes each step for all of them at once.
///
/// Like a `Modulus`, it is immutable, copies share their state, and only bit lengths are public.
class ModulusBatch {
 public:
  /// Each modulus is odd and within `Modulus::max_bits`, or this throws InputError.
  explicit ModulusBatch(std::span<const Secret> moduli, const Engine& engine = {});

  /// All of the moduli, `count` times over.
  [[nodiscard]] ModulusBatch repeated(std::size_t count) const;

  [[nodiscard]] std::size_t size() const;
  /// As narrow as can be.
  [[nodiscard]] const Secret& value(std::size_t index) const;

  // These take one number of any width for each modulus.

  [[nodiscard]] ResidueBatch reduce(std::span<const Secret> numbers) const;
  /// Faster than `pow` of a residue. Time depends on the exponents' widths alone.
  [[nodiscard]] ResidueBatch powers_of_two(std::span<const Secret> exponents) const;

 private:
  friend class ResidueBatch;
  struct TOTIENT_INTERNAL State;

  explicit ModulusBatch(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

/// One `Residue` for each modulus of a batch. Both operands must come from one ModulusBatch, or
/// from copies of it.
class ResidueBatch {
 public:
  /// The least non-negative values, each as wide as its modulus.
  [[nodiscard]] std::vector<Secret> values() const;

  [[nodiscard]] ResidueBatch operator-(const ResidueBatch& other) const;
  [[nodiscard]] ResidueBatch operator*(const ResidueBatch& other) const;

  /// With an exponent for each modulus. Time depends on their widths alone.
  [[nodiscard]] ResidueBatch pow(std::span<const Secret> exponents) const;
  /// Faster for short exponents. Time depends on the exponent, which is not negative.
  [[nodiscard]] ResidueBatch pow_public(const Integer& exponent) const;

 private:
  friend class ModulusBatch;

  /// `element_of` gives the element of each group of moduli, from the group and its number.
  template <class ElementOf>
  ResidueBatch(ModulusBatch moduli, ElementOf element_of);
  void require_same_moduli(const ResidueBatch& other) const;

  ModulusBatch moduli_;
  std::vector<AlignedLimbs> elements_;
};

}  // namespace totient::big

#pragma GCC visibility pop

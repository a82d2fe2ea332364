// Tables for multiplying by residues that are known in advance. They are immutable, so threads may
// share one, and the residues may be secret.
#pragma once

#include "totient/cxx20.hpp"

#include "totient/big/modulus.hpp"

#pragma GCC visibility push(default)

namespace totient::big {

/// The product of any subset of some factors, in one multiplication for every five of them.
/// Building it takes about five for each factor. Bit i of a selection stands for factor i.
class SubsetProducts {
 public:
  /// There is at least one factor, and all are of one Modulus.
  explicit SubsetProducts(std::span<const Residue> factors);

  /// Constant time. `selection` is no wider than there are factors.
  [[nodiscard]] Residue product(const Secret& selection) const;
  /// Faster. Addresses depend on the selection, but nothing depends on the factors.
  [[nodiscard]] Residue product_public(const Integer& selection) const;

 private:
  template <class LookUp>
  [[nodiscard]] Residue multiply_groups(ConstLimbs selection, std::size_t width,
                                        LookUp look_up) const;

  Residue one_;
  std::size_t factors_;
  AlignedLimbs entries_;
};

/// Powers of one base by Lim and Lee's comb, about five times as fast as Residue::pow. Building it
/// takes as long as two or three of those.
class FixedBase {
 public:
  FixedBase(const Residue& base, std::size_t max_exponent_bits);

  /// Constant time. `exponent` is no wider than the table was built for.
  [[nodiscard]] Residue pow(const Secret& exponent) const;

 private:
  std::size_t max_exponent_bits_;
  SubsetProducts teeth_;
};

}  // namespace totient::big

#pragma GCC visibility pop

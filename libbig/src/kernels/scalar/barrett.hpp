#pragma once

#include "kernels/scalar/limb_reducer.hpp"

namespace totient::big {

/// Barrett reduction, for odd and even moduli. With k limbs in n and B = 2^64:
///
///     q = high half of (t / B^(k-1)) * (B^2k / n)        r = low half of (t - q*n)
///
/// Both are half products by a constant, which a kernel may compute in a way of its own.
class BarrettReducer : public PlainReducer {
 public:
  BarrettReducer(const Secret& n, const Engine& engine);

 protected:
  [[nodiscard]] ConstLimbs reciprocal() const { return reciprocal_.limbs(); }

  /// As mul_high and mul_low.
  virtual void high_times_reciprocal(Limbs out, ConstLimbs x) const;
  virtual void low_times_modulus(Limbs out, ConstLimbs x) const;

 private:
  [[nodiscard]] Reduction reduce(ConstLimbs product, const Workspace& space) const final;

  Secret reciprocal_;
};

}  // namespace totient::big

#pragma once

#include "kernels/kernel.hpp"

namespace totient::big {

/// The part shared by kernels whose elements are plain limbs below n: it forms the full product,
/// and leaves the reduction to them.
class LimbReducer : public Reducer {
 public:
  void load(Limbs element, std::size_t way, ConstLimbs value) const final;
  void store(Limbs value, ConstLimbs element, std::size_t way) const final;
  void multiply(Limbs out, ConstLimbs a, ConstLimbs b, Limbs scratch) const final;
  void square(Limbs out, ConstLimbs a, Limbs scratch) const final;
  void select(Limbs out, ConstLimbs table, ConstLimbs indices) const final;

 protected:
  /// Each part is two limbs longer than n.
  struct Workspace {
    Limbs quotient;
    Limbs result;
    Limbs spare;
  };

  /// These point into the workspace, and satisfy the kernel's identity.
  struct Reduction {
    ConstLimbs quotient;
    Limbs result;  ///< one limb longer than n, and below 2n
  };

  LimbReducer(const Secret& n, Engine engine, Witness::Identity identity, std::size_t radix_bits);

  [[nodiscard]] ConstLimbs modulus() const { return n_.limbs(); }

  /// As mul_full, which squares when both operands are one span.
  virtual void full_product(Limbs out, ConstLimbs a, ConstLimbs b) const;
  /// `product` is twice as long as n.
  [[nodiscard]] virtual Reduction reduce(ConstLimbs product, const Workspace& space) const = 0;

 private:
  void finish(std::string_view operation, Limbs out, ConstLimbs a, ConstLimbs b,
              Limbs scratch) const;

  Secret n_;
  Engine engine_;
  Witness::Identity identity_;
};

}  // namespace totient::big

#pragma once

#include "kernels/kernel.hpp"

namespace totient::big {

/// The part shared by kernels whose elements are plain limbs below n.
class LimbReducer : public Reducer {
 public:
  void load(Limbs element, std::size_t way, ConstLimbs value) const final;
  void store(Limbs value, ConstLimbs element, std::size_t way) const final;

 protected:
  /// These satisfy the kernel's identity.
  struct Reduction {
    ConstLimbs quotient;
    Limbs result;  ///< one limb longer than n, and below 2n
  };

  /// An element is as long as `n`, which may have zeros on top.
  LimbReducer(Secret n, Engine engine, Witness::Identity identity, std::size_t radix_bits,
              std::size_t scratch_limbs);

  [[nodiscard]] ConstLimbs modulus() const { return n_.limbs(); }

  /// Comes before the result is used.
  void witness(std::string_view operation, ConstLimbs a, ConstLimbs b,
               const Reduction& reduction) const;

 private:
  Secret n_;
  Engine engine_;
  Witness::Identity identity_;
};

/// For those in plain C++. It forms the full product, and leaves the reduction to them.
class PlainReducer : public LimbReducer {
 public:
  void multiply(Limbs out, ConstLimbs a, ConstLimbs b, ReducerScratch& scratch) const final;
  void square(Limbs out, ConstLimbs a, ReducerScratch& scratch) const final;
  void select(Limbs out, ConstLimbs table, ConstLimbs indices) const final;

 protected:
  /// Each part is two limbs longer than n.
  struct Workspace {
    Limbs quotient;
    Limbs result;
    Limbs spare;
  };

  PlainReducer(const Secret& n, Engine engine, Witness::Identity identity, std::size_t radix_bits);

  /// As mul_full, which squares when both operands are one span.
  virtual void full_product(Limbs out, ConstLimbs a, ConstLimbs b) const;
  /// `product` is twice as long as n. The reduction points into the workspace.
  [[nodiscard]] virtual Reduction reduce(ConstLimbs product, const Workspace& space) const = 0;

 private:
  void reduced_product(std::string_view operation, Limbs out, ConstLimbs a, ConstLimbs b,
                       Limbs scratch) const;
};

}  // namespace totient::big

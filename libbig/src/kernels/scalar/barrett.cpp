#include "kernels/scalar/barrett.hpp"

#include "limbs/limbs.hpp"
#include "products/products.hpp"

namespace totient::big {
namespace {

// Dividing B^2k - 1 keeps the result within k + 1 limbs even when n is a power of B.
Secret reciprocal_of(const Secret& n, const Engine& engine) {
  const std::size_t size = n.limbs().size();
  const Secret all_ones(SecretLimbs(2 * size, ~Limb{0}), 2 * size * limb_bits);
  return divide(all_ones, n, engine).quotient.resized((size + 1) * limb_bits);
}

}  // namespace

BarrettReducer::BarrettReducer(const Secret& n, const Engine& engine)
    : PlainReducer(n, engine, Witness::Identity::barrett, 0),
      reciprocal_(reciprocal_of(n, engine)) {}

void BarrettReducer::high_times_reciprocal(Limbs out, ConstLimbs x) const {
  mul_high(out, x, reciprocal());
}

void BarrettReducer::low_times_modulus(Limbs out, ConstLimbs x) const {
  mul_low(out, modulus(), x);
}

LimbReducer::Reduction BarrettReducer::reduce(ConstLimbs product, const Workspace& space) const {
  const std::size_t size = modulus().size();
  high_times_reciprocal(space.quotient, product.subspan(size - 1));
  const Limbs quotient = space.quotient.subspan(1);  // without the guard limb

  const Limbs multiple = space.spare.first(size + 1);
  const Limbs remainder = space.result.first(size + 1);
  low_times_modulus(multiple, quotient);
  assign(remainder, product);
  subtract(remainder, multiple);

  // The quotient is short by at most 3: one each for the cut product, the cut reciprocal and
  // the high half. The last correction is the caller's.
  for (int correction = 0; correction < 2; ++correction) {
    add_limb(quotient, reduce_once(remainder, modulus()).keep(1));
  }
  return {quotient, remainder};
}

constinit const Kernel barrett_kernel{.name = "barrett",
                                      .needs_odd_modulus = false,
                                      .available = [] { return true; },
                                      .layouts = one_at_a_time<BarrettReducer>};

}  // namespace totient::big

// Barrett reduction from half products, for odd and even moduli. With k limbs in n and B = 2^64:
//
//     q = high half of (t / B^(k-1)) * (B^2k / n)        r = low half of (t - q*n)
#include "kernels/limb_reducer.hpp"
#include "limbs.hpp"
#include "products/products.hpp"

namespace totient::big {
namespace {

// Dividing B^2k - 1 keeps the result within k + 1 limbs even when n is a power of B.
Secret reciprocal_of(const Secret& n, const Engine& engine) {
  const std::size_t size = n.limbs().size();
  const Secret all_ones(SecretLimbs(2 * size, ~Limb{0}), 2 * size * limb_bits);
  return divide(all_ones, n, engine).quotient.resized((size + 1) * limb_bits);
}

class BarrettReducer final : public LimbReducer {
 public:
  BarrettReducer(const Secret& n, const Engine& engine)
      : LimbReducer(n, engine, Witness::Identity::barrett, 0),
        reciprocal_(reciprocal_of(n, engine)) {}

 private:
  [[nodiscard]] Reduction reduce(ConstLimbs product, const Workspace& space) const override {
    const std::size_t size = modulus().size();
    mul_high(space.quotient, product.subspan(size - 1), reciprocal_.limbs());
    const Limbs quotient = space.quotient.subspan(1);  // without the guard limb

    const Limbs multiple = space.spare.first(size + 1);
    const Limbs remainder = space.result.first(size + 1);
    mul_low(multiple, modulus(), quotient);
    assign(remainder, product);
    subtract(remainder, multiple);

    // The quotient is short by at most 3: one each for the cut product, the cut reciprocal and
    // the high half. The last correction is the caller's.
    for (int correction = 0; correction < 2; ++correction) {
      add_limb(quotient, reduce_once(remainder, modulus()).keep(1));
    }
    return {quotient, remainder};
  }

  Secret reciprocal_;
};

}  // namespace

constinit const Kernel barrett_kernel{
    .name = "barrett",
    .needs_odd_modulus = false,
    .available = [] { return true; },
    .build = [](const Secret& n, const Engine& engine) -> std::unique_ptr<Reducer> {
      return std::make_unique<BarrettReducer>(n, engine);
    }};

}  // namespace totient::big

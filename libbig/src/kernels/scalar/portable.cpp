// Montgomery reduction from half products, in plain C++:
//
//     q = low half of t * (-1/n)        r = high half of (t + q*n)
//
// For a few limbs half products save nothing, so a short modulus gets a ShortReducer.
#include "kernels/scalar/limb_reducer.hpp"
#include "kernels/scalar/short_reducer.hpp"
#include "limbs/limbs.hpp"
#include "products/products.hpp"

namespace totient::big {
namespace {

class MontgomeryReducer final : public PlainReducer {
 public:
  MontgomeryReducer(const Secret& n, const Engine& engine)
      : PlainReducer(n, engine, Witness::Identity::montgomery, n.limbs().size() * limb_bits),
        negated_inverse_(n.limbs().size()) {
    negated_inverse(negated_inverse_, n.limbs());
  }

 private:
  [[nodiscard]] Reduction reduce(ConstLimbs product, const Workspace& space) const override {
    const std::size_t size = modulus().size();
    const Limbs quotient = space.quotient.first(size);
    mul_low(quotient, product.first(size), negated_inverse_);

    // One guard limb, the high half, and a limb for its carry. The guard falls a little short, but
    // the true low half is zero, so rounding the guard up gives the exact carry.
    const Limbs sum = space.result;
    mul_high(sum.first(size + 1), quotient, modulus());
    sum.back() = 0;
    add(sum, product.subspan(size - 1));
    add_limb(sum, ~Limb{0});
    return {quotient, sum.subspan(1)};
  }

  SecretLimbs negated_inverse_;
};

}  // namespace

constinit const Kernel portable_kernel{.name = "portable",
                                       .needs_odd_modulus = true,
                                       .available = [] { return true; },
                                       .layouts = short_or<MontgomeryReducer>};

}  // namespace totient::big

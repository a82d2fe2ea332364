// Barrett reduction over the two methods that save multiply instructions. Neither is constant-time,
// and neither has a truncated form.
#include "constants/encoder.hpp"
#include "constants/zot.hpp"
#include "kernels/scalar/barrett.hpp"
#include "limbs/limbs.hpp"

namespace totient::big {
namespace {

class ZotReducer final : public BarrettReducer {
 public:
  using BarrettReducer::BarrettReducer;

 private:
  void full_product(Limbs out, ConstLimbs a, ConstLimbs b) const override {
    zot::hybrid_product(out, a, b);
  }

  void high_times_reciprocal(Limbs out, ConstLimbs x) const override {
    assign(out, ConstLimbs(product_of(x, reciprocal())).last(out.size()));
  }

  void low_times_modulus(Limbs out, ConstLimbs x) const override {
    assign(out, product_of(x, modulus()));
  }

  static SecretLimbs product_of(ConstLimbs a, ConstLimbs b) {
    SecretLimbs product(a.size() + b.size());
    zot::hybrid_product(product, a, b);
    return product;
  }
};

class BacktrackReducer final : public BarrettReducer {
 public:
  using BarrettReducer::BarrettReducer;

 private:
  // A search for primes builds a modulus for each candidate, so the plans must come quickly.
  static constexpr ConstantPlan::Budget budget{.steps = 2000};

  void high_times_reciprocal(Limbs out, ConstLimbs x) const override {
    SecretLimbs product(x.size() + reciprocal().size());
    for_reciprocal_.run(product, x);
    assign(out, ConstLimbs(product).last(out.size()));
  }

  void low_times_modulus(Limbs out, ConstLimbs x) const override {
    SecretLimbs product(x.size() + modulus().size());
    for_modulus_.run(product, x);
    assign(out, product);
  }

  backtrack::Program for_reciprocal_ = backtrack::encode(reciprocal(), budget);
  backtrack::Program for_modulus_ = backtrack::encode(modulus(), budget);
};

}  // namespace

constinit const Kernel zot_kernel{.name = "zot",
                                  .needs_odd_modulus = false,
                                  .available = [] { return true; },
                                  .layouts = one_at_a_time<ZotReducer>,
                                  .is_constant_time = false};

constinit const Kernel backtrack_kernel{.name = "backtrack",
                                        .needs_odd_modulus = false,
                                        .available = [] { return true; },
                                        .layouts = one_at_a_time<BacktrackReducer>,
                                        .is_constant_time = false};

}  // namespace totient::big

// Montgomery multiplication on MULX and ADX. Elements are plain limbs below n, padded to whole
// strips.
#include <algorithm>
#include <base/fault_site.hpp>
#include <utility>

#include "kernels/kernel.hpp"

#ifdef TOTIENT_HAVE_ADX
#include <cpuid.h>

#include "limbs/adx_strips.hpp"
#include "limbs/limbs.hpp"

namespace totient::big {
namespace adx {
namespace {

std::size_t padded_size(const Secret& n) {
  return divided_up(n.limbs().size(), strip_limbs) * strip_limbs;
}

// The barrier keeps the compiler from turning the mask into a branch or a masked load.
[[gnu::target("avx2")]] void select_entry(Limbs out, ConstLimbs table, Limb index) {
  using Vector = Limb __attribute__((vector_size(32), may_alias));
  const Vector wanted = Vector{} + index;
  for (std::size_t column = 0; column < out.size(); column += strip_limbs) {
    Vector entry{};
    Vector low{};
    Vector high{};
    for (std::size_t at = column; at < table.size(); at += out.size(), entry += 1) {
      auto hit = reinterpret_cast<Vector>(entry == wanted);
      asm("" : "+x"(hit));
      const auto* const halves = reinterpret_cast<const Vector*>(&table[at]);
      low |= hit & halves[0];
      high |= hit & halves[1];
    }
    auto* const halves = reinterpret_cast<Vector*>(&out[column]);
    halves[0] = low;
    halves[1] = high;
  }
}

// Scratch holds the quotient, and then the product with a limb for its last carry.
class AdxReducer final : public Reducer {
 public:
  AdxReducer(const Secret& n, Engine engine)
      : Reducer({padded_size(n), 3 * padded_size(n) + 1, padded_size(n) * limb_bits}),
        n_(n.resized(radix_bits())),
        inverse_{0 - limb_inverse(n.limbs()[0])},
        engine_(std::move(engine)) {}

  void load(Limbs element, std::size_t /*way*/, ConstLimbs value) const override {
    assign(element, value);
  }
  void store(Limbs value, ConstLimbs element, std::size_t /*way*/) const override {
    assign(value, element);
  }

  void multiply(Limbs out, ConstLimbs a, ConstLimbs b, Limbs scratch) const override {
    const std::size_t size = out.size();
    Limb* const t = cleared_product(scratch, size);
    for (std::size_t i = 0; i < size; i += strip_limbs)
      totient_adx_add_strip(t + i, a.data(), size, &b[i]);
    reduce("modular product", out, a, b, scratch);
  }

  void square(Limbs out, ConstLimbs a, Limbs scratch) const override {
    const std::size_t size = out.size();
    Limb* const t = cleared_product(scratch, size);
    for (std::size_t i = 0; i < size; i += strip_limbs)
      totient_adx_add_square_strip(t + 2 * i, &a[i], size - i);
    totient_adx_finish_square(t, a.data(), size);
    reduce("modular square", out, a, a, scratch);
  }

  void select(Limbs out, ConstLimbs table, ConstLimbs indices) const override {
    select_entry(out, table, indices[0]);
  }

 private:
  static Limb* cleared_product(Limbs scratch, std::size_t size) {
    std::ranges::fill(scratch.subspan(size, size), 0);
    return &scratch[size];
  }

  [[gnu::always_inline]] void reduce(std::string_view operation, Limbs out, ConstLimbs a,
                                     ConstLimbs b, Limbs scratch) const {
    const std::size_t size = out.size();
    const Limb* const n = n_.limbs().data();
    Limb carry = 0;
    for (std::size_t i = 0; i < size; i += strip_limbs) {
      carry =
          totient_adx_reduce_strip(&scratch[size + i], n, size, &scratch[i], inverse_[0], carry);
    }
    const Limbs result = scratch.subspan(2 * size, size + 1);
    result.back() = carry;
    fault_site({result});
    if (engine_.wants_witness()) {
      engine_.testify({.identity = Witness::Identity::montgomery,
                       .operation = operation,
                       .a = a,
                       .b = b,
                       .result = result,
                       .quotient = scratch.first(size),
                       .modulus = n_.limbs(),
                       .radix_bits = radix_bits()});
    }
    totient_adx_reduce_once(out.data(), result.data(), size, n);
  }

  Secret n_;
  SecretLimbs inverse_;
  Engine engine_;
};

bool is_available() {
  __builtin_cpu_init();
  unsigned features = 0;
  unsigned other = 0;
  return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
         __get_cpuid_count(7, 0, &other, &features, &other, &other) != 0 &&
         (features & bit_BMI2) != 0 && (features & bit_ADX) != 0;
}

}  // namespace
}  // namespace adx

constinit const Kernel adx_kernel{.name = "adx",
                                  .needs_odd_modulus = true,
                                  .available = adx::is_available,
                                  .build = build_reducer_of<adx::AdxReducer>,
                                  .multiplier = &public_adx_multiplier,
                                  .secret_multiplier = &adx_multiplier};

}  // namespace totient::big
#else
constinit const totient::big::Kernel totient::big::adx_kernel{
    .name = "adx", .needs_odd_modulus = true, .available = [] { return false; }, .build = nullptr};
#endif

#include "bench/limit.hpp"

#include "limbs/limbs.hpp"

namespace totient::bench {

#ifdef __x86_64__
namespace {

constexpr int repeats = 1000;

#define TOTIENT_VECTOR_REGISTERS                                                           \
  "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", "xmm10", \
      "xmm11", "xmm12", "xmm13", "xmm14", "xmm15"

// Sixteen sums hide the latency.
void peak_ifma(std::size_t /*call*/) {
  for (int i = 0; i < repeats; ++i) {
    asm volatile(
        ".irp sum, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "  vpmadd52luq %%zmm16, %%zmm16, %%zmm\\sum\n"
        ".endr" ::
            : TOTIENT_VECTOR_REGISTERS);
  }
  asm volatile("vzeroupper");
}

// A product of doubles takes two fused multiply-adds, and two additions on other units.
void peak_fma(std::size_t /*call*/) {
  asm volatile("vzeroall" ::: TOTIENT_VECTOR_REGISTERS);
  for (int i = 0; i < repeats; ++i) {
    asm volatile(
        ".irp sum, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "  vfmadd231pd %%ymm\\sum, %%ymm\\sum, %%ymm\\sum\n"
        ".endr" ::
            : TOTIENT_VECTOR_REGISTERS);
  }
  asm volatile("vzeroupper");
}

void peak_avx2(std::size_t /*call*/) {
  for (int i = 0; i < repeats; ++i)
    asm volatile(".rept 16\n vpmuldq %%ymm0, %%ymm0, %%ymm1\n .endr" ::: "xmm1");
  asm volatile("vzeroupper");
}

void peak_mulx(std::size_t /*call*/) {
  for (int i = 0; i < repeats; ++i)
    asm volatile(".rept 16\n mulx %%rdx, %%rax, %%rcx\n .endr" ::: "rax", "rcx");
}

}  // namespace
#endif

Limit Limit::of([[maybe_unused]] std::string_view kernel) {
#ifdef __x86_64__
  // An IFMA instruction gives one half of each of eight products.
  if (kernel == "ifma") return {peak_ifma, 16.0 * repeats * 4, 52};
  if (kernel == "fma") return {peak_fma, 16.0 * repeats * 2, 47};
  if (kernel == "avx2") return {peak_avx2, 16.0 * repeats * 4, 29};
  if (kernel == "adx") return {peak_mulx, 16.0 * repeats, 64};
#endif
  return {};
}

double Limit::power(std::size_t bits, std::size_t exponent_bits) const {
  const auto length = static_cast<double>(exponent_bits);
  return cost(bits, length, length / 5 + 32);
}

double Limit::public_power(std::size_t bits) const { return cost(bits, 16, 1); }

// A reduction takes as many digit products as a product does, and a square takes half.
double Limit::cost(std::size_t bits, double squares, double products) const {
  const auto digits = static_cast<double>(big::divided_up(bits, digit_bits));
  return (1.5 * squares + 2 * products) * digits * digits / products_per_call;
}

}  // namespace totient::bench

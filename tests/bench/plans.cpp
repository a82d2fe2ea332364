// Clocks and memory on simulated 8-bit processors, to multiply 128 bytes by floor(pi * 2^1024): a
// plan against two textbook products. Also what a root costs, which guides the encoder.
//
//     totient-bench-plans [--verify]
#include <cstdlib>
#include <iomanip>
#include <iostream>

#include "bench/turns.hpp"
#include "support/c_targets.hpp"
#include "support/constants.hpp"
#include "support/shell.hpp"

namespace totient::bench {
namespace {

using test::Cost;
using test::SimulatedProcessor;

// Both rivals know more than the plan's C does: that the constant is shorter than 256 bytes, and
// which memory holds the product.
constexpr std::string_view rivals_preamble = R"(
#include <stdint.h>
#ifdef __SDCC_mcs51
#define BIG_ENDIAN 0
#else
#define BIG_ENDIAN 1
#endif
#define BYTES ((uint8_t)sizeof constant)
)";

// One multiply-and-add at a time, in a form for which sdcc makes good code.
constexpr std::string_view textbook_loop = R"(
static __data uint8_t k;

static void row(__xdata uint8_t *at) {
  uint8_t j = 0, carry = 0;
  do {
    const uint16_t t = (uint16_t)(*at + carry) + (uint16_t)(constant[j] * k);
    *at++ = (uint8_t)t;
    carry = (uint8_t)(t >> 8);
  } while (++j != BYTES);
  *at = carry;
}

void multiply(uint8_t *out, const uint8_t *x, unsigned n) {
  uint8_t j;
  for (j = 0; j != BYTES; ++j) out[j] = 0;
  for (; n != 0; --n) {
    k = *x++;
    row((__xdata uint8_t *)out++);
  }
}
)";

// The same products with the plan's own devices: 7 bytes of x at a time, in direct memory, and
// additions of 8 bytes.
constexpr std::string_view textbook_unrolled = R"(
#define BYTE(v, i) (((__data uint8_t *)&(v))[BIG_ENDIAN ? 7 - (i) : (i)])
#define STEP(v, i) (*(__data uint16_t *)&BYTE(v, (i) + BIG_ENDIAN) = chunk[i] * k)
#define DOWN(i) (BYTE(sum, i) = BYTE(sum, (i) + 1))
static __data uint64_t sum, even, odd;
static __data uint8_t chunk[7], k;

static void rows(__xdata uint8_t *at) {
  uint8_t j = 0;
  do {
    k = constant[j];
    STEP(even, 0); STEP(odd, 1); STEP(even, 2); STEP(odd, 3); STEP(even, 4); STEP(odd, 5);
    STEP(even, 6);
    BYTE(odd, 0) = *at;
    sum += even;
    sum += odd;
    *at++ = BYTE(sum, 0);
    DOWN(0); DOWN(1); DOWN(2); DOWN(3); DOWN(4); DOWN(5); DOWN(6);
    BYTE(sum, 7) = 0;
  } while (++j != BYTES);
}

void multiply(uint8_t *out, const uint8_t *x, unsigned n) {
  uint8_t j, taken;
  for (j = 0; j != BYTES; ++j) out[j] = 0;
  odd = 0;
  for (; n != 0; n -= taken, out += taken) {
    taken = n < 7 ? (uint8_t)n : 7;
    for (j = 0; j != 7; ++j) chunk[j] = j < taken ? *x++ : 0;
    sum = 0;
    rows((__xdata uint8_t *)out);
    for (j = 0; j != taken; ++j) out[BYTES + j] = BYTE(sum, j);
  }
}
)";

std::string rival(std::string_view body, mpz_class constant) {
  std::string source = std::string(rivals_preamble) + "static const uint8_t constant[] = {";
  for (; constant != 0; constant >>= 8) source += mpz_class(constant & 255).get_str() + ',';
  return source.append("};").append(body);
}

void compare(const SimulatedProcessor& processor, const big::ConstantPlan& plan, const Bytes& x) {
  const mpz_class constant = test::to_mpz(plan.constant());
  const std::size_t operands = 2 * x.size() + (test::bit_length(constant) + 7) / 8;
  double plan_clocks = 0;
  for (const auto& [name, source] : {std::pair{"plan", plan.to_c("multiply")},
                                     {"textbook loop", rival(textbook_loop, constant)},
                                     {"textbook unrolled", rival(textbook_unrolled, constant)}}) {
    const Cost cost = simulate(processor, {source, constant, {x}});
    if (plan_clocks == 0) plan_clocks = cost.clocks;
    std::cout << processor.name << "  " << std::left << std::setw(18) << name << std::right
              << std::fixed << std::setprecision(0) << std::setw(10) << cost.clocks
              << std::setprecision(2) << std::setw(12) << cost.clocks / plan_clocks << std::setw(7)
              << cost.code_bytes << std::setw(6) << operands + cost.ram_bytes << '\n';
  }
}

// Three plans for one constant differ in one step each. A sum modulo 256 is two additions.
double root_in_additions(const SimulatedProcessor& processor, const Bytes& x) {
  const auto clocks = [&](const std::string& third, const std::string& fourth) {
    const auto plan = big::ConstantPlan::parse(
        "totient-plan 1\nconstant 0x048c3cc8\na = 200 * x at 0\nb = 60 * x at 1\nc = " + third +
        " at 2\nc = " + fourth + " at 3\nend\n");
    return simulate(processor, {plan.to_c("multiply"), test::to_mpz(plan.constant()), {x}}).clocks;
  };
  const double roots = clocks("140 * x", "4 * x");
  const double root_less_one = roots - clocks("a - b", "4 * x");
  const double root_less_two = roots - clocks("140 * x", "a + b mod 256");
  return 1 + root_less_one / (root_less_one - root_less_two);
}

void run(const Invocation& invocation) {
  if (!invocation.arguments.empty()) throw std::runtime_error("the only option is --verify");
  for (const std::string program : test::simulation_programs) {
    if (test::Shell().succeeds("command -v " + program)) continue;
    // NOLINTNEXTLINE(concurrency-mt-unsafe): nothing changes the environment
    if (!invocation.verify_only || std::getenv("CI") != nullptr)
      throw std::runtime_error(program + " is not installed");
    std::cout << "skipped: " << program << " is not installed\n";
    return;
  }
  const auto plan =
      test::plan_for(test::pi_constant(), invocation.verify_only ? 5000 : 100'000'000);
  const Bytes x = test::SeededRandom().bytes(invocation.verify_only ? 16 : 128);
  std::cout << "      method                clocks  times plan   code   RAM\n";
  for (const SimulatedProcessor& processor : test::simulated_processors) {
    compare(processor, plan, x);
    std::cout << processor.name << "  a root takes as long as " << root_in_additions(processor, x)
              << " additions\n";
  }
}

}  // namespace
}  // namespace totient::bench

int main(int argc, char** argv) {
  return totient::bench::run_benchmark(argc, argv, totient::bench::run);
}

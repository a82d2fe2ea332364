#include <algorithm>

#include "selftest/checks.hpp"
#include "totient/big/modulus.hpp"

namespace totient::app {
namespace {

// Enough for a vector kernel to put the powers side by side.
constexpr std::size_t trial_exponent_bits = 100;

bool agree_on_powers(const big::Engine& engine, const big::Engine& judge, std::size_t bits,
                     std::size_t count) {
  std::vector<big::Power> powers;
  std::vector<big::Secret> expected;
  while (powers.size() < count) {
    const big::Secret n = big::Secret::random(bits).with_bit(bits - 1).with_bit(0);
    const big::Secret base = big::Secret::random(2 * bits);
    const big::Secret exponent = big::Secret::random(trial_exponent_bits);
    powers.push_back({big::Modulus(n, engine).reduce(base), exponent});
    expected.push_back(big::Modulus(n, judge).reduce(base).pow(exponent).value());
  }
  const std::vector<big::Residue> results = pow_batch(powers);
  return std::ranges::equal(results, expected,
                            [](const big::Residue& result, const big::Secret& value) {
                              return equal(result.value(), value).reveal();
                            });
}

}  // namespace

// Every kernel meets `portable`, and so agrees with every other. The slow ones get short numbers.
SelfTest agreement_of_kernel(std::string_view kernel,
                             const std::shared_ptr<big::Checker>& checker) {
  const std::string judge_name = kernel == "portable" ? "barrett" : "portable";
  const auto run = [=] {
    const big::Engine engine = big::Engine::named(kernel).checked_by(checker);
    const big::Engine judge = big::Engine::named(judge_name).checked_by(checker);
    bool agree = true;
    for (const std::size_t bits : {61U, 256U, 521U, 1024U, 1536U, 2048U, 3072U, 4096U}) {
      if (bits > 521 && !engine.is_constant_time()) break;
      agree &= agree_on_powers(engine, judge, bits, 1);
      if (engine.lanes() == 1) continue;
      agree &= agree_on_powers(engine, judge, bits, 2) &&
               agree_on_powers(engine, judge, bits, engine.lanes());
    }
    return agree;
  };
  return {"Powers, against the " + judge_name + " kernel", kernel, run};
}

}  // namespace totient::app

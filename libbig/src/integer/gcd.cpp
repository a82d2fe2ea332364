// Greatest common divisors, and inverses.
#include <utility>

#include "integer/euclid.hpp"
#include "integer/modulus_check.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {
namespace {

// The gcd, and an x for which a*x is the gcd modulo b. `b` is not zero.
std::pair<Integer, Integer> gcd_and_factor(const Integer& a, const Integer& b,
                                           const Engine& engine) {
  if (a.is_zero()) return {abs(b), 0};
  Euclid::Pair numbers{abs(a), abs(b)};
  Euclid::Pair second_row{0, 1};
  Euclid(numbers, engine, {&second_row, 1}).run();
  Integer& x = second_row[1];
  return {std::move(numbers[0]), a.is_negative() ? -std::move(x) : std::move(x)};
}

}  // namespace

Integer gcd(const Integer& a, const Integer& b, const Engine& engine) {
  if (a.is_zero()) return abs(b);
  Euclid::Pair numbers{abs(a), abs(b)};
  Euclid(numbers, engine).run();
  return std::move(numbers[0]);
}

Integer lcm(const Integer& a, const Integer& b, const Engine& engine) {
  if (a.is_zero() || b.is_zero()) return 0;
  return abs(multiply(divide(a, gcd(a, b, engine), engine).quotient, b, engine));
}

Bezout extended_gcd(const Integer& a, const Integer& b, const Engine& engine) {
  if (b.is_zero()) return {abs(a), a.sign(), 0};
  auto [divisor, x] = gcd_and_factor(abs(a), b, engine);
  const Integer period = divide(abs(b), divisor, engine).quotient;
  x = mod(x, period, engine);
  if (x + x > period) x -= period;
  if (a.is_negative()) x = -std::move(x);
  Integer y = divide(divisor - multiply(a, x, engine), b, engine).quotient;
  return {std::move(divisor), std::move(x), std::move(y)};
}

Integer invmod(const Integer& a, const Integer& n, const Engine& engine) {
  require_modulus(n);
  const auto [divisor, x] = gcd_and_factor(a, n, engine);
  if (divisor != 1)
    throw InputError(Error::Code::invalid_value,
                     "there is no inverse: the number shares a factor with the modulus");
  return mod(x, n, engine);
}

}  // namespace totient::big

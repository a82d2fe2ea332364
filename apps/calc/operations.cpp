#include "calc/operations.hpp"

#include <array>
#include <cmath>
#include <functional>

#include "cli/numbers.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"

namespace totient::app::calc {
namespace {

using big::Engine;
using big::Integer;
using Arguments = std::span<const Integer>;

template <class Operation>
Integer plain(const Integer& a, const Integer& b, const Engine& /*engine*/) {
  return Operation()(a, b);
}

Integer product(const Integer& a, const Integer& b, const Engine& engine) {
  if (a.bit_length() + b.bit_length() > max_value_bits + 1) refuse_past_limit("the result");
  return multiply(a, b, engine);
}

Integer quotient(const Integer& a, const Integer& b, const Engine& engine) {
  return divide(a, b, engine).quotient;
}

Integer remainder(const Integer& a, const Integer& b, const Engine& engine) {
  return divide(a, b, engine).remainder;
}

// Any count past the limit has the same effect.
std::size_t shift_count(const Integer& count) {
  if (count.is_negative())
    throw InputError(Error::Code::invalid_value, "the shift count is negative");
  return std::min<Integer>(count, max_value_bits + 1).to<std::size_t>().value();
}

Integer shifted_left(const Integer& a, const Integer& count, const Engine& /*engine*/) {
  const std::size_t bits = shift_count(count);
  if (!a.is_zero() && a.bit_length() + bits > max_value_bits) refuse_past_limit("the result");
  return a << bits;
}

Integer shifted_right(const Integer& a, const Integer& count, const Engine& /*engine*/) {
  return a >> shift_count(count);
}

constexpr std::array<Operator, 15> operator_table{{
    {"<<", Precedence::shift, shifted_left},
    {">>", Precedence::shift, shifted_right},
    {"==", Precedence::comparison, plain<std::equal_to<>>},
    {"!=", Precedence::comparison, plain<std::not_equal_to<>>},
    {"<=", Precedence::comparison, plain<std::less_equal<>>},
    {">=", Precedence::comparison, plain<std::greater_equal<>>},
    {"<", Precedence::comparison, plain<std::less<>>},
    {">", Precedence::comparison, plain<std::greater<>>},
    {"|", Precedence::bit_or, plain<std::bit_or<>>},
    {"&", Precedence::bit_and, plain<std::bit_and<>>},
    {"+", Precedence::sum, plain<std::plus<>>},
    {"-", Precedence::sum, plain<std::minus<>>},
    {"*", Precedence::product, product},
    {"/", Precedence::product, quotient},
    {"%", Precedence::product, remainder},
}};

Integer modular(Integer value, const std::string& role) {
  if (value.bit_length() <= big::Modulus::max_bits) return value;
  throw InputError(Error::Code::past_limit,
                   "the " + role + " is past the limit of 2^15 (32768) bits");
}

Integer least_common_multiple(Arguments x, const Engine& engine) {
  if (x[0].is_zero()) return 0;
  return abs(product(quotient(x[0], gcd(x[0], x[1], engine), engine), x[1], engine));
}

// Each remainder is met by adding a multiple of the moduli so far, which keeps the earlier ones.
// Moduli may share a factor, if their remainders agree modulo it.
Integer chinese_remainder(Arguments pairs, const Engine& engine) {
  Integer x = 0;
  Integer period = 1;
  for (; !pairs.empty(); pairs = pairs.subspan(2)) {
    const Integer n = modular(pairs[1], "modulus");
    if (n <= 0) throw InputError(Error::Code::invalid_value, "a modulus must be positive");
    const big::Bezout bezout = extended_gcd(period, n, engine);
    const auto gap = divide(mod(pairs[0] - x, n, engine), bezout.gcd, engine);
    if (!gap.remainder.is_zero()) {
      throw InputError(Error::Code::invalid_value,
                       "there is no solution: two moduli share a factor, and their remainders "
                       "differ modulo it");
    }
    const Integer growth = quotient(n, bezout.gcd, engine);
    x += product(period, mod(product(gap.quotient, bezout.x, engine), growth, engine), engine);
    period = product(period, growth, engine);
  }
  return x;
}

constexpr std::array<Function, 12> function_table{{
    {"powmod", 3,
     [](Arguments x, const Engine& engine) {
       return powmod(x[0], modular(x[1], "exponent"), modular(x[2], "modulus"), engine);
     }},
    {"invmod", 2,
     [](Arguments x, const Engine& engine) {
       return invmod(x[0], modular(x[1], "modulus"), engine);
     }},
    {"crt", 2, chinese_remainder, 32},
    {"mod", 2, [](Arguments x, const Engine& engine) { return mod(x[0], x[1], engine); }},
    {"gcd", 2, [](Arguments x, const Engine& engine) { return gcd(x[0], x[1], engine); }},
    {"lcm", 2, least_common_multiple},
    {"xor", 2, [](Arguments x, const Engine&) { return x[0] ^ x[1]; }},
    {"jacobi", 2,
     [](Arguments x, const Engine& engine) {
       return Integer(jacobi(x[0], modular(x[1], "modulus"), engine));
     }},
    {"isqrt", 1, [](Arguments x, const Engine& engine) { return isqrt(x[0], engine); }},
    {"isprime", 1,
     [](Arguments x, const Engine& engine) {
       return Integer(is_probable_prime(x[0], big::adversarial_rounds, engine));
     }},
    {"nextprime", 1, [](Arguments x, const Engine& engine) { return next_prime(x[0], engine); }},
    {"bits", 1, [](Arguments x, const Engine&) { return Integer(x[0].bit_length()); }},
}};

// A little low, from the top bits.
double log2_of(const Integer& magnitude) {
  const std::size_t dropped = std::max<std::size_t>(magnitude.bit_length(), 48) - 48;
  const auto top = static_cast<double>((magnitude >> dropped).limbs()[0]);
  return (std::log2(top) + static_cast<double>(dropped)) * (1 - 1e-12);
}

}  // namespace

std::span<const Operator> binary_operators() { return operator_table; }

std::span<const Function> functions() { return function_table; }

Integer power(const Integer& base, const Integer& exponent, const Engine& engine) {
  if (exponent.is_zero()) return 1;
  if (abs(base) == 1) return exponent.is_odd() ? base : 1;
  if (base.is_zero() && exponent.is_negative())
    throw InputError(Error::Code::invalid_value, "division by zero");
  if (base.is_zero()) return 0;
  if (exponent.is_negative()) {
    throw InputError(Error::Code::invalid_value, "a negative exponent gives a fraction",
                     "powmod takes negative exponents");
  }
  const std::optional<std::uint32_t> factors = exponent.to<std::uint32_t>();
  if (!factors || log2_of(abs(base)) * *factors >= max_value_bits) refuse_past_limit("the result");
  return pow(base, *factors, engine);
}

}  // namespace totient::app::calc

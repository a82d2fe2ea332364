// Powers, plain and modular.
#include <functional>

#include "integer/divisor.hpp"
#include "integer/modulus_check.hpp"
#include "totient/big/modulus.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {
namespace {

template <class Reduce>
Integer square_and_multiply(const Integer& base, const Integer& exponent, const Engine& engine,
                            Reduce reduce) {
  if (exponent.is_zero()) return reduce(Integer(1));
  Integer result = base;
  for (std::size_t bit = exponent.bit_length() - 1; bit-- > 0;) {
    result = reduce(multiply(result, result, engine));
    if (exponent.bit(bit)) result = reduce(multiply(result, base, engine));
  }
  return result;
}

}  // namespace

Integer pow(const Integer& base, Count exponent, const Engine& engine) {
  const std::size_t factors = exponent;
  const std::size_t twos = base.trailing_zeros();
  if (base.bit_length() > 1 &&
      factors > std::numeric_limits<std::size_t>::max() / base.bit_length()) {
    throw std::invalid_argument("the power is too large to hold");
  }
  return square_and_multiply(base >> twos, factors, engine, std::identity()) << twos * factors;
}

Integer powmod(const Integer& base, const Integer& exponent, const Integer& n,
               const Engine& engine) {
  require_modulus(n);
  if (exponent.is_negative()) return powmod(invmod(base, n, engine), -exponent, n, engine);
  if (n.bit_length() <= Modulus::max_bits) {
    return Modulus(n, engine)
        .reduce(mod(base, n, engine))
        .pow_public(exponent)
        .value()
        .to_integer_vartime();
  }
  const Divisor divisor(n, n.limbs().size() + 1, engine);
  return square_and_multiply(mod(base, n, engine), exponent, engine,
                             [&](const Integer& x) { return divisor.divide(x).remainder; });
}

}  // namespace totient::big

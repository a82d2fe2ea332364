// Powers and square roots.
#include <cmath>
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

struct Root {
  Integer root;
  Integer remainder;
};

// Too large by one at most.
Root root_of_word(Limb a, const Engine& engine) {
  const Integer root = std::llround(std::sqrt(static_cast<double>(a)));
  return {root, a - multiply(root, root, engine)};
}

// Zimmermann's method: the root of the top half, and a division for the next quarter of the bits.
Root root_and_remainder(const Integer& a, const Engine& engine) {
  Root result;
  if (const std::optional<Limb> word = a.to<Limb>()) {
    result = root_of_word(*word, engine);
  } else {
    const std::size_t k = (a.bit_length() - 1) / 4;
    const Integer quarter = (Integer(1) << k) - 1;
    const auto [top, rest] = root_and_remainder(a >> 2 * k, engine);
    const auto [next, left] = divide((rest << k) + (a >> k & quarter), top << 1, engine);
    result = {(top << k) + next, (left << k) + (a & quarter) - multiply(next, next, engine)};
  }
  if (result.remainder.is_negative()) {
    --result.root;
    result.remainder += (result.root << 1) + 1;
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

Integer isqrt(const Integer& a, const Engine& engine) {
  if (a.is_negative()) throw InputError("a negative number has no square root");
  return root_and_remainder(a, engine).root;
}

bool is_perfect_square(const Integer& a, const Engine& engine) {
  return !a.is_negative() && root_and_remainder(a, engine).remainder.is_zero();
}

}  // namespace totient::big

// Uniform random Integers, by drawing until one fits.
#include "integer/modulus_check.hpp"
#include "totient/big/number_theory.hpp"

namespace totient::big {
namespace {

// `draw` succeeds at least once in 32 tries, so a working source fails with a chance below 2^-180.
template <class Draw>
Integer first_success(Draw draw) {
  for (int attempt = 0; attempt < 4096; ++attempt) {
    if (std::optional<Integer> value = draw()) return *std::move(value);
  }
  throw Error(Error::Code::system, "no number in range was drawn: the random source is broken");
}

}  // namespace

Integer random_bits(Count bits, Random& random) {
  Bytes bytes(bits / 8 + 1);
  random.fill(bytes);
  return Integer::from_bytes(bytes) >> (8 - bits % 8);
}

Integer random_below(const Integer& bound, Random& random) {
  if (bound.sign() <= 0)
    throw InputError(Error::Code::invalid_value, "the range to draw from is empty");
  const std::size_t bits = (bound - 1).bit_length();
  return first_success([&] {
    const Integer value = random_bits(bits, random);
    return value < bound ? std::optional(value) : std::nullopt;
  });
}

Integer random_between(const Integer& least, const Integer& most, Random& random) {
  return least + random_below(most - least + 1, random);
}

Integer random_coprime(const Integer& n, Random& random) {
  require_modulus(n);
  return first_success([&] {
    const Integer value = random_between(1, n, random);
    return gcd(value, n) == 1 ? std::optional(value) : std::nullopt;
  });
}

}  // namespace totient::big

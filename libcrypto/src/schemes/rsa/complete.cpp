// Private keys from formats that leave some of the numbers out.
#include <algorithm>
#include <utility>

#include "schemes/common/composite.hpp"
#include "schemes/rsa/limits.hpp"
#include "totient/big/prime.hpp"

namespace totient::crypto::rsa {
namespace {

using big::Engine;
using big::Residue;
using big::Secret;

// A composite passes with a chance far below 4^-8, and would then fail every re-encryption.
constexpr int prime_test_rounds = 8;

// `x` is not zero.
Secret odd_part(const Secret& x, const Engine& engine) {
  return divide(x, gcd(x, Secret::power_of_two(x.width())), engine).quotient;
}

// NIST SP 800-56B C.1. Squaring g^odd reaches 1, and for half of all g the value before that is not
// -1, and so is 1 modulo only some of the primes. What is revealed holds for every valid key, or
// depends on g.
Secret proper_factor(const Secret& n, const Secret& odd, const Engine& engine, Random& random) {
  const big::Modulus modulus(n, engine);
  const Secret one(1);
  for (int attempt = 0; attempt < 100; ++attempt) {
    Residue power = random_residue(modulus, random).pow(odd);
    Secret root = one;
    for (std::size_t i = 0; i < n.width(); ++i, power = power.squared()) {
      const Secret value = power.value();
      root = select(equal(value, one), root, value);
    }
    require(power.equals(modulus.one()), "the private exponent does not match the public one");
    const Secret factor = gcd(n, root - one);
    if ((~equal(factor, one) & ~equal(factor, n)).reveal()) return factor.trimmed_vartime();
  }
  throw InputError(Error::Code::invalid_key, "the RSA modulus is not a product of distinct primes");
}

}  // namespace

PrivateKey PrivateKey::from_primes(PublicKey public_key, const Secret& d,
                                   std::vector<Secret> primes) {
  const Engine engine = public_key.engine();
  require_prime_count(primes.size(), public_key);
  for (Secret& prime : primes) {
    require(less(prime, public_key.modulus_.value()) & less(d, public_key.modulus_.value()),
            "a number exceeds the modulus");
    prime = checked_factor_size(prime);
  }
  const auto exponent = [&](const Secret& prime) {
    return divide(d, prime - Secret(1), engine).remainder;
  };

  const Secret& p = primes[0];
  const Secret& q = primes[1];
  PrivateParts parts{d, p, q, exponent(p), exponent(q), inverse(q, p, engine).value};
  Secret product = multiply(p, q, engine);
  for (const Secret& prime : std::span(primes).subspan(2)) {
    parts.others.push_back({prime, exponent(prime), inverse(product, prime, engine).value});
    product = multiply(product, prime, engine).resized(public_key.bits());
  }
  return {std::move(public_key), std::move(parts)};
}

PrivateKey PrivateKey::from_exponent(PublicKey public_key, const Secret& d, Random& random) {
  const Engine engine = public_key.engine();
  const Secret& n = public_key.modulus_.value();
  require(~d.is_zero() & less(d, n), "the private exponent is out of range");
  const Secret odd =
      odd_part(multiply(d.resized(n.width()), Secret(public_key.e()), engine) - Secret(1), engine);

  std::vector<Secret> primes;
  for (std::vector unsplit{n}; !unsplit.empty();) {
    const Secret part = checked_factor_size(unsplit.back());
    unsplit.pop_back();
    if (is_probable_prime(part, prime_test_rounds, engine, random)) {
      primes.push_back(part);
    } else {
      unsplit.push_back(proper_factor(part, odd, engine, random));
      unsplit.push_back(divide(part, unsplit.back(), engine).quotient.trimmed_vartime());
    }
  }
  // The largest first, as other programs write keys. The order in which they were found is random,
  // so the comparisons show nothing.
  std::ranges::sort(primes, [](const Secret& a, const Secret& b) { return less(b, a).reveal(); });
  return from_primes(std::move(public_key), d, std::move(primes));
}

}  // namespace totient::crypto::rsa

// Key generation from random probable primes: FIPS 186-5, A.1.1 and A.1.3.
//
// Every condition that is revealed here only rejects a value, which is then thrown away. Each
// candidate is drawn afresh, so the rejected ones say nothing about the one that is kept.
#include <optional>
#include <utility>

#include "schemes/common/composite.hpp"
#include "schemes/rsa/limits.hpp"
#include "totient/big/prime.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::crypto::rsa {
namespace {

using big::Engine;
using big::Integer;
using big::Secret;

constexpr int public_exponent = 65537;

Secret rsa_prime(std::size_t bits, const Engine& engine, Random& random, const Team& team) {
  for (int attempt = 0; attempt < 8; ++attempt) {
    Secret prime = random_prime_from(least_factor(bits), engine, random, team);
    // e is prime, so it shares a factor with p - 1 only by dividing it.
    const Secret remainder = divide(prime, Secret(public_exponent), engine).remainder;
    if (!equal(remainder, Secret(1)).reveal()) return prime;
  }
  throw Error(Error::Code::system,
              "no prime suits the public exponent: the random source is broken");
}

// Empty if the primes are too close or d is too small, each with a chance near 2^-100 or less.
std::optional<PrivateParts> parts_from(const Secret& first, const Secret& second,
                                       std::size_t modulus_bits, const Engine& engine) {
  const big::Mask swap = less(first, second);  // p > q, as other programs write keys
  Secret p = select(swap, second, first).resized(first.width());
  Secret q = select(swap, first, second).resized(second.width());
  if (!are_far_apart(p, q, modulus_bits)) return std::nullopt;

  const Secret p_order = p - Secret(1);
  const Secret q_order = q - Secret(1);
  const Secret lcm =
      multiply(divide(p_order, gcd(p_order, q_order), engine).quotient, q_order, engine);
  Secret d = inverse(Secret(public_exponent), lcm, engine).value;
  if (!less(Secret(Integer(1) << ((modulus_bits + 1) / 2)), d).reveal()) return std::nullopt;

  Secret dp = divide(d, p_order, engine).remainder;
  Secret dq = divide(d, q_order, engine).remainder;
  Secret q_inverse = inverse(q, p, engine).value;
  return PrivateParts{std::move(d),  std::move(p),  std::move(q),
                      std::move(dp), std::move(dq), std::move(q_inverse)};
}

}  // namespace

PrivateKey PrivateKey::generate(std::size_t bits, const Settings& settings, Random& random,
                                const Team& team) {
  modulus_limits.enforce(bits, settings);
  for (int attempt = 0; attempt < 3; ++attempt) {
    const Secret first = rsa_prime(bits - bits / 2, settings.engine, random, team);
    const Secret second = rsa_prime(bits / 2, settings.engine, random, team);
    std::optional<PrivateParts> parts = parts_from(first, second, bits, settings.engine);
    if (!parts) continue;

    const Integer n = multiply(first, second, settings.engine).to_integer_vartime();
    try {
      PrivateKey key(PublicKey(n, public_exponent, settings), std::move(*parts));
      key.check_pairwise(random);
      return key;
    } catch (const InputError&) {
      throw ArithmeticFault("the numbers of a new RSA key do not fit together",
                            "suspect this machine's hardware");
    }
  }
  throw Error(Error::Code::system, "the primes keep coming out alike: the random source is broken");
}

}  // namespace totient::crypto::rsa

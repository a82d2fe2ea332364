#include <algorithm>
#include <set>
#include <string>
#include <utility>

#include "schemes/common/composite.hpp"
#include "schemes/common/size_limits.hpp"
#include "schemes/fs/state.hpp"
#include "symmetric/hashes.hpp"
#include "totient/big/number_theory.hpp"
#include "totient/big/prime.hpp"

namespace totient::crypto::fs {
namespace {

using big::Engine;
using big::Integer;
using big::Modulus;
using big::Residue;
using big::Secret;

constexpr SizeLimits modulus_limits{"a Fiat-Shamir modulus", min_weak_bits, max_bits};

void require(bool condition, const std::string& flaw) {
  if (!condition) {
    throw InputError(Error::Code::invalid_key, "the Fiat-Shamir key is damaged: " + flaw,
                     "restore it from a backup");
  }
}

template <class Number>
big::SubsetProducts products_of(const std::vector<Number>& numbers, const Modulus& n) {
  std::vector<Residue> factors;
  factors.reserve(numbers.size());
  for (const Number& number : numbers) factors.push_back(n.reduce(number));
  return big::SubsetProducts(factors);
}

template <class Number>
SecretBytes digest_of(const Modulus& n, const std::vector<Number>& numbers) {
  const std::size_t size = big::bytes_for(n.bits());
  Hasher hasher(Hash::sha256);
  hasher.write(n.value().to_bytes(size));
  for (const Number& number : numbers) hasher.write(Secret(number).to_bytes(size));
  return hasher.finish();
}

// The primes live no longer than this call.
Integer blum_modulus(std::size_t bits, const Engine& engine, Random& random, const Team& team) {
  const Secret p = random_blum_prime_from(least_factor(bits - bits / 2), engine, random, team);
  const Secret q = random_blum_prime_from(least_factor(bits / 2), engine, random, team);
  if (!are_far_apart(p, q, bits)) {
    throw Error(Error::Code::system, "the primes came out alike: the random source is broken");
  }
  return multiply(p, q, engine).to_integer_vartime();
}

}  // namespace

PublicKey::State::State(Integer its_n, std::vector<Integer> its_values, const Engine& engine)
    : n(std::move(its_n)),
      values(std::move(its_values)),
      modulus(n, engine),
      products(products_of(values, modulus)),
      digest(digest_of(modulus, values)) {}

PublicKey::PublicKey(Integer n, std::vector<Integer> values, const Settings& settings) {
  modulus_limits.enforce(n.bit_length(), settings);
  require(n > 0 && (n & 3) == 1, "the modulus is not 1 modulo 4");
  require(values.size() == secret_count, "it does not have 128 public values");
  require(std::ranges::all_of(values, [&](const Integer& v) { return v > 1 && v <= n >> 1; }),
          "a public value is not between 1 and n/2");
  require(std::set(values.begin(), values.end()).size() == secret_count,
          "a public value is repeated");
  state_ = std::make_shared<const State>(std::move(n), std::move(values), settings.engine);
}

const Integer& PublicKey::n() const { return state_->n; }

const std::vector<Integer>& PublicKey::values() const { return state_->values; }

void PublicKey::check() const {
  require_hard_to_factor(state_->modulus, "Fiat-Shamir");
  for (const Integer& v : values()) {
    require(jacobi(v, n(), state_->modulus.engine()) == 1, "a public value can have no secret");
  }
}

PrivateKey::State::State(const Modulus& n, std::vector<Secret> its_secrets)
    : secrets(std::move(its_secrets)),
      products(products_of(secrets, n)),
      digest(digest_of(n, secrets)) {}

PrivateKey::PrivateKey(PublicKey public_key, std::vector<Secret> secrets)
    : public_(std::move(public_key)) {
  const Modulus& n = public_.state_->modulus;
  require(secrets.size() == secret_count, "it does not have 128 secrets");
  big::Mask is_valid = ~big::Mask();
  for (std::size_t i = 0; i < secret_count; ++i) {
    is_valid &= less(secrets[i], n.value());
    secrets[i] = secrets[i].resized(n.bits());
    is_valid &=
        equal(magnitude(n.reduce(secrets[i]).squared() * n.reduce(public_.values()[i])), Secret(1));
  }
  require(is_valid.reveal(), "a secret does not match its public value");  // true of every key
  state_ = std::make_shared<const State>(n, std::move(secrets));
}

const std::vector<Secret>& PrivateKey::secrets() const { return state_->secrets; }

PrivateKey PrivateKey::generate(std::size_t bits, const Settings& settings, Random& random,
                                const Team& team) {
  modulus_limits.enforce(bits, settings);
  const Integer n = blum_modulus(bits, settings.engine, random, team);
  try {
    const Modulus modulus(n, settings.engine);
    std::vector<Secret> secrets;
    std::vector<Integer> values;
    while (secrets.size() < secret_count) {
      const Residue s = random_residue(modulus, random);
      // |s^2| is as public as its inverse.
      const Integer v = invmod(magnitude(s.squared()).to_integer_vartime(), n, settings.engine);
      secrets.push_back(s.value());
      values.push_back(std::min(v, n - v));
    }
    return {PublicKey(n, std::move(values), settings), std::move(secrets)};
  } catch (const InputError&) {
    throw ArithmeticFault("the numbers of a new Fiat-Shamir key do not fit together",
                          "suspect this machine's hardware");
  }
}

}  // namespace totient::crypto::fs

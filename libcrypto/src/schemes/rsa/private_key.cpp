#include <array>
#include <string>
#include <utility>

#include "schemes/common/composite.hpp"
#include "schemes/rsa/limits.hpp"
#include "totient/big/prime.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::crypto::rsa {
namespace {

using big::Engine;
using big::Residue;
using big::Secret;

// The CRT exponent must be d mod (prime - 1), and must undo e.
Secret checked_exponent(const Secret& exponent, const Secret& prime, const Secret& d,
                        const Secret& e, const Engine& engine) {
  const Secret order = prime - Secret(1);
  require(equal(divide(d, order, engine).remainder, exponent), "a CRT exponent does not match d");
  Secret narrowed = exponent.resized(prime.width());
  require(equal(divide(multiply(narrowed, e, engine), order, engine).remainder, Secret(1)),
          "the private exponent does not match the public one");
  return narrowed;
}

Secret checked_coefficient(const Secret& coefficient, const Secret& prime, const Secret& product,
                           const Engine& engine) {
  require(less(coefficient, prime), "a CRT coefficient is not below its prime");
  Secret narrowed = coefficient.resized(prime.width());
  require(equal(divide(multiply(product, narrowed, engine), prime, engine).remainder, Secret(1)),
          "a CRT coefficient is not the inverse that it should be");
  return narrowed;
}

}  // namespace

// Also gives each number the width that its role implies, whatever width it came with.
PrivateKey::PrivateKey(PublicKey public_key, PrivateParts parts)
    : public_(std::move(public_key)), parts_(std::move(parts)) {
  const Engine& engine = public_.engine();
  const Secret& n = public_.modulus_.value();
  require_prime_count(2 + parts_.others.size(), public_);
  require(less(parts_.d, n), "a number exceeds the modulus");
  parts_.d = parts_.d.resized(n.width());

  Secret first_coefficient(1);
  std::vector<std::array<Secret*, 3>> numbers{{&parts_.q, &parts_.dq, &first_coefficient},
                                              {&parts_.p, &parts_.dp, &parts_.q_inverse}};
  for (OtherPrime& other : parts_.others)
    numbers.push_back({&other.r, &other.exponent, &other.coefficient});

  std::vector products{Secret(1)};
  for (const auto& [prime, exponent, coefficient] : numbers) {
    require(less(*prime, n), "a number exceeds the modulus");
    products.push_back(multiply(products.back(), *prime, engine).trimmed_vartime());
    require(~less(n, products.back()), "the product of the primes is not the modulus");
  }
  require(equal(products.back(), n), "the product of the primes is not the modulus");

  for (const auto& [prime, exponent, coefficient] : numbers) {
    const Secret& before = products[factors_.size()];
    *prime = checked_factor_size(*prime);
    *exponent = checked_exponent(*exponent, *prime, parts_.d, Secret(public_.e()), engine);
    *coefficient = checked_coefficient(*coefficient, *prime, before, engine);
    const big::Modulus modulus(*prime, engine);
    factors_.push_back({modulus, *exponent - Secret(1), modulus.reduce(*coefficient), before});
  }
}

// RFC 8017 5.1.2, step 2b, from a residue modulo each prime.
Secret PrivateKey::joined(std::span<const Residue> residues) const {
  Secret m = residues[0].value();
  for (std::size_t i = 1; i < factors_.size(); ++i) {
    const Factor& factor = factors_[i];
    const Secret h = ((residues[i] - factor.prime.reduce(m)) * factor.coefficient).value();
    m = m + multiply(factor.product_before, h, factor.prime.engine());
  }
  return m.resized(public_.bits());
}

// A fault in either half would reveal a factor. The check runs from the very value that is returned
// to the very block that was given, and passes whenever the arithmetic is sound.
SecretBytes PrivateKey::checked_root(const Residue& root, ByteView block) const {
  const big::Modulus& n = public_.modulus_;
  const Secret value = root.value();
  const Secret re_encrypted = n.reduce(value).pow_public(public_.e()).value();
  if (!equal(re_encrypted, Secret::from_bytes(block)).reveal()) {
    throw ArithmeticFault("an RSA private operation on kernel " +
                              std::string(n.engine().kernel_name()) +
                              " gave a wrong result, which was withheld",
                          "check the key; if it is sound, suspect this machine's hardware");
  }
  return value.to_bytes(public_.size());
}

// Ebeid and Lambert's blinding: c^d = (c r^e)^(d-1) * c r^(e-1). It needs no inverse, so every
// block can afford a fresh r, and the key keeps no state.
std::vector<SecretBytes> PrivateKey::raw_private_batch(std::span<const ByteView> blocks,
                                                       Random& random) const {
  const big::Modulus& n = public_.modulus_;
  std::vector<Residue> unblinders;
  std::vector<big::Power> powers;
  for (const ByteView block : blocks) {
    const Residue c = public_.residue_of(block);
    const Residue r = random_residue(n, random);
    unblinders.push_back(c * r.pow_public(public_.e() - 1));
    const Secret blinded = (unblinders.back() * r).value();
    for (const Factor& factor : factors_)
      powers.push_back({factor.prime.reduce(blinded), factor.exponent_less_one});
  }

  const std::vector<Residue> residues = pow_batch(powers);
  std::vector<SecretBytes> roots(blocks.size());
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const Secret power = joined(std::span(residues).subspan(i * factors_.size(), factors_.size()));
    roots[i] = checked_root(n.reduce(power) * unblinders[i], blocks[i]);
  }
  return roots;
}

SecretBytes PrivateKey::raw_private(ByteView block, Random& random) const {
  return std::move(raw_private_batch({&block, 1}, random)[0]);
}

void PrivateKey::check(Random& random) const {
  const std::array<std::string, 3> names{"q", "p", "one of its other factors"};
  for (std::size_t i = 0; i < factors_.size(); ++i) {
    if (!is_probable_prime(factors_[i].prime.value(), big::adversarial_rounds, public_.engine(),
                           random)) {
      throw InputError(
          Error::Code::invalid_key,
          "the RSA key is not valid: " + names.at(std::min<std::size_t>(i, 2)) + " is not prime");
    }
  }
  check_pairwise(random);
}

void PrivateKey::check_pairwise(Random& random) const {
  const SecretBytes message =
      random_residue(public_.modulus_, random).value().to_bytes(public_.size());
  if (!big::equal(raw_private(public_.raw_public(message), random), message).reveal()) {
    throw ArithmeticFault("an RSA key failed its pairwise test", "suspect this machine's hardware");
  }
}

}  // namespace totient::crypto::rsa

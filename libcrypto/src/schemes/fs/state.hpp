// What a key precomputes.
#pragma once

#include "totient/big/precomputed.hpp"
#include "totient/crypto/fs.hpp"

namespace totient::crypto::fs {

struct PublicKey::State {
  State(big::Integer its_n, std::vector<big::Integer> its_values, const big::Engine& engine);

  big::Integer n;
  std::vector<big::Integer> values;
  big::Modulus modulus;
  big::SubsetProducts products;
  /// SHA-256 of n and the values, each as long as n.
  SecretBytes digest;
};

struct PrivateKey::State {
  State(const big::Modulus& n, std::vector<big::Secret> its_secrets);

  std::vector<big::Secret> secrets;
  big::SubsetProducts products;
  /// The same of the secrets. Only nonces depend on it.
  SecretBytes digest;
};

/// |x|, in constant time.
inline big::Secret magnitude(const big::Residue& x) {
  const big::Secret value = x.value();
  const big::Secret negated = x.modulus().value() - value;
  return select(less(negated, value), negated, value);
}

}  // namespace totient::crypto::fs

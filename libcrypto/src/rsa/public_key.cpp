#include <string>
#include <utility>

#include "rsa/limits.hpp"
#include "totient/big/prime.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::crypto::rsa {
namespace {

using big::Integer;
using big::Secret;

big::Modulus checked_modulus(const Integer& n, const Integer& e, const Settings& settings) {
  modulus_limits.enforce(n.bit_length(), settings);
  if (n.is_negative() || !n.is_odd()) throw InputError("the RSA modulus is not odd and positive");
  if (e < 3 || e >= n || !e.is_odd()) {
    throw InputError("the RSA public exponent is not an odd number between 3 and the modulus");
  }
  return big::Modulus(n, settings.engine);
}

}  // namespace

PublicKey::PublicKey(Integer n, Integer e, const Settings& settings)
    : n_(std::move(n)), e_(std::move(e)), modulus_(checked_modulus(n_, e_, settings)) {}

big::Residue PublicKey::residue_of(ByteView block) const {
  if (block.size() != size()) {
    throw InputError("the block has " + std::to_string(block.size()) + " bytes, but a " +
                     std::to_string(bits()) + "-bit key takes " + std::to_string(size()));
  }
  const Secret value = Secret::from_bytes(block);
  // A padded message is always in range, and a ciphertext is public.
  if (!less(value, modulus_.value()).reveal()) {
    throw InputError("the block is not below the key's modulus",
                     "it is damaged, or was made with another key");
  }
  return modulus_.reduce(value.resized(bits()));
}

Bytes PublicKey::raw_public(ByteView block) const {
  const SecretBytes result = residue_of(block).pow_public(e_).value().to_bytes(size());
  big::declassify(result.data(), result.size());  // a ciphertext
  return {result.begin(), result.end()};
}

void PublicKey::check() const {
  if (has_small_factor(modulus_.value(), modulus_.engine()))
    throw InputError("the RSA modulus has a small factor");
  // If n is a power of p, then p - 1 divides n - 1, and so p divides 2^(n-1) - 1.
  const big::Residue fermat = modulus_.reduce(2).pow_public(n_ - 1) - modulus_.one();
  if (gcd(modulus_.value(), fermat.value()).to_integer_vartime() != 1) {
    throw InputError("the RSA modulus is a prime, a power of one, or otherwise easy to factor");
  }
}

}  // namespace totient::crypto::rsa

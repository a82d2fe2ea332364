#include <algorithm>
#include <string>
#include <utility>

#include "schemes/dh/generator.hpp"
#include "totient/crypto/dh.hpp"

namespace totient::crypto::dh {
namespace {

using big::Integer;
using big::Mask;
using big::Secret;

// PKCS#3 keys may use any exponent below p - 1. Half of that would give the public value 1 or -1.
Mask is_valid_exponent(const Secret& x, const Parameters& group) {
  return ~x.is_zero() & less(x, Secret(group.q.value_or(group.p - 1))) &
         ~equal(x, Secret(group.p >> 1));
}

}  // namespace

PublicKey::PublicKey(Group group, Integer y) : group_(std::move(group)), y_(std::move(y)) {
  const char* const hint = "the key is damaged or forged; ask its owner for it again";
  if (!group_.in_range(y_))
    throw InputError(Error::Code::invalid_key, "the DH public value is not between 1 and p - 1",
                     hint);
  if (!group_.in_subgroup(y_))
    throw InputError(Error::Code::invalid_key, "the DH public value is outside its subgroup", hint);
}

PublicKey::PublicKey(Group group, const big::Residue& power)
    : group_(std::move(group)), y_(power.value().to_integer_vartime()) {}

PrivateKey::PrivateKey(Group group, const Secret& x) : group_(std::move(group)) {
  // True of every valid key.
  if (!is_valid_exponent(x, group_.parameters()).reveal()) {
    throw InputError(Error::Code::invalid_key, "the DH private exponent is out of range",
                     "restore the key from a backup");
  }
  // This shows only which convention made the key: short exponents, or full-length ones.
  const bool is_short = x.fits(group_.exponent_bits()).reveal();
  x_ = x.resized(is_short ? group_.exponent_bits() : std::min(x.width(), group_.bits()));
}

PrivateKey PrivateKey::generate(Group group, Random& random) {
  // At least half of all draws are valid, and the others are thrown away.
  for (int attempt = 0; attempt < 128; ++attempt) {
    const Secret x = Secret::random(group.exponent_bits(), random);
    if (is_valid_exponent(x, group.parameters()).reveal()) return {std::move(group), x};
  }
  throw Error(Error::Code::system, "no exponent was found: the random source is broken");
}

PublicKey PrivateKey::public_key() const { return {group_, group_.generator_->pow(x_)}; }

// Both keys were checked, so the result is never 0, 1 or -1.
SecretBytes PrivateKey::shared_value(const PublicKey& peer) const {
  if (peer.group() != group_) {
    throw InputError(Error::Code::wrong_kind,
                     "the keys are from different groups: the private key is from " +
                         describe(group_) + " and the peer's is from " + describe(peer.group()),
                     "both sides must make their keys in one group");
  }
  return group_.modulus_.reduce(peer.y()).pow(x_).value().to_bytes(group_.size());
}

}  // namespace totient::crypto::dh

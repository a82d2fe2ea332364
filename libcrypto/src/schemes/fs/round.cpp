#include "schemes/fs/round.hpp"

#include <utility>

#include "encoding/append.hpp"
#include "schemes/fs/state.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::fs {
namespace {

using big::Integer;
using big::Residue;
using big::Secret;

SecretBytes encoded(const Residue& x) {
  return magnitude(x).to_bytes(big::bytes_for(x.modulus().bits()));
}

SecretBytes commitment_for(const big::SubsetProducts& values, ByteView challenge,
                           const Residue& y) {
  return encoded(y.squared() * values.product_public(Integer::from_bytes(challenge)));
}

}  // namespace

// 16 bytes more than n has leave a bias of 2^-128.
Residue Round::hedged_nonce(const PrivateKey& key, std::initializer_list<ByteView> occasion,
                            Random& random) {
  SecretBytes seed(32);
  random.fill(seed);
  append(seed, {key.state_->digest});
  append(seed, occasion);
  return key.public_.state_->modulus.reduce(
      Secret::from_bytes(shake256(seed, key.public_.size() + 16)));
}

Round::Round(PrivateKey key, std::initializer_list<ByteView> occasion, Random& random)
    : key_(std::move(key)),
      nonce_(hedged_nonce(key_, occasion, random)),
      commitment_(encoded(nonce_.squared())) {
  big::declassify(commitment_.data(), commitment_.size());  // it is sent, or implied by a signature
}

// The challenge is public, so it may choose the table's entries by address.
SecretBytes Round::respond(ByteView challenge) && {
  const PublicKey::State& key = *key_.public_.state_;
  const Residue nonce = std::move(nonce_);
  SecretBytes response =
      encoded(nonce * key_.state_->products.product_public(Integer::from_bytes(challenge)));

  // This passes whenever the arithmetic is sound, and the response is then made public.
  const Residue y = key.modulus.reduce(Secret::from_bytes(response));
  if (!big::equal(commitment_for(key.products, challenge, y), commitment_).reveal()) {
    throw ArithmeticFault("a Fiat-Shamir response on kernel " +
                              std::string(key.modulus.engine().kernel_name()) +
                              " was wrong, and was withheld",
                          "suspect this machine's hardware");
  }
  big::declassify(response.data(), response.size());
  return response;
}

SecretBytes Round::implied_commitment(const PublicKey& key, ByteView challenge, ByteView response) {
  require_in_range(key, response, "response");
  return commitment_for(key.state_->products, challenge,
                        key.state_->modulus.reduce(Integer::from_bytes(response)));
}

void Round::require_in_range(const PublicKey& key, ByteView number, const std::string& name) {
  const Integer value = Integer::from_bytes(number);
  if (value == 0) throw InputError(Error::Code::bad_message, "the " + name + " is zero");
  if (value > key.n() >> 1)
    throw InputError(Error::Code::bad_message, "the " + name + " is out of range");
}

ByteView Round::digest_of(const PublicKey& key) { return key.state_->digest; }

}  // namespace totient::crypto::fs

// RSAES-OAEP (RFC 8017 7.1). A block is 0x00, the masked seed, and the masked data; the data is the
// label's hash, zeros, 0x01 and the message.
#include <algorithm>
#include <string>

#include "schemes/rsa/mgf1.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::crypto::rsa {
namespace {

using big::Limb;
using big::Mask;

struct Fields {
  Fields(ByteSpan block, const Oaep& oaep)
      : seed(block.subspan(1, digest_size(oaep.hash))), data(block.subspan(1 + seed.size())) {}

  ByteSpan seed;
  ByteSpan data;
};

}  // namespace

std::size_t max_message_size(const PublicKey& key, const Oaep& oaep) {
  key.require_may_encrypt();
  const std::size_t overhead = 2 * digest_size(oaep.hash) + 2;
  if (key.size() < overhead) {
    throw InputError(Error::Code::wrong_kind, "a " + std::to_string(key.bits()) +
                                                  "-bit key is too small for OAEP with " +
                                                  std::string(name_of(oaep.hash)));
  }
  return key.size() - overhead;
}

Bytes encrypt(const PublicKey& key, ByteView message, const Oaep& oaep, Random& random) {
  const std::size_t limit = max_message_size(key, oaep);
  if (message.size() > limit) {
    throw InputError(Error::Code::invalid_value,
                     "the message is too long: OAEP with " + std::string(name_of(oaep.hash)) +
                         " and a " + std::to_string(key.bits()) + "-bit key takes at most " +
                         std::to_string(limit) + " bytes");
  }
  SecretBytes block(key.size());
  const auto [seed, data] = Fields(block, oaep);
  std::ranges::copy(digest(oaep.hash, {oaep.label}), data.begin());
  data[data.size() - message.size() - 1] = 1;
  std::ranges::copy(message, data.last(message.size()).begin());

  random.fill(seed);
  apply_mask(data, seed, oaep.mgf1_hash.value_or(oaep.hash));
  apply_mask(seed, data, oaep.mgf1_hash.value_or(oaep.hash));
  return key.raw_public(block);
}

SecretBytes decrypt(const PrivateKey& key, ByteView ciphertext, const Oaep& oaep) {
  const std::size_t limit = max_message_size(key.public_key(), oaep);
  SecretBytes block = key.raw_private(ciphertext);
  const auto [seed, data] = Fields(block, oaep);
  apply_mask(seed, data, oaep.mgf1_hash.value_or(oaep.hash));
  apply_mask(data, seed, oaep.mgf1_hash.value_or(oaep.hash));

  Mask valid = Mask::is_zero(block[0]) &
               big::equal(data.first(seed.size()), digest(oaep.hash, {oaep.label}));
  Mask started;
  Limb length = 0;
  for (const std::uint8_t byte : data.last(limit + 1)) {
    length += started.keep(1);
    started |= Mask::equal(byte, 1);
    valid &= started | Mask::is_zero(byte);
  }

  // The caller learns this much in any case. Which check failed must stay hidden (Manger, 2001).
  if (!(valid & started).reveal()) {
    throw InputError(Error::Code::decryption_failed,
                     "the block does not decrypt with this key and these OAEP options",
                     "the key, the hash, the MGF1 hash and the label must all be the sender's");
  }
  big::declassify(&length, sizeof length);
  const ByteView message = data.last(length);
  return {message.begin(), message.end()};
}

}  // namespace totient::crypto::rsa

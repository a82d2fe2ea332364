// RSAES-PKCS1-v1_5 (RFC 8017 7.2). A block is 0x00, 0x02, eight or more bytes that are not zero,
// 0x00, and the message. Decryption rejects implicitly, as in draft-irtf-cfrg-rsa-guidance.
#include "schemes/rsa/pkcs1.hpp"

#include <string>
#include <utility>

#include "encoding/append.hpp"
#include "encoding/byte_reader.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::rsa {
namespace {

using big::Limb;
using big::Mask;

constexpr std::size_t overhead = 11;

// The draft's IRPRF.
SecretBytes pseudorandom(ByteView key, std::string_view label, std::size_t size) {
  SecretBytes out;
  for (std::size_t i = 0; out.size() < size; ++i) {
    append(out, {hmac_sha256(key, {big_endian<2>(i), bytes_of(label), big_endian<2>(8 * size)})});
  }
  out.resize(size);
  return out;
}

// The last of 128 candidates that is no greater than the limit. The mask covers limit + 1, as
// OpenSSL's does: two programs that answered differently for one key would be an oracle.
Limb synthetic_size(ByteView key, std::size_t limit) {
  const SecretBytes candidates = pseudorandom(key, "length", 256);
  const Limb low_bits = std::bit_ceil(limit + 2) - 1;
  Limb size = 0;
  for (std::size_t at = 0; at < candidates.size(); at += 2) {
    const Limb candidate = from_big_endian(ByteView(candidates).subspan(at, 2)) & low_bits;
    size = Mask::less(limit, candidate).select(size, candidate);
  }
  return size;
}

// One step for each bit of the distance, so that every distance takes the same time.
void shift_to_front(ByteSpan bytes, Limb distance) {
  for (std::size_t step = 1; step < bytes.size(); step *= 2) {
    const Mask stays = Mask::is_zero(distance & step);
    for (std::size_t i = 0; i + step < bytes.size(); ++i)
      bytes[i] = static_cast<std::uint8_t>(stays.select(bytes[i], bytes[i + step]));
  }
}

// Redrawing a zero shows only that there was one.
void fill_without_zeros(ByteSpan padding, Random& random) {
  random.fill(padding);
  for (std::uint8_t& byte : padding) {
    for (int attempt = 0; Mask::is_zero(byte).reveal(); ++attempt) {
      if (attempt == 16) throw Error(Error::Code::system, "the random source gives only zeros");
      random.fill({&byte, 1});
    }
  }
}

// The message, or what stands in for it, ends the block.
struct Decrypted {
  Decrypted(const PrivateKey& key, ByteView ciphertext) {
    const std::size_t limit = max_pkcs1_message_size(key.public_key());
    block = key.raw_private(ciphertext);
    derivation_key =
        hmac_sha256(digest(Hash::sha256, {key.parts().d.to_bytes(block.size())}), {ciphertext});

    Mask started;
    for (const std::uint8_t byte : ByteView(block).subspan(2)) {
      message_size += started.keep(1);
      started |= Mask::is_zero(byte);
    }
    const Mask is_valid = Mask::is_zero(block[0]) & Mask::equal(block[1], 2) & started &
                          ~Mask::less(limit, message_size);
    assign_if(~is_valid, block, pseudorandom(derivation_key, "message", block.size()));
    message_size = is_valid.select(message_size, synthetic_size(derivation_key, limit));
  }

  SecretBytes block;
  SecretBytes derivation_key;
  Limb message_size = 0;  // secret
};

}  // namespace

std::size_t max_pkcs1_message_size(const PublicKey& key) {
  key.require_may_encrypt();
  key.require_not_oaep_only();
  return key.size() - overhead;
}

Bytes encrypt_pkcs1(const PublicKey& key, ByteView message, Random& random) {
  const std::size_t limit = max_pkcs1_message_size(key);
  if (message.size() > limit) {
    throw InputError(Error::Code::invalid_value,
                     "the message is too long: PKCS#1 v1.5 with a " + std::to_string(key.bits()) +
                         "-bit key takes at most " + std::to_string(limit) + " bytes");
  }
  SecretBytes block(key.size() - message.size());
  block[1] = 2;
  fill_without_zeros(ByteSpan(block).subspan(2, block.size() - 3), random);
  append(block, {message});
  return key.raw_public(block);
}

SecretBytes decrypt_pkcs1(const PrivateKey& key, ByteView ciphertext) {
  Decrypted decrypted(key, ciphertext);
  SecretBytes block = std::move(decrypted.block);
  Limb size = decrypted.message_size;
  // The caller learns the length, which may be any for either kind of message. One who only times
  // this call should not, so nothing is allocated or copied by it.
  shift_to_front(block, block.size() - size);
  big::declassify(&size, sizeof size);
  block.resize(size);
  return block;
}

UnwrappedKey decrypt_pkcs1_key(const PrivateKey& key, ByteView ciphertext, std::size_t size) {
  const Decrypted decrypted(key, ciphertext);
  UnwrappedKey result{pseudorandom(decrypted.derivation_key, "key", size),
                      Mask::equal(decrypted.message_size, size)};
  assign_if(result.had_that_size, result.key, ByteView(decrypted.block).last(size));
  return result;
}

}  // namespace totient::crypto::rsa

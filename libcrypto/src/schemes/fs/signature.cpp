// A signature is a round whose challenge is a hash. docs/formats.md gives the bytes.
#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "encoding/append.hpp"
#include "schemes/common/signature_magic.hpp"
#include "schemes/fs/round.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::fs {
namespace {

constexpr std::string_view signature_label = "totient-fs 1 signature";
constexpr std::uint8_t signature_version = 1;

SecretBytes challenge_for(const PublicKey& key, ByteView commitment, ByteView message_digest) {
  SecretBytes hash = digest(
      Hash::sha256, {bytes_of(signature_label), Round::digest_of(key), commitment, message_digest});
  hash.resize(challenge_size);
  return hash;
}

Bytes sign_digest(const PrivateKey& key, ByteView message_digest, Random& random) {
  Round round(key, {bytes_of(signature_label), message_digest}, random);
  const SecretBytes challenge = challenge_for(key.public_key(), round.commitment(), message_digest);
  Bytes signature;
  append(signature, {bytes_of(signature_magic), big_endian<1>(signature_version), challenge,
                     std::move(round).respond(challenge)});
  return signature;
}

SecretBytes commitment_in(const PublicKey& key, ByteView challenge, ByteView response) try {
  return Round::implied_commitment(key, challenge, response);
} catch (const InputError& error) {
  throw InputError(Error::Code::bad_signature, error.what(), error.hint());
}

// The message is read last, so that a malformed signature is refused at once.
template <class Digest>
void verify_with(const PublicKey& key, ByteView signature, Digest digest_message) {
  if (!text_of(signature).starts_with(signature_magic)) {
    throw InputError(Error::Code::bad_signature, "this is not a Fiat-Shamir signature",
                     "it may have been made with an RSA key");
  }
  const ByteView body = signature.subspan(signature_magic.size());
  if (!body.empty() && body[0] != signature_version) {
    throw InputError(Error::Code::unsupported, "the signature has a version other than 1",
                     "a newer totient may read it");
  }
  if (signature.size() != signature_size(key)) {
    throw InputError(
        Error::Code::bad_signature,
        "the signature's length does not fit a key of " + std::to_string(key.bits()) + " bits",
        "it is damaged, or was made with another key");
  }
  const ByteView challenge = body.subspan(1, challenge_size);
  const SecretBytes commitment = commitment_in(key, challenge, body.last(key.size()));
  if (!std::ranges::equal(challenge_for(key, commitment, digest_message()), challenge)) {
    throw InputError(Error::Code::bad_signature, "the signature is not valid",
                     "the file or the signature has changed, or another key made it");
  }
}

}  // namespace

std::size_t signature_size(const PublicKey& key) {
  return signature_magic.size() + 1 + challenge_size + key.size();
}

Bytes sign(const PrivateKey& key, ByteView message, Random& random) {
  return sign_digest(key, digest(Hash::sha256, {message}), random);
}

Bytes sign(const PrivateKey& key, Source& message, Random& random) {
  return sign_digest(key, digest(Hash::sha256, message), random);
}

void verify(const PublicKey& key, ByteView message, ByteView signature) {
  verify_with(key, signature, [&] { return digest(Hash::sha256, {message}); });
}

void verify(const PublicKey& key, Source& message, ByteView signature) {
  verify_with(key, signature, [&] { return digest(Hash::sha256, message); });
}

bool verifies(const PublicKey& key, ByteView message, ByteView signature) try {
  verify(key, message, signature);
  return true;
} catch (const InputError&) {
  return false;
}

}  // namespace totient::crypto::fs

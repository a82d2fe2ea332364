// Finding out how a signature was made, which takes a trial of each padding and hash.
#include <algorithm>
#include <map>

#include "schemes/common/signature_magic.hpp"
#include "schemes/rsa/signature_block.hpp"
#include "schemes/rsa/signing_rules.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::rsa {
namespace {

using Digests = std::map<Hash, SecretBytes>;

// The ways in which the block may have been made. A message is read only once, so all that could
// explain a failure must be known before that.
std::vector<BlockReading> readings_of(const PublicKey& key, ByteView block, const Signing& wanted) {
  if (const auto reading = BlockReading::of(key, block, wanted);
      reading && reading->is_distinctive()) {
    return {*reading};
  }
  std::vector<BlockReading> readings;
  const auto consider = [&](const Signing& signing) {
    const auto reading = BlockReading::of(key, block, signing);
    const bool is_likely = signing.hash == signing.mgf1_hash || signing.hash == wanted.hash;
    if (reading && (is_likely || reading->is_distinctive())) readings.push_back(*reading);
  };
  for (const Hash hash : all_hashes) {
    consider({SignaturePadding::pkcs1, hash, hash});
    for (const Hash mgf1_hash : all_hashes) consider({SignaturePadding::pss, hash, mgf1_hash});
  }
  return readings;
}

Digests digests_for(const std::vector<BlockReading>& readings, Source& message) {
  std::map<Hash, Hasher> hashers;
  for (const BlockReading& reading : readings) {
    hashers.try_emplace(*reading.signing().hash, *reading.signing().hash);
  }
  message.for_each_piece([&](ByteView piece) {
    for (auto& [hash, hasher] : hashers) hasher.write(piece);
  });
  Digests digests;
  for (auto& [hash, hasher] : hashers) digests[hash] = hasher.finish();
  return digests;
}

Digests digests_for(const std::vector<BlockReading>& readings, ByteView message) {
  Digests digests;
  for (const BlockReading& reading : readings) {
    digests[*reading.signing().hash] = digest(*reading.signing().hash, {message});
  }
  return digests;
}

template <class Message>
std::optional<Signing> signing_among(const std::vector<BlockReading>& readings, Message& message) {
  if (readings.empty()) return std::nullopt;
  const Digests digests = digests_for(readings, message);
  const auto valid = std::ranges::find_if(readings, [&](const BlockReading& reading) {
    return reading.signs(digests.at(*reading.signing().hash));
  });
  return valid == readings.end() ? std::nullopt : std::optional(valid->signing());
}

template <class Message>
std::optional<Signing> signing_of(const PublicKey& key, Message& message, ByteView signature) {
  if (!is_block_for(key, signature)) return std::nullopt;
  const Signing likeliest{SignaturePadding::pss, Hash::sha256, Hash::sha256};
  return signing_among(readings_of(key, key.raw_public(signature), likeliest), message);
}

Bytes block_in(const PublicKey& key, ByteView signature) try {
  return key.raw_public(signature);
} catch (const InputError& error) {
  throw InputError(Error::Code::bad_signature, error.what(), error.hint());
}

template <class Message>
void verify_message(const PublicKey& key, Message& message, ByteView signature,
                    const Signing& given) {
  const Signing wanted = completed(key, given);
  if (text_of(signature).starts_with(fs::signature_magic)) {
    throw InputError(Error::Code::bad_signature,
                     "this is a Fiat-Shamir signature, and the key is an RSA key");
  }
  const std::vector<BlockReading> readings = readings_of(key, block_in(key, signature), wanted);
  if (readings.empty()) {
    throw InputError(Error::Code::bad_signature, "the signature is not valid",
                     "it is damaged, or another key made it");
  }
  const std::optional<Signing> found = signing_among(readings, message);
  if (!found) {
    throw InputError(Error::Code::bad_signature, "the signature is not valid",
                     std::ranges::any_of(readings, &BlockReading::is_distinctive)
                         ? "this key made it, but for other contents: the file has changed"
                         : "the file or the signature has changed, or another key made it");
  }
  if (!allows(key.usage(), *found)) refuse_usage(key.usage());
  if (!satisfies(*found, wanted)) throw OtherSigning(*found);
}

}  // namespace

OtherSigning::OtherSigning(const Signing& found)
    : InputError(Code::other_signing,
                 "the signature is not valid with these options, but it is as " + describe(found)),
      found_(found) {}

std::optional<Signing> find_signing(const PublicKey& key, ByteView message, ByteView signature) {
  return signing_of(key, message, signature);
}

std::optional<Signing> find_signing(const PublicKey& key, Source& message, ByteView signature) {
  return signing_of(key, message, signature);
}

void verify(const PublicKey& key, ByteView message, ByteView signature, const Signing& signing) {
  verify_message(key, message, signature, signing);
}

void verify(const PublicKey& key, Source& message, ByteView signature, const Signing& signing) {
  verify_message(key, message, signature, signing);
}

}  // namespace totient::crypto::rsa

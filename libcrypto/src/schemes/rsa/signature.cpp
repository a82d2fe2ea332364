// RSASSA-PSS and RSASSA-PKCS1-v1_5 (RFC 8017 8), within what a key allows (RFC 4055 3.3).
#include <algorithm>
#include <map>
#include <stdexcept>
#include <string>

#include "schemes/common/signature_magic.hpp"
#include "schemes/rsa/signature_block.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::rsa {
namespace {

using Digests = std::map<Hash, SecretBytes>;

bool allows(const Usage& usage, const Signing& signing) {
  if (usage.is_pss_only && signing.padding != SignaturePadding::pss) return false;
  return !usage.pss ||
         (signing.hash == usage.pss->hash && signing.mgf1_hash == usage.pss->mgf1_hash &&
          signing.salt_size.value_or(usage.pss->min_salt_size) >= usage.pss->min_salt_size);
}

[[noreturn]] void refuse_usage(const Usage& usage) {
  throw InputError("this RSA-PSS key allows only " + describe(usage));
}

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
    for (auto& [hash, hasher] : hashers) hasher.add(piece);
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

bool satisfies(const Signing& found, const Signing& wanted) {
  if (found.padding != wanted.padding || found.hash != wanted.hash) return false;
  return found.padding == SignaturePadding::pkcs1 ||
         (found.mgf1_hash == wanted.mgf1_hash &&
          (!wanted.salt_size || found.salt_size == wanted.salt_size));
}

template <class Message>
void verify_message(const PublicKey& key, Message& message, ByteView signature,
                    const Signing& given) {
  const Signing wanted = completed(key, given);
  if (text_of(signature).starts_with(fs::signature_magic)) {
    throw InputError("this is a Fiat-Shamir signature, and the key is an RSA key");
  }
  const std::vector<BlockReading> readings = readings_of(key, key.raw_public(signature), wanted);
  if (readings.empty()) {
    throw InputError("the signature is not valid", "it is damaged, or another key made it");
  }
  const Digests digests = digests_for(readings, message);
  const auto valid = std::ranges::find_if(readings, [&](const BlockReading& reading) {
    return reading.signs(digests.at(*reading.signing().hash));
  });
  if (valid == readings.end()) {
    throw InputError("the signature is not valid",
                     std::ranges::any_of(readings, &BlockReading::is_distinctive)
                         ? "this key made it, but for other contents: the file has changed"
                         : "the file or the signature has changed, or another key made it");
  }
  if (!allows(key.usage(), valid->signing())) refuse_usage(key.usage());
  if (!satisfies(valid->signing(), wanted)) throw OtherSigning(valid->signing());
}

}  // namespace

std::string describe(const Signing& signing) {
  const Hash hash = signing.hash.value_or(Hash::sha256);
  if (signing.padding == SignaturePadding::pkcs1)
    return "PKCS#1 v1.5 with " + std::string(name_of(hash));
  std::string text = "PSS with " + std::string(name_of(hash));
  if (signing.mgf1_hash.value_or(hash) != hash)
    text += ", MGF1 with " + std::string(name_of(*signing.mgf1_hash));
  if (signing.salt_size) text += " and a salt of " + std::to_string(*signing.salt_size) + " bytes";
  return text;
}

std::string describe(const Usage& usage) {
  if (!usage.pss) return "PSS";
  return describe(Signing{SignaturePadding::pss, usage.pss->hash, usage.pss->mgf1_hash}) +
         " and a salt of at least " + std::to_string(usage.pss->min_salt_size) + " bytes";
}

OtherSigning::OtherSigning(const Signing& found)
    : InputError("the signature is not valid with these options, but it is as " + describe(found)),
      found_(found) {}

Signing completed(const PublicKey& key, Signing signing) {
  key.require_not_oaep_only();
  const std::optional<PssRestrictions>& pss = key.usage().pss;
  if (!signing.hash) signing.hash = pss ? pss->hash : Hash::sha256;
  if (!signing.mgf1_hash) signing.mgf1_hash = pss ? pss->mgf1_hash : signing.hash;
  if (!allows(key.usage(), signing)) refuse_usage(key.usage());
  return signing;
}

std::vector<Bytes> sign_digests(const PrivateKey& key, std::span<const ByteView> message_digests,
                                const Signing& signing, Random& random) {
  Signing chosen = completed(key.public_key(), signing);
  // OpenSSL accepts no other length from a key that states one.
  const std::optional<PssRestrictions>& pss = key.public_key().usage().pss;
  if (pss && !chosen.salt_size) chosen.salt_size = pss->min_salt_size;

  std::vector<SecretBytes> blocks;
  for (const ByteView message_digest : message_digests) {
    if (message_digest.size() != digest_size(*chosen.hash)) {
      throw std::invalid_argument("the digest's size is not that of the hash");
    }
    blocks.push_back(encode_block(key.public_key(), message_digest, chosen, random));
  }
  std::vector<Bytes> signatures;
  for (const SecretBytes& signature :
       key.raw_private_batch(std::vector<ByteView>(blocks.begin(), blocks.end()))) {
    big::declassify(signature.data(), signature.size());
    signatures.emplace_back(signature.begin(), signature.end());
  }
  return signatures;
}

Bytes sign_digest(const PrivateKey& key, ByteView message_digest, const Signing& signing,
                  Random& random) {
  return std::move(sign_digests(key, {&message_digest, 1}, signing, random)[0]);
}

Bytes digest_to_sign(const PublicKey& key, Source& message, const Signing& signing) {
  const SecretBytes bytes = digest(*completed(key, signing).hash, message);
  return {bytes.begin(), bytes.end()};
}

Bytes sign(const PrivateKey& key, ByteView message, const Signing& signing, Random& random) {
  return sign_digest(key, digest(*completed(key.public_key(), signing).hash, {message}), signing,
                     random);
}

Bytes sign(const PrivateKey& key, Source& message, const Signing& signing, Random& random) {
  return sign_digest(key, digest_to_sign(key.public_key(), message, signing), signing, random);
}

void verify(const PublicKey& key, ByteView message, ByteView signature, const Signing& signing) {
  verify_message(key, message, signature, signing);
}

void verify(const PublicKey& key, Source& message, ByteView signature, const Signing& signing) {
  verify_message(key, message, signature, signing);
}

}  // namespace totient::crypto::rsa

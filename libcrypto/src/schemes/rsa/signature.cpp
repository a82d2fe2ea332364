// RSASSA-PSS and RSASSA-PKCS1-v1_5 (RFC 8017 8), within what a key allows (RFC 4055 3.3).
#include <stdexcept>
#include <string>

#include "schemes/rsa/signature_block.hpp"
#include "schemes/rsa/signing_rules.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::rsa {
namespace {

Signing with_hashes(const PublicKey& key, Signing signing) {
  const std::optional<PssRestrictions>& pss = key.usage().pss;
  if (!signing.hash) signing.hash = pss ? pss->hash : Hash::sha256;
  if (!signing.mgf1_hash) signing.mgf1_hash = pss ? pss->mgf1_hash : signing.hash;
  return signing;
}

void require_digest_size(ByteView message_digest, Hash hash) {
  if (message_digest.size() != digest_size(hash))
    throw std::invalid_argument("the digest's size is not that of the hash");
}

}  // namespace

// The message is hashed last, so that a malformed signature is refused at once.
bool accepts(const PublicKey& key, ByteView signature, const Signing& signing,
             const std::function<SecretBytes(Hash)>& digest_with) {
  const Signing wanted = with_hashes(key, signing);
  if (key.oaep_only() || !is_block_for(key, signature)) return false;
  const std::optional<BlockReading> reading =
      BlockReading::of(key, key.raw_public(signature), wanted);
  return reading && allows(key.usage(), reading->signing()) &&
         satisfies(reading->signing(), wanted) && reading->signs(digest_with(*wanted.hash));
}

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

Signing completed(const PublicKey& key, Signing signing) {
  key.require_not_oaep_only();
  signing = with_hashes(key, signing);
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
    require_digest_size(message_digest, *chosen.hash);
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

bool verifies(const PublicKey& key, ByteView message, ByteView signature, const Signing& signing) {
  return accepts(key, signature, signing, [&](Hash hash) { return digest(hash, {message}); });
}

bool verifies(const PublicKey& key, Source& message, ByteView signature, const Signing& signing) {
  return accepts(key, signature, signing, [&](Hash hash) { return digest(hash, message); });
}

bool verifies_digest(const PublicKey& key, ByteView message_digest, ByteView signature,
                     const Signing& signing) {
  require_digest_size(message_digest, *with_hashes(key, signing).hash);
  return accepts(key, signature, signing, [&](Hash /*hash*/) {
    return SecretBytes(message_digest.begin(), message_digest.end());
  });
}

}  // namespace totient::crypto::rsa

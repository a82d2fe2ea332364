// Finding out why a signature was refused, which takes a trial of each padding and hash. Nothing
// here accepts one.
#include <algorithm>
#include <array>
#include <map>

#include "schemes/common/signature_magic.hpp"
#include "schemes/rsa/signature_block.hpp"
#include "schemes/rsa/signing_rules.hpp"
#include "symmetric/hashes.hpp"

namespace totient::crypto::rsa {
namespace {

using Digests = std::map<Hash, SecretBytes>;

// The ways in which the signature may have been made, as far as they show without the message.
std::vector<BlockReading> readings_of(const PublicKey& key, ByteView signature,
                                      const Signing& wanted) {
  if (!is_block_for(key, signature)) return {};
  const Bytes block = key.raw_public(signature);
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

// A reading whose digest is not known counts if it is too rare to be chance.
std::optional<Signing> signing_among(const std::vector<BlockReading>& readings,
                                     const Digests& digests) {
  const auto valid = std::ranges::find_if(readings, [&](const BlockReading& reading) {
    const auto known = digests.find(*reading.signing().hash);
    return known == digests.end() ? reading.is_distinctive() : reading.signs(known->second);
  });
  return valid == readings.end() ? std::nullopt : std::optional(valid->signing());
}

template <class Message>
std::optional<Signing> signing_of(const PublicKey& key, Message& message, ByteView signature) {
  const Signing likeliest{SignaturePadding::pss, Hash::sha256, Hash::sha256};
  const std::vector<BlockReading> readings = readings_of(key, signature, likeliest);
  return readings.empty() ? std::nullopt : signing_among(readings, digests_for(readings, message));
}

InputError bad_signature(const std::string& cause, const std::string& hint = {}) {
  return {Error::Code::bad_signature, cause, hint};
}

// A program that holds a signature as a number may write its bytes in another way than RFC 8017's.
struct Rewriting {
  const char* cause;
  const char* hint;
  std::vector<BlockReading> readings;
};

std::array<Rewriting, 2> rewritings_of(const PublicKey& key, ByteView signature,
                                       const Signing& wanted) {
  // A line end that was added to a raw signature can make up for the bytes that it lost.
  std::vector<BlockReading> shortened;
  for (const std::string_view line_end : {"", "\n", "\r\n"}) {
    if (!text_of(signature).ends_with(line_end)) continue;
    const ByteView number = signature.first(signature.size() - line_end.size());
    if (number.size() >= key.size()) continue;
    Bytes padded(key.size() - number.size());
    padded.insert(padded.end(), number.begin(), number.end());
    std::ranges::copy(readings_of(key, padded, wanted), std::back_inserter(shortened));
  }
  return {{{"the signature is not valid: it has lost the zero bytes at its start",
            "its writer took it for a number; put them back, so that it is as long as the key",
            shortened},
           {"the signature is not valid: its bytes are reversed, as in Windows' CryptoAPI",
            "put them in the opposite order, with the most significant first",
            readings_of(key, Bytes(signature.rbegin(), signature.rend()), wanted)}}};
}

// `digests_of` gives the digests that those readings need, or as many as can still be had.
[[noreturn]] void explain_refusal(
    const PublicKey& key, ByteView signature, const Signing& wanted,
    const std::function<Digests(const std::vector<BlockReading>&)>& digests_of) {
  const std::vector<BlockReading> readings = readings_of(key, signature, wanted);
  const std::array<Rewriting, 2> rewritings = rewritings_of(key, signature, wanted);
  std::vector<BlockReading> all = readings;
  for (const Rewriting& rewriting : rewritings)
    all.insert(all.end(), rewriting.readings.begin(), rewriting.readings.end());
  const Digests digests = all.empty() ? Digests() : digests_of(all);

  if (const std::optional<Signing> found = signing_among(readings, digests)) {
    if (!allows(key.usage(), *found)) refuse_usage(key.usage());
    throw OtherSigning(*found);
  }
  for (const Rewriting& rewriting : rewritings) {
    if (signing_among(rewriting.readings, digests) || signing_among(rewriting.readings, {}))
      throw bad_signature(rewriting.cause, rewriting.hint);
  }
  if (text_of(signature).starts_with(fs::signature_magic))
    throw bad_signature("this is a Fiat-Shamir signature, and the key is an RSA key");
  if (signature.size() != key.size()) {
    throw bad_signature("the signature has " + std::to_string(signature.size()) + " bytes, but a " +
                        std::to_string(key.bits()) + "-bit key takes " +
                        std::to_string(key.size()));
  }
  constexpr const char* cause = "the signature is not valid";
  if (readings.empty()) throw bad_signature(cause, "it is damaged, or another key made it");
  throw bad_signature(cause, signing_among(readings, {})
                                 ? "this key made it, but for other contents: the file has changed"
                                 : "the file or the signature has changed, or another key made it");
}

}  // namespace

OtherSigning::OtherSigning(const Signing& found)
    : InputError(
          Code::other_signing,
          "the signature is not valid with these options: it was made as " + describe(found)),
      found_(found) {}

std::optional<Signing> find_signing(const PublicKey& key, ByteView message, ByteView signature) {
  return signing_of(key, message, signature);
}

std::optional<Signing> find_signing(const PublicKey& key, Source& message, ByteView signature) {
  return signing_of(key, message, signature);
}

void verify(const PublicKey& key, ByteView message, ByteView signature, const Signing& signing) {
  const Signing wanted = completed(key, signing);
  if (verifies(key, message, signature, wanted)) return;
  explain_refusal(key, signature, wanted,
                  [&](const std::vector<BlockReading>& all) { return digests_for(all, message); });
}

// A source can be read only once. If the refusal took it, that one digest is all there is.
void verify(const PublicKey& key, Source& message, ByteView signature, const Signing& signing) {
  const Signing wanted = completed(key, signing);
  Digests taken;
  if (accepts(key, signature, wanted,
              [&](Hash hash) { return taken[hash] = digest(hash, message); }))
    return;
  explain_refusal(key, signature, wanted, [&](const std::vector<BlockReading>& all) {
    return taken.empty() ? digests_for(all, message) : taken;
  });
}

}  // namespace totient::crypto::rsa

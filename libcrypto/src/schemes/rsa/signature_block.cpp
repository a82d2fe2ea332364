#include "schemes/rsa/signature_block.hpp"

#include <algorithm>
#include <string>

#include "asn1/algorithms.hpp"
#include "schemes/rsa/mgf1.hpp"

namespace totient::crypto::rsa {
namespace {

constexpr std::uint8_t pss_trailer = 0xbc;

// 0x00, 0x01, eight or more of 0xff, 0x00, and the DigestInfo. Empty if that does not fit.
SecretBytes pkcs1_block(std::size_t size, Hash hash, ByteView message_digest) {
  const SecretBytes info = der::sequence(
      {der::hash_algorithm(hash), der::element(der::Tag::octet_string, {message_digest})});
  if (size < info.size() + 11) return {};
  SecretBytes block{0x00, 0x01};
  block.resize(size - info.size() - 1, 0xff);
  block.push_back(0x00);
  append(block, {info});
  return block;
}

// The block has one bit fewer than n. It is the masked data, a hash, and the trailer; the data is
// zeros, 0x01 and the salt.
struct PssLayout {
  PssLayout(const PublicKey& key, Hash hash)
      : size(big::bytes_for(key.bits() - 1)),
        hash_size(digest_size(hash)),
        top_bits(static_cast<std::uint8_t>(0xffU >> (8 * size - (key.bits() - 1)))) {}

  [[nodiscard]] bool has_room_for(std::size_t salt_size) const {
    return salt_size < size && size >= hash_size + salt_size + 2;
  }
  [[nodiscard]] std::size_t data_size() const { return size - hash_size - 1; }

  void toggle_mask(ByteSpan data, ByteView hash, Hash mgf1_hash) const {
    apply_mask(data, hash, mgf1_hash);
    data[0] &= top_bits;
  }

  std::size_t size;
  std::size_t hash_size;
  std::uint8_t top_bits;
};

SecretBytes pss_hash(Hash hash, ByteView message_digest, ByteView salt) {
  return digest(hash, {big_endian<8>(0), message_digest, salt});
}

SecretBytes pss_block(const PublicKey& key, ByteView message_digest, const Signing& signing,
                      Random& random) {
  const PssLayout layout(key, *signing.hash);
  const std::size_t salt_size = signing.salt_size.value_or(layout.hash_size);
  if (!layout.has_room_for(salt_size)) return {};
  SecretBytes block(key.size() - layout.hash_size - 1);
  const ByteSpan data = ByteSpan(block).last(layout.data_size());
  data[data.size() - salt_size - 1] = 0x01;
  random.fill(data.last(salt_size));
  const SecretBytes hash = pss_hash(*signing.hash, message_digest, data.last(salt_size));
  layout.toggle_mask(data, hash, *signing.mgf1_hash);
  append(block, {hash, big_endian<1>(pss_trailer)});
  return block;
}

}  // namespace

bool is_block_for(const PublicKey& key, ByteView signature) {
  return signature.size() == key.size() && big::Integer::from_bytes(signature) < key.n();
}

SecretBytes encode_block(const PublicKey& key, ByteView message_digest, const Signing& signing,
                         Random& random) {
  SecretBytes block = signing.padding == SignaturePadding::pss
                          ? pss_block(key, message_digest, signing, random)
                          : pkcs1_block(key.size(), *signing.hash, message_digest);
  if (block.empty()) {
    throw InputError(Error::Code::wrong_kind, "a " + std::to_string(key.bits()) +
                                                  "-bit key is too small for " + describe(signing));
  }
  return block;
}

BlockReading::BlockReading(const Signing& signing, ByteView hash, ByteView salt,
                           bool is_distinctive)
    : signing_(signing),
      hash_(hash.begin(), hash.end()),
      salt_(salt.begin(), salt.end()),
      is_distinctive_(is_distinctive) {}

// The whole block is compared with one that we build. Parsing it has let forgeries through.
std::optional<BlockReading> BlockReading::of(const PublicKey& key, ByteView block,
                                             const Signing& signing) {
  if (signing.padding == SignaturePadding::pss) return of_pss(key, block, signing);
  const ByteView hash = block.last(digest_size(*signing.hash));
  if (block[1] != 0x01 ||
      !std::ranges::equal(block, pkcs1_block(block.size(), *signing.hash, hash)))
    return std::nullopt;
  return BlockReading({signing.padding, signing.hash, signing.hash}, hash, {}, true);
}

std::optional<BlockReading> BlockReading::of_pss(const PublicKey& key, ByteView block,
                                                 Signing signing) {
  const PssLayout layout(key, *signing.hash);
  if (!layout.has_room_for(0) || block.back() != pss_trailer ||
      big::Integer::from_bytes(block).bit_length() >= key.bits()) {
    return std::nullopt;
  }
  block = block.last(layout.size);
  const ByteView hash = block.subspan(layout.data_size(), layout.hash_size);
  Bytes data(block.begin(), hash.begin());
  layout.toggle_mask(data, hash, *signing.mgf1_hash);

  const auto separator = std::ranges::find_if(data, [](std::uint8_t byte) { return byte != 0; });
  if (separator == data.end() || *separator != 0x01) return std::nullopt;
  const ByteView salt(separator + 1, data.end());
  signing.salt_size = salt.size();
  return BlockReading(signing, hash, salt, separator - data.begin() >= 4);
}

bool BlockReading::signs(ByteView message_digest) const {
  if (signing_.padding == SignaturePadding::pkcs1) return std::ranges::equal(hash_, message_digest);
  return std::ranges::equal(hash_, pss_hash(*signing_.hash, message_digest, salt_));
}

}  // namespace totient::crypto::rsa

#include "symmetric/hashes.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

#include "symmetric/gcrypt.hpp"
#include "totient/crypto/text.hpp"

namespace totient::crypto {
namespace {

using gcrypt::initialise;
using gcrypt::require_success;

struct HashInfo {
  Hash hash;
  std::string_view name;
  int algorithm;
  std::size_t size;
};

constexpr std::array hashes{
    HashInfo{Hash::sha1, "sha1", GCRY_MD_SHA1, 20},
    HashInfo{Hash::sha224, "sha224", GCRY_MD_SHA224, 28},
    HashInfo{Hash::sha256, "sha256", GCRY_MD_SHA256, 32},
    HashInfo{Hash::sha384, "sha384", GCRY_MD_SHA384, 48},
    HashInfo{Hash::sha512, "sha512", GCRY_MD_SHA512, 64},
    HashInfo{Hash::sha512_224, "sha512-224", GCRY_MD_SHA512_224, 28},
    HashInfo{Hash::sha512_256, "sha512-256", GCRY_MD_SHA512_256, 32},
};

const HashInfo& info_of(Hash hash) {
  const auto* found = std::ranges::find(hashes, hash, &HashInfo::hash);
  if (found == hashes.end()) throw std::invalid_argument("no such hash");
  return *found;
}

// Lower-case letters and digits alone, with "sha2-" read as "sha".
std::string simplified(std::string_view name) {
  std::string simple;
  for (const char c : lower_case(name)) {
    if (c == '-' && simple == "sha2") simple.pop_back();
    if (c == '-' || c == '_' || c == '/') continue;
    simple += c;
  }
  return simple;
}

std::unique_ptr<gcry_md_handle, void (*)(gcry_md_handle*)> open_hash(int algorithm) {
  initialise();
  gcry_md_hd_t handle = nullptr;
  require_success(gcry_md_open(&handle, algorithm, 0));
  return {handle, gcry_md_close};
}

// With GCRY_MD_FLAG_HMAC the first buffer is the key.
SecretBytes hash_buffers(Hash hash, unsigned flags, ByteView first,
                         std::initializer_list<ByteView> rest) {
  initialise();
  std::vector<gcry_buffer_t> buffers;
  const auto add = [&](ByteView part) {
    if (part.empty()) return;
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-const-cast): libgcrypt only reads it
    buffers.push_back({0, 0, part.size(), const_cast<std::uint8_t*>(part.data())});
  };
  buffers.reserve(1 + rest.size());
  add(first);
  std::ranges::for_each(rest, add);
  SecretBytes out(digest_size(hash));
  require_success(gcry_md_hash_buffers(info_of(hash).algorithm, flags, out.data(), buffers.data(),
                                       static_cast<int>(buffers.size())));
  return out;
}

}  // namespace

int gcrypt::algorithm_of(Hash hash) { return info_of(hash).algorithm; }

std::optional<Hash> find_hash(std::string_view name) {
  for (const HashInfo& info : hashes) {
    if (simplified(info.name) == simplified(name)) return info.hash;
  }
  return std::nullopt;
}

std::string_view name_of(Hash hash) { return info_of(hash).name; }

std::vector<std::string_view> hash_names() {
  std::vector<std::string_view> names(hashes.size());
  std::ranges::transform(hashes, names.begin(), &HashInfo::name);
  return names;
}

std::size_t digest_size(Hash hash) { return info_of(hash).size; }

SecretBytes digest(Hash hash, std::initializer_list<ByteView> parts) {
  return hash_buffers(hash, 0, {}, parts);
}

SecretBytes digest(Hash hash, Source& source) {
  Hasher hasher(hash);
  source.for_each_piece([&](ByteView piece) { hasher.write(piece); });
  return hasher.finish();
}

SecretBytes shake256(ByteView input, std::size_t size) {
  const auto handle = open_hash(GCRY_MD_SHAKE256);
  gcry_md_write(handle.get(), input.data(), input.size());
  SecretBytes out(size);
  require_success(gcry_md_extract(handle.get(), GCRY_MD_SHAKE256, out.data(), size));
  return out;
}

Hasher::Hasher(Hash hash)
    : size_(digest_size(hash)),
      state_(open_hash(info_of(hash).algorithm).release(),
             [](void* state) { gcry_md_close(static_cast<gcry_md_hd_t>(state)); }) {}

void Hasher::write(ByteView bytes) {
  gcry_md_write(static_cast<gcry_md_hd_t>(state_.get()), bytes.data(), bytes.size());
}

SecretBytes Hasher::finish() {
  auto* const handle = static_cast<gcry_md_hd_t>(state_.get());
  const ByteView hash(gcry_md_read(handle, 0), size_);
  SecretBytes result(hash.begin(), hash.end());
  gcry_md_reset(handle);
  return result;
}

SecretBytes hmac(Hash hash, ByteView key, std::initializer_list<ByteView> parts) {
  static constexpr std::array<std::uint8_t, 32> zeros{};  // HMAC pads a key with zeros
  return hash_buffers(hash, GCRY_MD_FLAG_HMAC, key.empty() ? zeros : key, parts);
}

SecretBytes hkdf_sha256(ByteView key_material, ByteView salt, ByteView info) {
  static constexpr std::array<std::uint8_t, 1> first_block{1};
  return hmac_sha256(hmac_sha256(salt, {key_material}), {info, first_block});
}

}  // namespace totient::crypto

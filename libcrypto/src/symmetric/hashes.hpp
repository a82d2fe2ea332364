// Hashes and MACs.
#pragma once

#include <array>
#include <initializer_list>
#include <memory>

#include "totient/bytes.hpp"
#include "totient/crypto/hash.hpp"
#include "totient/crypto/stream.hpp"

struct gcry_md_handle;  // NOLINT(readability-identifier-naming): libgcrypt's

namespace totient::crypto {

inline constexpr std::array all_hashes{Hash::sha1,      Hash::sha224, Hash::sha256,
                                       Hash::sha384,    Hash::sha512, Hash::sha512_224,
                                       Hash::sha512_256};

std::size_t digest_size(Hash hash);
/// The hash of all the parts, one after another.
SecretBytes digest(Hash hash, std::initializer_list<ByteView> parts);
SecretBytes digest(Hash hash, Source& source);
SecretBytes shake256(ByteView input, std::size_t size);

class Hasher {
 public:
  explicit Hasher(Hash hash);

  void add(ByteView bytes);
  SecretBytes finish();

 private:
  std::size_t size_;
  std::unique_ptr<gcry_md_handle, void (*)(gcry_md_handle*)> handle_;
};

SecretBytes hmac_sha256(ByteView key, std::initializer_list<ByteView> parts);
/// RFC 5869 with 32 bytes of output.
SecretBytes hkdf_sha256(ByteView key_material, ByteView salt, ByteView info);

}  // namespace totient::crypto

// The blocks that signatures are made from: EMSA-PSS and EMSA-PKCS1-v1_5 (RFC 8017 9).
#pragma once

#include <optional>

#include "totient/crypto/rsa.hpp"

namespace totient::crypto::rsa {

/// Whether `raw_public` takes it.
bool is_block_for(const PublicKey& key, ByteView signature);

// These take a Signing whose hashes are both given.

/// A key that is too small is an InputError.
SecretBytes encode_block(const PublicKey& key, ByteView message_digest, const Signing& signing,
                         Random& random);

/// A block that has the form of one way of signing. It may have that by chance.
class BlockReading {
 public:
  static std::optional<BlockReading> of(const PublicKey& key, ByteView block,
                                        const Signing& signing);

  /// With the salt's size as it was found.
  [[nodiscard]] const Signing& signing() const { return signing_; }
  /// Whether the form is too rare to be chance.
  [[nodiscard]] bool is_distinctive() const { return is_distinctive_; }
  [[nodiscard]] bool signs(ByteView message_digest) const;

 private:
  BlockReading(const Signing& signing, ByteView hash, ByteView salt, bool is_distinctive);
  static std::optional<BlockReading> of_pss(const PublicKey& key, ByteView block, Signing signing);

  Signing signing_;
  Bytes hash_;
  Bytes salt_;
  bool is_distinctive_;
};

}  // namespace totient::crypto::rsa

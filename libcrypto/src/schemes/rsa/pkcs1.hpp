#pragma once

#include "totient/crypto/rsa.hpp"

namespace totient::crypto::rsa {

struct UnwrappedKey {
  SecretBytes key;
  /// Whether `decrypt_pkcs1` gives this very key. Wrong padding may do so too.
  big::Mask had_that_size;
};

/// As `decrypt_pkcs1`, for a key of a known size. A message of any other size, real or not, gives
/// way to a pseudorandom key, always the same for one ciphertext. So every block gives some key.
UnwrappedKey decrypt_pkcs1_key(const PrivateKey& key, ByteView ciphertext, std::size_t size);

}  // namespace totient::crypto::rsa

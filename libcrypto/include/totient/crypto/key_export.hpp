// Keys in the forms that other systems import.
#pragma once

#include "totient/cxx20.hpp"

#include "totient/crypto/key.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

inline constexpr std::size_t max_wrapped_material_size = std::size_t{1} << 16;

/// PKCS#11's CKM_RSA_AES_KEY_WRAP: a fresh AES-256 key under RSA-OAEP, and then the material under
/// that key, by RFC 5649. Key services take a private key as PKCS#8 in DER, and a secret as it is.
Bytes wrap_material(const rsa::PublicKey& recipient, ByteView material, const rsa::Oaep& oaep = {},
                    Random& random = system_random());
/// The AES key may have any of its three sizes.
SecretBytes unwrap_material(const rsa::PrivateKey& key, ByteView wrapped,
                            const rsa::Oaep& oaep = {});

/// As `Key::encode_pkcs12`, but with 3DES and SHA-1, for systems that read nothing newer. A guess
/// at the passphrase may cost less than it did in the key's own file.
SecretBytes encode_legacy_pkcs12(const Key& key, ByteView passphrase,
                                 Random& random = system_random());

}  // namespace totient::crypto

#pragma GCC visibility pop

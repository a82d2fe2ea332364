// ASN.1 keys under a passphrase.
#pragma once

#include "keys/reading.hpp"

namespace totient::crypto {

/// EncryptedPrivateKeyInfo with PBES2 (RFC 8018 6.2).
Key decode_encrypted_pkcs8(ByteView der, Reading& reading);
SecretBytes encode_encrypted_pkcs8(const Key& key, ByteView passphrase, Random& random);

// The body of a PEM block with RFC 1421's headers, as OpenSSL uses them.
bool has_legacy_headers(std::string_view body);
Key decode_legacy_pem(std::string_view body, Reading& reading);

}  // namespace totient::crypto

// ASN.1 keys under a passphrase.
#pragma once

#include "keys/asn1/pbe.hpp"
#include "keys/base/reading.hpp"

namespace totient::crypto {

// EncryptedPrivateKeyInfo (RFC 5958 3).

/// It refers to `der`.
Pbe read_encrypted_pkcs8(ByteView der);
Key decode_encrypted_pkcs8(ByteView der, Reading& reading);
SecretBytes encrypt_pkcs8(ByteView plain, ByteView passphrase, const PassphraseHash& hash,
                          Random& random);

// A PEM block with RFC 1421's headers, as OpenSSL uses them.

bool has_legacy_headers(std::string_view body);
Key decode_legacy_pem(std::string_view body, Reading& reading);

}  // namespace totient::crypto

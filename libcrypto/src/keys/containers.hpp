// Keys in ASN.1: PKCS#1 (RFC 8017 A.1), PKCS#8 (RFC 5958) and SubjectPublicKeyInfo (RFC 5280).
#pragma once

#include "asn1/der.hpp"
#include "totient/crypto/key.hpp"

namespace totient::crypto {

enum class Container {
  pkcs1_public,
  pkcs1_private,
  pkcs8,
  encrypted_pkcs8,
  spki,
  certificate,
  unknown,
};

/// Goes by the first fields, even if the rest is missing. What is foreign throws ForeignError.
Container classify(ByteView der);

/// Any container that is neither encrypted nor a certificate.
Key decode_container(ByteView der, const Settings& settings);
/// `fields` are the contents of the sequence.
Key decode_spki(der::Reader fields, const Settings& settings);

SecretBytes encode_pkcs8(const Key& key);
SecretBytes encode_spki(const Key& key);

}  // namespace totient::crypto

// Keys in ASN.1: PKCS#1 (RFC 8017 A.1), PKCS#8 (RFC 5958) and SubjectPublicKeyInfo (RFC 5280).
#pragma once

#include "asn1/der.hpp"
#include "totient/crypto/key.hpp"

namespace totient::crypto {

enum class Container {
  two_numbers,  ///< PKCS#1's public key, or PKCS#3's parameters
  pkcs1_private,
  pkcs8,
  encrypted_pkcs8,
  spki,
  certificate,
  request,
  pkcs12,
  dh_parameters,
};

/// Goes by the first fields, even if the rest is missing. What is foreign throws ForeignError.
Container classify(ByteView der);
/// Such as "an RSA key".
std::string describe(Container container, ByteView der);

/// Of two numbers. A prime modulus would hide nothing, so they are then DH parameters.
bool starts_with_prime(ByteView der, const big::Engine& engine);

/// Any key that is not encrypted.
Key decode_container(ByteView der, const Settings& settings);
/// `fields` are the contents of the sequence.
Key decode_spki(der::Reader fields, const Settings& settings);

SecretBytes encode_pkcs8(const Key& key);
SecretBytes encode_spki(const Key& key);

/// Equal for two copies of a key, or its two halves, whatever else their files stated.
std::string fingerprint_of_numbers(const Key& key);

}  // namespace totient::crypto

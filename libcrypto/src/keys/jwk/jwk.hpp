// RSA keys as JSON Web Keys (RFC 7517, and RFC 7518 6.3).
#pragma once

#include "encoding/json.hpp"
#include "totient/crypto/key.hpp"

namespace totient::crypto::jwk {

std::optional<std::string> kid_of(const json::Value& object);

/// Another type of key throws ForeignError.
Key decode(const json::Value& object, const Settings& settings);
/// Without a line end.
SecretBytes encode(const Key& key);
/// As `encode_key_set`.
Bytes encode_set(std::span<const Key> keys);

}  // namespace totient::crypto::jwk

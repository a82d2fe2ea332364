// RSA keys as JSON Web Keys (RFC 7517, and RFC 7518 6.3).
#pragma once

#include "keys/json.hpp"
#include "totient/crypto/key.hpp"

namespace totient::crypto::jwk {

struct Found {
  std::vector<json::Value> keys;
  std::vector<std::string_view> texts;  ///< all the JSON that was read
};

/// Every object with a "kty", at any depth: so also those of a set. The text may be JSON within a
/// JSON string, and is then unescaped in place.
Found find_keys(SecretBytes& text);

/// Another type of key throws ForeignError.
Key decode(const json::Value& object, const Settings& settings);
SecretBytes encode(const Key& key);

}  // namespace totient::crypto::jwk

// Things that people hold which are not keys that we read, so that an error can name them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "totient/crypto/key.hpp"

namespace totient::crypto {

enum class Foreign {
  other_protection,
  other_ssh_protection,
  ssh_certificate,
  ssh1_key,
  ssh2_private_key,
  java_keystore,
  windows_key,
  pgp_key,
  // The rest are not keys.
  revocation_list,
  dh_parameters,
  dsa_parameters,
  ec_parameters,
  cms_file,
  age_file,
  other_asn1,
};

/// Says what the thing is and, where a command converts it, which.
class ForeignError : public InputError {
 public:
  explicit ForeignError(Foreign kind);
  /// `thing` is such as "an Ed25519 key".
  static ForeignError other_key(const std::string& thing);
  /// One of age's kinds of key that we lack.
  static ForeignError other_age_key(const std::string& thing);
  static ForeignError no_key(const std::string& thing);

  [[nodiscard]] bool is_key() const { return is_key_; }
  /// Empty for a key of another type, and the like.
  [[nodiscard]] std::optional<Foreign> kind() const { return kind_; }
  /// Such as "a PGP key".
  [[nodiscard]] const char* thing() const { return thing_.what(); }

 private:
  ForeignError(const std::string& thing, const char* hint, bool is_key);

  std::runtime_error thing_;  // a string that is copied without throwing
  bool is_key_;
  std::optional<Foreign> kind_;
};

[[noreturn]] inline void refuse_foreign(Foreign kind) { throw ForeignError(kind); }

/// Such as "an Ed25519 key", from the name that a format has for its type: an object identifier,
/// SSH's name, or a JWK's "kty" or "crv".
std::string key_of_type(std::string_view type);

[[noreturn]] inline void refuse_key_of_type(std::string_view type) {
  throw ForeignError::other_key(key_of_type(type));
}

/// Such as "an RSA key".
std::string a_key_of(KeyType type);
[[noreturn]] void refuse_type(KeyType found, KeyType wanted);
[[noreturn]] void refuse_public_key();

}  // namespace totient::crypto

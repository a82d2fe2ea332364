// PuTTY's private key files, of versions 2 and 3 (appendix C of its manual).
#pragma once

#include "encoding/key_text.hpp"
#include "keys/base/reading.hpp"
#include "symmetric/passphrases.hpp"

namespace totient::crypto::ssh {

inline constexpr std::string_view putty_start = "PuTTY-User-Key-File-";

class PuttyFile {
 public:
  /// From its first line to its MAC. A flaw in those lines is an InputError.
  explicit PuttyFile(Text text);

  /// Of an Ed25519 key, or an RSA key with two primes. An empty passphrase means none, as version 2
  /// must have.
  static SecretBytes encode(const Key& key, int version, ByteView passphrase, Random& random);

  Key key(Reading& reading) const;

 private:
  struct Secrets {
    SecretBytes key;
    SecretBytes iv;
    SecretBytes mac_key;
  };

  struct Opened {
    SecretBytes private_part;
    std::string_view comment;
  };

  PuttyFile() = default;

  [[nodiscard]] Secrets derive(ByteView passphrase) const;
  [[nodiscard]] SecretBytes mac_of(ByteView private_part, std::string_view comment,
                                   const Secrets& secrets) const;
  Opened open(Reading& reading) const;
  [[nodiscard]] KeyDetails details(std::string_view comment) const;

  int version_ = 0;
  std::string type_;
  bool is_locked_ = false;
  std::string comment_;
  SecretBytes public_part_;
  std::optional<Argon2> argon2_;
  SecretBytes salt_;
  SecretBytes private_part_;
  SecretBytes mac_;
};

}  // namespace totient::crypto::ssh

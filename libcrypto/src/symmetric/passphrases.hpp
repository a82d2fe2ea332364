// Keys from passphrases. Each call gives `size` bytes, and refuses a cost past its limit at once,
// with an InputError. The addresses of scrypt, bcrypt and Argon2 depend on the passphrase, by
// design.
#pragma once

#include "totient/big/engine.hpp"
#include "totient/crypto/hash.hpp"
#include "totient/error.hpp"

namespace totient::crypto {

/// `subject` names what did not open.
inline InputError wrong_passphrase(const std::string& subject = "key") {
  return {Error::Code::wrong_passphrase,
          "the passphrase is wrong, or the " + subject + " is damaged"};
}

class Pbkdf2 {
 public:
  Pbkdf2(Hash hash, std::size_t rounds);

  [[nodiscard]] SecretBytes derive(ByteView passphrase, ByteView salt, std::size_t size) const;
  [[nodiscard]] std::string describe() const;

 private:
  Hash hash_;
  std::size_t rounds_;
};

/// RFC 7914.
class Scrypt {
 public:
  Scrypt(std::size_t n, std::size_t r, std::size_t p, std::size_t most_gibibytes = 1);

  [[nodiscard]] SecretBytes derive(ByteView passphrase, ByteView salt, std::size_t size) const;
  [[nodiscard]] std::string describe() const;

 private:
  std::size_t n_;
  std::size_t r_;
  std::size_t p_;
};

/// OpenSSH's bcrypt_pbkdf.
class Bcrypt {
 public:
  Bcrypt(std::size_t rounds, big::Engine engine);

  [[nodiscard]] SecretBytes derive(ByteView passphrase, ByteView salt, std::size_t size) const;
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] std::size_t rounds() const { return rounds_; }

 private:
  std::size_t rounds_;
  big::Engine engine_;
};

/// RFC 9106, version 0x13. The passphrase is not empty.
class Argon2 {
 public:
  enum class Flavour { d, i, id };

  Argon2(Flavour flavour, std::size_t kibibytes, std::size_t passes, std::size_t lanes);

  [[nodiscard]] SecretBytes derive(ByteView passphrase, ByteView salt, std::size_t size) const;
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] std::size_t kibibytes() const { return kibibytes_; }
  [[nodiscard]] std::size_t passes() const { return passes_; }

 private:
  Flavour flavour_;
  std::size_t kibibytes_;
  std::size_t passes_;
  std::size_t lanes_;
};

// The rest only repeat a hash, and are for old formats.

/// RFC 8018 5.1. It gives at most 16 bytes.
class Pbkdf1 {
 public:
  enum class Digest { md5, sha1 };

  Pbkdf1(Digest digest, std::size_t rounds);

  [[nodiscard]] SecretBytes derive(ByteView passphrase, ByteView salt, std::size_t size) const;
  [[nodiscard]] std::string describe() const;

 private:
  Digest digest_;
  std::size_t rounds_;
};

/// RFC 7292 B.2. It takes the passphrase as that standard encodes it.
class Pkcs12Kdf {
 public:
  enum class Purpose : std::uint8_t { key = 1, iv = 2, mac = 3 };

  Pkcs12Kdf(Hash hash, std::size_t rounds);

  [[nodiscard]] SecretBytes derive(ByteView passphrase, ByteView salt, std::size_t size,
                                   Purpose purpose) const;
  [[nodiscard]] std::string describe() const;

 private:
  Hash hash_;
  std::size_t rounds_;
};

/// What OpenSSL's legacy PEM has: MD5, once for each 16 bytes.
SecretBytes derive_for_legacy_pem(ByteView passphrase, ByteView salt, std::size_t size);

/// For a function that repeats a hash. `name` is the function's.
std::size_t checked_rounds(std::size_t rounds, const std::string& name);

}  // namespace totient::crypto

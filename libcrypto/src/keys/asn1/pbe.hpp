// Encryption under a passphrase, as ASN.1 names it: PBES2 and PBES1 (RFC 8018), and the schemes of
// PKCS#12 (RFC 7292 C).
#pragma once

#include <functional>

#include "asn1/algorithms.hpp"
#include "symmetric/passphrases.hpp"
#include "totient/crypto/key.hpp"

namespace totient::crypto {

struct Passphrase {
  /// The ways in which programs encode one, from the standard's.
  static std::vector<Passphrase> readings_of(ByteView bytes);

  SecretBytes bytes;
  SecretBytes wide;  ///< for PKCS#12's own hash
};

/// The parameters of PBKDF2 (RFC 8018 A.2).
struct Pbkdf2Terms {
  static Pbkdf2Terms read(der::Algorithm function);

  Bytes salt;
  PassphraseHash hash;
  std::optional<std::size_t> key_size;
  Pbkdf2 function;
};

/// The hash of an HMAC.
Hash read_hmac(der::Algorithm algorithm);

class Pbe {
 public:
  /// A scheme that we lack throws ForeignError, and a cost past its limit an InputError.
  Pbe(der::Algorithm scheme, ByteView ciphertext);

  /// Empty if the padding is wrong, as it is for all but one wrong passphrase in 256.
  [[nodiscard]] std::optional<SecretBytes> open(const Passphrase& passphrase) const;
  /// As `KeyDetails::protection`.
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] const PassphraseHash& hash() const { return hash_; }
  /// About as many rounds of a hash as `open` takes.
  [[nodiscard]] std::size_t cost() const { return cost_; }
  /// Whether the readings of a passphrase differ to it.
  [[nodiscard]] bool takes_wide_passphrase() const { return takes_wide_passphrase_; }

  struct Sealed {
    SecretBytes scheme;
    SecretBytes ciphertext;
  };
  /// With AES-256-CBC, which every reader has. `hash` is PBKDF2 or scrypt.
  static Sealed seal(ByteView plaintext, ByteView passphrase, const PassphraseHash& hash,
                     Random& random);

 private:
  struct KeyAndIv {
    SecretBytes key;
    SecretBytes iv;
  };

  void read_pbes2(der::Reader parts);
  void read_older(const std::string& id, der::Reader fields);

  ByteView ciphertext_;
  BlockCipher cipher_{};
  std::function<KeyAndIv(const Passphrase&)> derive_;
  std::string derivation_;
  PassphraseHash hash_;
  std::size_t cost_ = 0;
  bool takes_wide_passphrase_ = false;
};

}  // namespace totient::crypto

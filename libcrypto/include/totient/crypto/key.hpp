// Keys as they are kept in files.
#pragma once

#include <exception>
#include <functional>
#include <memory>
#include <string>
#include <variant>

#include "totient/crypto/dh.hpp"
#include "totient/crypto/fs.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::crypto {
struct StatedAlgorithm;
}  // namespace totient::crypto

#pragma GCC visibility push(default)

namespace totient::crypto {

inline constexpr std::size_t max_key_file_size = std::size_t{1} << 20;

enum class KeyType { rsa, dh, fs };

/// "RSA", "DH" or "Fiat-Shamir".
std::string name_of(KeyType type);

enum class KeyFormat {
  pkcs8,  ///< a private key
  spki,   ///< a public key, as SubjectPublicKeyInfo; of a private key, its public half
  // The rest hold an RSA key, private or public.
  pkcs1,
  ssh,  ///< OpenSSH's private key file, or the `ssh-rsa` line that age reads too
  jwk,
  xml,    ///< .NET's RSAKeyValue
  putty,  ///< version 3, and only for a private key
};

enum class KeyEncoding {
  text,
  der,  ///< only for `pkcs8`, `spki` and `pkcs1`
};

/// How CMS names the certificate that a key came in.
struct CertificateId {
  Bytes issuer_and_serial;  ///< in DER
  Bytes key_identifier;     ///< empty if it states none
};

/// How a file makes a key of its passphrase, and so what a guess at the passphrase costs.
struct PassphraseHash {
  enum class Function {
    iterated,  ///< a bare hash, as in PKCS#12's MAC and the old formats
    pbkdf2,
    scrypt,
    bcrypt,
    argon2,
  };

  Function function = Function::iterated;
  Hash hash = Hash::sha256;    ///< of the first two functions; MD5 counts as SHA-1
  std::size_t rounds = 1;      ///< or Argon2's passes, or scrypt's p
  std::size_t memory = 0;      ///< the bytes that scrypt or Argon2 fills
  std::size_t block_size = 0;  ///< scrypt's 128*r
};

/// Both are empty if the file has no passphrase.
struct PassphraseCost {
  std::optional<PassphraseHash> cipher = {};
  std::optional<PassphraseHash> mac = {};  ///< only in PKCS#12
};

/// What its file said about a key. The comment may hold any bytes.
struct KeyOrigin {
  std::string protection = {};  ///< the cipher and the passphrase's hash, if any
  std::string comment = {};
  std::optional<CertificateId> certificate = {};
  PassphraseCost cost = {};
};

/// What else its file said, where the format has room for it. A later release may add members.
struct KeyDetails {
  // A JWK's members. They are written to a JWK again.
  std::optional<std::string> kid = {};
  std::string use = {};
  std::string alg = {};

  // These are in DER, and may be empty.
  Bytes certificate = {};
  Bytes request = {};
  /// The certificates of the authorities in its file. Null if there were none.
  std::shared_ptr<const std::vector<Bytes>> authorities = {};

  /// This is the public half, in clear, of a private key whose passphrase was not asked for.
  bool stayed_locked = false;
};

/// Called only for a protected key, and at most once for a file.
using AskPassphrase = std::function<SecretBytes()>;

/// A key of any type, private or public. Asking for what it is not throws an InputError that says
/// what it is.
class Key {
 public:
  explicit Key(rsa::PublicKey key) : key_(std::move(key)) {}
  explicit Key(rsa::PrivateKey key) : key_(std::move(key)) {}
  explicit Key(dh::PublicKey key) : key_(std::move(key)) {}
  explicit Key(dh::PrivateKey key) : key_(std::move(key)) {}
  explicit Key(fs::PublicKey key) : key_(std::move(key)) {}
  explicit Key(fs::PrivateKey key) : key_(std::move(key)) {}

  /// The only key of `KeyFile::parse`.
  static Key parse(ByteView file, const Settings& settings = {}, const AskPassphrase& ask = {});

  /// A format that cannot hold all of the key is an InputError.
  [[nodiscard]] SecretBytes encode(KeyFormat format,
                                   KeyEncoding encoding = KeyEncoding::text) const;
  /// A private key under a passphrase, which is not empty, as `pkcs8`, `ssh` or `putty`. Its hash
  /// costs no less than that in the key's origin. If the format cannot match that, it is an
  /// InputError.
  [[nodiscard]] SecretBytes encode_protected(ByteView passphrase,
                                             KeyFormat format = KeyFormat::pkcs8,
                                             KeyEncoding encoding = KeyEncoding::text,
                                             Random& random = system_random()) const;

  /// A private key with the certificates in its details, as PKCS#12. The passphrase may be empty,
  /// and otherwise costs as in `encode_protected`. The comment becomes the key's name.
  [[nodiscard]] SecretBytes encode_pkcs12(ByteView passphrase,
                                          Random& random = system_random()) const;

  [[nodiscard]] KeyType type() const;
  [[nodiscard]] bool is_private() const;
  [[nodiscard]] std::size_t bits() const;
  [[nodiscard]] Key public_half() const;

  [[nodiscard]] const KeyOrigin& origin() const { return origin_; }
  [[nodiscard]] Key with_origin(KeyOrigin origin) const;
  [[nodiscard]] const KeyDetails& details() const { return details_; }
  [[nodiscard]] Key with_details(KeyDetails details) const;

  /// Whether the two have the same public numbers, whatever their restrictions.
  [[nodiscard]] bool matches(const Key& other) const;

  [[nodiscard]] rsa::PublicKey rsa_public() const;
  [[nodiscard]] rsa::PrivateKey rsa_private() const;
  [[nodiscard]] dh::PublicKey dh_public() const;
  [[nodiscard]] dh::PrivateKey dh_private() const;
  [[nodiscard]] fs::PublicKey fs_public() const;
  [[nodiscard]] fs::PrivateKey fs_private() const;

  /// Runs the checks that are too slow for every load, such as primality.
  void check() const;

  /// SHA-256 of the DER SubjectPublicKeyInfo, in hex.
  [[nodiscard]] std::string fingerprint() const;
  /// As `ssh-keygen -l` prints it. For RSA keys.
  [[nodiscard]] std::string ssh_fingerprint() const;

 private:
  friend struct StatedAlgorithm;

  template <class Wanted>
  [[nodiscard]] const Wanted& as(KeyType wanted) const;

  // In the order of KeyType.
  std::variant<rsa::PublicKey, rsa::PrivateKey, dh::PublicKey, dh::PrivateKey, fs::PublicKey,
               fs::PrivateKey>
      key_;
  KeyOrigin origin_;
  KeyDetails details_;
  Bytes algorithm_;  // the AlgorithmIdentifier of its file, where that may state more
};

struct KeyFile {
  /// Reads any KeyFormat, protected or not, PKCS#12, and X.509 certificates and requests, going by
  /// content. It is lenient about the text around a key and strict about the key itself. Every
  /// piece of the file is a key, or is in `skipped`, or is an InputError: docs/formats.md says
  /// which. So is a file with no key that we read, and the error then names what it does hold.
  static KeyFile parse(ByteView file, const Settings& settings = {}, const AskPassphrase& ask = {});

  /// When `parse_public` asks for the passphrase of a protected key.
  enum class Unlock {
    /// Not if the file has the public half in clear, or one certificate or chain to stand for it.
    if_needed,
    always,
  };
  /// For recipients, peers and signers. It takes no public key from a member of some JSON document
  /// that is not known to hold one.
  static KeyFile parse_public(ByteView file, const Settings& settings = {},
                              const AskPassphrase& ask = {}, Unlock unlock = Unlock::if_needed);

  enum class Purpose {
    any,          ///< as in `parse`
    public_keys,  ///< as in `parse_public`
    description,  ///< as `any`, but a public half in clear may stand for a protected key
    with_chain,   ///< as `any`, but authorities are wanted in the details, and so are not reported
  };

  struct Query {
    Settings settings = {};
    AskPassphrase ask = {};
    Purpose purpose = Purpose::any;
    Unlock unlock = Unlock::if_needed;
    /// If the file has a JWK with this "kid", no other key counts. A set without one is an
    /// InputError.
    std::optional<std::string> kid = {};
  };
  /// Either of those, with every option.
  static KeyFile read(ByteView file, const Query& query);

  /// More than one is an InputError.
  [[nodiscard]] const Key& only() const;

  /// Distinct, and at least one. A private key stands for its public half and its certificate too.
  std::vector<Key> keys;
  /// What was left out and why, such as keys of other kinds and the authorities of a chain. It is
  /// for telling the user, who may have counted on them.
  std::vector<std::string> skipped;
};

/// A file as one who checks it wants to see it: a key that is weak or damaged does not hide the
/// rest.
struct KeyListing {
  class Entry {
   public:
    Entry(std::string place, Key key) : place_(std::move(place)), key_(std::move(key)) {}
    Entry(std::string place, std::exception_ptr fault)
        : place_(std::move(place)), fault_(std::move(fault)) {}

    /// Such as "line 3".
    [[nodiscard]] const std::string& place() const { return place_; }
    [[nodiscard]] bool is_sound() const { return key_.has_value(); }
    /// Throws the InputError that says what is wrong with it, if anything is. A private key that
    /// matches none of the certificates beside it is wrong too.
    [[nodiscard]] const Key& key() const;

   private:
    std::string place_;
    std::optional<Key> key_;
    std::exception_ptr fault_;
  };

  /// Otherwise as `KeyFile::parse`.
  static KeyListing parse(ByteView file, const Settings& settings = {},
                          const AskPassphrase& ask = {});
  /// The query's purpose does not matter.
  static KeyListing read(ByteView file, const KeyFile::Query& query);

  /// At least one.
  std::vector<Entry> entries;
  std::vector<std::string> skipped;
};

/// The public halves of RSA keys, as a JWK set. One with no "kid" gets its thumbprint (RFC 7638).
/// Different keys with one "kid" are an InputError.
Bytes encode_key_set(std::span<const Key> keys);

struct ReprotectedFile {
  SecretBytes file;
  // As `KeyOrigin::protection`.
  std::string old_protection;
  std::string new_protection = {};
  /// Such as "PKCS#8". Empty if the key kept its format.
  std::string new_format = {};
};

/// A file with one private key, or a PKCS#12 file, under another passphrase. It keeps all else that
/// it holds, the cost of its hash, and its format, unless that has only a quick hash: under a
/// passphrase, PKCS#1 becomes PKCS#8 and PuTTY 2 becomes PuTTY 3. `ask_new` is called once the file
/// has opened, and an empty answer removes the passphrase. The result has been read back.
ReprotectedFile change_passphrase(ByteView file, const Settings& settings, const AskPassphrase& ask,
                                  const AskPassphrase& ask_new, Random& random = system_random());

/// The group in a file of PKCS#3 or X9.42 parameters. Empty if it has none, or has a key too.
std::optional<dh::Group> parse_dh_parameters(ByteView file, const Settings& settings = {});
/// X9.42 if the group states q, and otherwise PKCS#3.
SecretBytes encode_dh_parameters(const dh::Group& group, KeyEncoding encoding = KeyEncoding::text);

/// Whether a file seems to hold a key, even a damaged one or a kind that we cannot read. For
/// deciding whether the file may be overwritten. A secret in hex counts, but a raw one cannot be
/// told from other bytes. It takes any size, or any part of a long file.
bool looks_like_key(ByteView file);

}  // namespace totient::crypto

#pragma GCC visibility pop

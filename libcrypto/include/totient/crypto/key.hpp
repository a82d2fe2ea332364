// Keys as they are kept in files.
#pragma once

#include "totient/cxx20.hpp"

#include <chrono>
#include <functional>
#include <memory>
#include <string>
#include <variant>

#include "totient/crypto/dh.hpp"
#include "totient/crypto/fs.hpp"
#include "totient/crypto/rsa.hpp"

namespace totient::crypto {
struct StatedAlgorithm;
namespace x25519 {
struct Key;
}  // namespace x25519
}  // namespace totient::crypto

#pragma GCC visibility push(default)

namespace totient::crypto {

inline constexpr std::size_t max_key_file_size = std::size_t{1} << 20;

enum class KeyType {
  rsa,
  dh,
  fs,
  // These two serve only for age files.
  x25519,   ///< age's own
  ed25519,  ///< SSH's
};

/// Such as "RSA" or "Fiat-Shamir".
std::string name_of(KeyType type);

enum class KeyFormat {
  pkcs8,  ///< a private key
  spki,   ///< a public key, as SubjectPublicKeyInfo; of a private key, its public half
  // These hold an RSA key, private or public. `ssh` and `putty` hold an Ed25519 key too.
  pkcs1,
  ssh,  ///< OpenSSH's private key file, or a line of authorized_keys
  jwk,
  xml,    ///< .NET's RSAKeyValue
  putty,  ///< version 3, and only for a private key
  age,    ///< the public half of an X25519 key, as `age1...`
};

enum class KeyEncoding {
  text,
  der,  ///< only for `pkcs8`, `spki` and `pkcs1`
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

/// Called only for a protected key, and at most once for a file.
using AskPassphrase = std::function<SecretBytes()>;

class Key;

/// What its file said about a key. Its texts may hold any bytes. A later release may add members.
struct KeyDetails {
  std::string protection = {};  ///< the cipher and the passphrase's hash, if any
  PassphraseCost cost = {};
  std::string comment = {};

  // A JWK's members. They are written to a JWK again.
  std::optional<std::string> kid = {};
  std::string use = {};
  std::string alg = {};
  std::optional<std::vector<std::string>> key_ops = {};

  // These are in DER, and may be empty.
  Bytes certificate = {};
  Bytes request = {};
  /// The certificates of the authorities in its file. Null if there were none.
  std::shared_ptr<const std::vector<Bytes>> authorities = {};

  std::string place = {};       ///< such as "line 3"
  std::string principals = {};  ///< from its line of allowed_signers
  bool was_chosen = false;      ///< by the query's `kid`

  /// This is the public half, in clear, of a private key whose passphrase was not asked for.
  bool stayed_locked = false;
  /// Then this gives the private key.
  std::function<Key(const AskPassphrase&)> unlock = {};
};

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
  /// For the library's own use, as `curve` is.
  explicit Key(const x25519::Key& key);

  /// The only key of a file, as `KeyFile::read` finds it.
  static Key parse(ByteView file, const Settings& settings = {}, const AskPassphrase& ask = {});

  /// A format that cannot hold all of the key is an InputError.
  [[nodiscard]] SecretBytes encode(KeyFormat format,
                                   KeyEncoding encoding = KeyEncoding::text) const;
  /// A private key under a passphrase, which is not empty, as `pkcs8`, `ssh` or `putty`. Its hash
  /// costs no less than that in the key's details. If the format cannot match that, it is an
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
  [[nodiscard]] bool is_on_curve() const { return type() >= KeyType::x25519; }
  [[nodiscard]] bool is_private() const;
  [[nodiscard]] std::size_t bits() const;
  [[nodiscard]] Key public_half() const;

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
  [[nodiscard]] const x25519::Key& curve() const;

  /// Runs the checks that are too slow for every load, such as primality.
  void check() const;

  /// SHA-256 of the DER SubjectPublicKeyInfo, in hex.
  [[nodiscard]] std::string fingerprint() const;
  /// As `ssh-keygen -l` prints it. For RSA and Ed25519 keys.
  [[nodiscard]] std::string ssh_fingerprint() const;

 private:
  friend struct StatedAlgorithm;

  template <class Wanted>
  [[nodiscard]] const Wanted& as(KeyType wanted) const;

  // In the order of KeyType.
  std::variant<rsa::PublicKey, rsa::PrivateKey, dh::PublicKey, dh::PrivateKey, fs::PublicKey,
               fs::PrivateKey, std::shared_ptr<const x25519::Key>>
      key_;
  KeyDetails details_;
  Bytes algorithm_;  // the AlgorithmIdentifier of its file, where that may state more
};

/// The keys that a file stands for. A file is either about one key, and then any text may surround
/// it, or is a list, which may hold only what its grammar names. docs/formats.md has the rules.
struct KeyFile {
  /// What the keys are for, which decides whether an entry is fit.
  enum class Purpose {
    any,         ///< the keys themselves, unlocked
    with_chain,  ///< the same, with the one certificate that each has
    signing,     ///< the same, to sign with
    // For the rest, a public half in clear may stand for a protected key.
    description,
    public_keys,  ///< to hand on: the file's only key even if it is unfit, or a list's fit ones
    recipients,
    signers,     ///< whose signatures are accepted
    identities,  ///< to decrypt with, whatever the file says of their dates or uses
  };

  /// When the passphrase of a protected key is asked for, if its public half would do.
  enum class Unlock {
    /// Not if the file has that half in clear, or one certificate or chain to stand for it.
    if_needed,
    always,
  };

  struct Query {
    Settings settings = {};
    AskPassphrase ask = {};
    Purpose purpose = Purpose::any;
    Unlock unlock = Unlock::if_needed;
    /// If the file has a key with this JWK "kid" or PKCS#12 alias, no other key counts. A set
    /// without one is an InputError.
    std::optional<std::string> kid = {};
    /// Any other type is unfit. With none, all are fit.
    std::vector<KeyType> types = {};
    /// Of the signatures, for `signers`. It is "file" if none is given.
    std::optional<std::string> name_space = {};
    /// An SSH line's date with no Z after it is in the system's time zone.
    std::chrono::sys_seconds now =
        std::chrono::floor<std::chrono::seconds>(std::chrono::system_clock::now());
  };

  /// Reads any KeyFormat, protected or not, PKCS#12, and X.509 certificates and requests, going by
  /// content. A file with no fit key is an InputError that names what it does hold.
  static KeyFile read(ByteView file, const Query& query);
  /// That for the purpose `any`, and for RSA, DH and Fiat-Shamir keys.
  static KeyFile parse(ByteView file, const Settings& settings = {}, const AskPassphrase& ask = {});
  /// The same for `recipients`.
  static KeyFile parse_public(ByteView file, const Settings& settings = {},
                              const AskPassphrase& ask = {}, Unlock unlock = Unlock::if_needed);

  /// More than one is an InputError.
  [[nodiscard]] const Key& only() const;
  /// Whether an `@revoked` line names that key. Whoever joins the keys of several files must ask.
  [[nodiscard]] bool revokes(const Key& key) const;

  /// Distinct, and at least one. A private key stands for its public half and its certificate too.
  std::vector<Key> keys;
  /// What was left out that the user may have counted on, each with its place. Comments, parameters
  /// and the authorities of a chain are not among it.
  std::vector<std::string> skipped;
  /// What `revokes` searches, in order.
  std::vector<std::string> revoked_digests = {};
};

/// A file as one who checks it wants to see it: a key that is weak or damaged does not hide the
/// rest.
struct KeyListing {
  /// It has either a key or a fault. A private key that matches none of the certificates beside it
  /// is at fault too.
  struct Row {
    std::string place;
    std::optional<Key> key;
    std::optional<InputError> fault;
  };

  static KeyListing read(ByteView file, const KeyFile::Query& query);

  /// At least one.
  std::vector<Row> rows;
  std::vector<std::string> skipped;
  /// What `KeyFile::read` would have against the file, even if every row were sound.
  std::optional<InputError> refusal;
};

/// Every certificate of a file in DER, wherever it stands, with those that issued another last.
std::vector<Bytes> certificates_in(ByteView file, const AskPassphrase& ask = {});

/// The public halves of RSA keys, as a JWK set. One with no "kid" gets its thumbprint (RFC 7638).
/// Different keys with one "kid" are an InputError.
Bytes encode_key_set(std::span<const Key> keys);

struct ReprotectedFile {
  SecretBytes file;
  // As `KeyDetails::protection`.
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

}  // namespace totient::crypto

#pragma GCC visibility pop

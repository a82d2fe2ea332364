// Files in the age v1 format (https://c2sp.org/age). Both directions stream in bounded memory. A
// team overlaps the reading, the cipher and the writing, with 1 MiB for each thread. The source is
// then read by one thread at a time, and so is the sink written, but both at once.
#pragma once

#include "totient/cxx20.hpp"

#include <memory>
#include <string>

#include "totient/crypto/envelope.hpp"
#include "totient/crypto/key.hpp"
#include "totient/crypto/stream.hpp"
#include "totient/team.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::age {

/// The part of a file's header that gives its key to one recipient.
struct Stanza {
  /// Words of printable ASCII, and at least one. The first is the type.
  std::vector<std::string> arguments;
  Bytes body;
};

/// Someone to whom a file can be encrypted.
class Recipient {
 public:
  virtual ~Recipient() = default;

  /// `file_key` has 16 bytes.
  [[nodiscard]] virtual Stanza wrap(ByteView file_key, Random& random) const = 0;
  /// Whether the stanza is this recipient's, as far as can be told without the secret.
  [[nodiscard]] virtual Outline::Match match(const Stanza& /*stanza*/) const {
    return Outline::Match::perhaps;
  }
};

/// The secret with which a recipient decrypts.
class Identity {
 public:
  virtual ~Identity() = default;

  /// The file's key, or nothing if the stanza is someone else's. An InputError ends the decryption.
  /// But one with the code `decryption_failed` or `wrong_passphrase` does so only if no other
  /// stanza or identity opens the file.
  [[nodiscard]] virtual std::optional<SecretBytes> unwrap(const Stanza& stanza) const = 0;
};

using Recipients = std::vector<std::shared_ptr<const Recipient>>;
using Identities = std::vector<std::shared_ptr<const Identity>>;

/// Any one of the recipients can decrypt the result.
void encrypt_to(const Recipients& recipients, Source& plaintext, Sink& out,
                Armor armor = Armor::off, Random& random = system_random(), const Team& team = {});

/// Takes binary or armored input. Each 64 KiB is authenticated before it is written, but the file
/// is known to be whole only on return: after an exception, discard what was written.
void decrypt_with(const Identities& identities, Source& in, Sink& plaintext, const Team& team = {});

// Keys.

/// One key, in both of its roles.
struct KeyPair {
  /// Of an X25519 key, an Ed25519 key, or an RSA key that may encrypt.
  static KeyPair of(const Key& key);

  std::shared_ptr<const Recipient> recipient;
  std::shared_ptr<const Identity> identity = {};  ///< null if the key is public
};

/// `KeyFile::read`, for a file that may itself be an age file under a passphrase, as age keeps its
/// identities.
KeyFile read_keys(ByteView file, const KeyFile::Query& query = {});
/// The same for `KeyListing::read`.
KeyListing list_keys(ByteView file, const KeyFile::Query& query = {});
/// The same for `crypto::change_passphrase`. A file of age identities is protected in that way.
ReprotectedFile change_passphrase(ByteView file, const Settings& settings, const AskPassphrase& ask,
                                  const AskPassphrase& ask_new, Random& random = system_random());

/// What `read_keys` finds, with the X25519 and Ed25519 keys apart and ready for use.
struct KeyRing {
  static KeyRing read(ByteView file, const KeyFile::Query& query = {});

  std::vector<Key> keys;
  std::vector<KeyPair> curve_keys;
  std::vector<std::string> skipped;
};

// Passphrases. At a work factor of w, scrypt fills 2^w KiB of memory.

inline constexpr unsigned default_work_factor = 18;
inline constexpr unsigned max_work_factor = 22;

/// It must be a file's only recipient. An empty passphrase is an InputError.
std::shared_ptr<const Recipient> passphrase_recipient(ByteView passphrase,
                                                      unsigned work_factor = default_work_factor);
/// It asks only if the file has a passphrase, within that limit. A wrong one is an InputError
/// with the code `wrong_passphrase`.
std::shared_ptr<const Identity> passphrase_identity(AskPassphrase ask,
                                                    unsigned work_factor_limit = max_work_factor);

/// Tries each private key on each recipient, and compares each public key's tag. Given the file's
/// size, it reads little more than the header of a binary one.
Outline inspect(std::span<const KeyPair> keys, Source& in, std::optional<std::uint64_t> size = {});

// The same for RSA keys alone.

/// The six characters by which a file names a recipient.
std::string recipient_tag(const rsa::PublicKey& key);

void encrypt(std::span<const rsa::PublicKey> recipients, Source& plaintext, Sink& out,
             Armor armor = Armor::off, Random& random = system_random(), const Team& team = {});
void decrypt(std::span<const rsa::PrivateKey> keys, Source& in, Sink& plaintext,
             const Team& team = {});

}  // namespace totient::crypto::age

#pragma GCC visibility pop

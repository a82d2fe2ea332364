// Encrypted files in the Cryptographic Message Syntax (RFC 5652 and RFC 5083), as `openssl cms`
// reads and writes them. Bad files throw InputError.
#pragma once

#include "totient/cxx20.hpp"

#include "totient/crypto/envelope.hpp"
#include "totient/crypto/key.hpp"
#include "totient/crypto/stream.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::cms {

/// GCM's own limit.
inline constexpr std::uint64_t max_content_size = (std::uint64_t{1} << 36) - 32;

/// Private keys whose passphrase is asked for only if a file may be for them.
struct LockedKeys {
  std::optional<Key> public_half;  ///< unless their file hides that too
  std::function<std::vector<Key>()> unlock;
};

/// The recipients of a file, or the keys to try on one. There is at least one.
struct Keys {
  /// RSA keys. One that came in a certificate is named by it, and any other by its hash.
  std::vector<Key> rsa = {};
  /// An AES key that both sides have, of 16, 24 or 32 bytes.
  std::optional<SecretBytes> secret = {};
  /// Only `decrypt` uses these, and only their RSA keys.
  std::vector<LockedKeys> locked = {};
};

/// Such a secret from its file: the bytes themselves, or hex as it is really saved.
SecretBytes parse_secret(ByteView file);

struct Layout {
  Armor armor = Armor::off;
  /// The plaintext's size, which makes the file DER; so does a plaintext under 256 KiB. Otherwise
  /// it is BER. A size that proves wrong is an InputError.
  std::optional<std::uint64_t> size = {};
  bool is_smime = false;  ///< which is text, whatever `armor` says
};

/// Writes AuthEnvelopedData with AES-256-GCM and RSA-OAEP with SHA-256, in bounded memory. With a
/// shorter secret, the AES is of the secret's size. The content's key is marked as one for GCM,
/// unless it has only 16 bytes.
void encrypt(const Keys& recipients, Source& plaintext, Sink& out, const Layout& layout = {},
             Random& random = system_random());

/// What some receivers demand.
struct Demands {
  bool cbc = false;    ///< EnvelopedData with AES-CBC, which anyone can change unseen
  bool pkcs1 = false;  ///< PKCS#1 v1.5 in place of OAEP
  /// The plaintext is first signed with this private key, and attached, as S/MIME if the file is.
  std::optional<Key> signer = {};
};

void encrypt(const Keys& recipients, Source& plaintext, Sink& out, const Layout& layout,
             const Demands& demands, Random& random = system_random());

inline constexpr std::size_t recognition_size = std::size_t{1} << 16;
/// Whether a file is CMS in any of its wrappings, going by its first `recognition_size` bytes.
bool is_cms(ByteView start);

/// Gives back what was written to it, once all of that has been written. It gets only ciphertext.
class Spool : public Sink, public Source {};

/// A file's only check comes at its end, so its content has to wait somewhere.
struct Holding {
  /// Without one, the ciphertext waits in memory.
  Spool* spool = nullptr;
  /// A promise that nobody sees the plaintext before `decrypt` returns, and that it is discarded
  /// after an exception. Most files then need no spool.
  bool output_is_provisional = false;
};

enum class Integrity {
  checked,
  none,  ///< CBC: whoever handled the file may have changed it unseen
};

/// Takes DER, BER, PEM, S/MIME or bare base64; AES-GCM, AES-CBC or 3DES-CBC; and OAEP, PKCS#1 v1.5
/// or AES key wrap. No error tells which padding was wrong.
///
/// Whoever handles a GCM file can rewrite it as a CBC one, which is caught only if its key is
/// marked. And whether a CBC file decrypts tells something of its plaintext. So CBC is refused
/// before any key is used, unless `least` is `Integrity::none`. With PKCS#1 v1.5 and CBC, one wrong
/// key in 256 gives random bytes and no error, so a key that came with its certificate is then
/// tried only if the file names it.
[[nodiscard]] Integrity decrypt(const Keys& keys, Source& in, Sink& plaintext,
                                const Holding& holding = {}, Integrity least = Integrity::checked);

/// Reads to the end. The RSA keys may be public, and there need be no keys at all. In `matches`
/// they come first, and then the secret. A PKCS#1 v1.5 recipient is never tried.
Outline inspect(const Keys& keys, Source& in);

}  // namespace totient::crypto::cms

#pragma GCC visibility pop

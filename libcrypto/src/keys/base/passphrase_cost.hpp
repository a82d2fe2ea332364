// Chooses the hash for a new passphrase. It costs as much as totient's standard for the format, and
// as much as the hash that the key had. A cost that totient would not read back is an InputError.
#pragma once

#include "totient/crypto/key.hpp"

namespace totient::crypto {

/// Processor time, in blocks of SHA-256, so that unlike hashes can be compared.
std::uint64_t work_of(const PassphraseHash& hash);

/// PBKDF2, or scrypt in place of a hash that is built against graphics cards.
PassphraseHash hash_for_pkcs8(const PassphraseCost& old);

struct Pkcs12Hashes {
  PassphraseHash cipher;  ///< PBKDF2
  PassphraseHash mac;     ///< iterated
};
Pkcs12Hashes hashes_for_pkcs12(const PassphraseCost& old);

/// bcrypt.
PassphraseHash hash_for_openssh(const PassphraseCost& old);
/// Argon2.
PassphraseHash hash_for_putty(const PassphraseCost& old);

}  // namespace totient::crypto

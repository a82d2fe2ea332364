// RSA keys as SSH writes them.
#pragma once

#include <string>

#include "keys/reading.hpp"

namespace totient::crypto::ssh {

// Public keys (RFC 4253 6.6).

SecretBytes encode_public(const rsa::PublicKey& key);
/// Another type of key throws ForeignError.
rsa::PublicKey decode_public(ByteView wire, const Settings& settings);
/// SHA-256 of that encoding, from which both SSH and age name a key.
SecretBytes key_digest(const rsa::PublicKey& key);

/// "ssh-rsa AAAA...", with a line feed.
std::string encode_line(const rsa::PublicKey& key);

/// The base64 of such a line.
Key decode_base64(std::string_view text, const Settings& settings);

// Private keys, as OpenSSH's PROTOCOL.key describes them.

bool is_private_key(ByteView bytes);

/// What a private key's file says in clear.
struct Outline {
  std::string type;
  bool is_locked;
};
Outline outline_of(ByteView bytes);

Key decode_private(ByteView bytes, Reading& reading);
/// An empty passphrase means none.
SecretBytes encode_private(const Key& key, ByteView passphrase, Random& random);

}  // namespace totient::crypto::ssh

// RSA keys as SSH writes them.
#pragma once

#include <string>
#include <vector>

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

/// A key of any type within a line of text.
struct Field {
  [[nodiscard]] Key decode(const Settings& settings) const;

  std::string_view base64;
  std::string_view comment;
};

/// There are several if line breaks were lost.
std::vector<Field> fields_in(std::string_view line);

/// The body of an RFC 4716 block.
Key decode_block(std::string_view body, const Settings& settings);

// Private keys, as OpenSSH's PROTOCOL.key describes them.

bool is_private_key(ByteView bytes);
Key decode_private(ByteView bytes, Reading& reading);
/// An empty passphrase means none.
SecretBytes encode_private(const Key& key, ByteView passphrase, Random& random);

}  // namespace totient::crypto::ssh

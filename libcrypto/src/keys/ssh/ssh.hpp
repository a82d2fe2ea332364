// Keys as SSH writes them.
#pragma once

#include <string>

#include "keys/base/reading.hpp"

namespace totient::crypto::ssh {

// Public keys (RFC 4253 6.6).

SecretBytes encode_public(const rsa::PublicKey& key);
/// Of an RSA or Ed25519 key, as all below are.
SecretBytes encode_public(const Key& key);
std::string_view type_of(const Key& key);
/// Another type of key throws ForeignError.
Key decode_public(ByteView wire, const Settings& settings);
/// Of that encoding, as `ssh-keygen -l` prints it.
std::string fingerprint_of(ByteView wire);

/// With a space for each control character, which could begin the line of another key.
std::string on_one_line(std::string comment);
/// "ssh-rsa AAAA... COMMENT", with a line feed.
std::string encode_line(const Key& key);

/// The first two fields of such a line. The type may be left out.
Key decode_line(std::string_view type, std::string_view digits, const Settings& settings);

// Private keys, as OpenSSH's PROTOCOL.key describes them.

bool is_private_key(ByteView bytes);

Key decode_private(ByteView bytes, Reading& reading);
/// An RSA key has two primes. An empty passphrase means none.
SecretBytes encode_private(const Key& key, ByteView passphrase, Random& random);

}  // namespace totient::crypto::ssh

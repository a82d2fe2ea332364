// Signatures as `ssh-keygen -Y` and git make them (OpenSSH's PROTOCOL.sshsig), with RSA keys. Such
// a signature names its key, its hash and what it is for.
#pragma once

#include "totient/cxx20.hpp"

#include <string>

#include "totient/crypto/rsa.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::sshsig {

struct Terms {
  /// What the signature is for, so that it serves nothing else. It is not empty. git's is "git".
  std::string name_space = "file";
  /// SHA-256 or SHA-512. Otherwise signing takes SHA-512, and verifying accepts either.
  std::optional<Hash> hash = {};
};

/// The signature, as text.
Bytes sign(const rsa::PrivateKey& key, Source& message, const Terms& terms = {},
           Random& random = system_random());

/// Whether a file seems to be such a signature, even a damaged one.
bool is_signature(ByteView file);

/// The fingerprint of the key that a signature names, as `Key::ssh_fingerprint` gives it. That is
/// for choosing from a list, and proves nothing.
std::string signer_of(ByteView signature);

/// Throws an InputError that gives the reason, unless that key signed the message on those terms.
/// The text may have been saved in any of the ways that a key's may.
void verify(const rsa::PublicKey& key, Source& message, ByteView signature,
            const Terms& terms = {});

}  // namespace totient::crypto::sshsig

#pragma GCC visibility pop

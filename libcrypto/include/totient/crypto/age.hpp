// Files in the age v1 format (https://c2sp.org/age) with ssh-rsa recipients. Both directions stream
// in bounded memory. A team overlaps the reading, the cipher and the writing, with 1 MiB for each
// thread. The source is then read by one thread at a time, and so is the sink written, but both at
// once.
#pragma once

#include <string>

#include "totient/crypto/envelope.hpp"
#include "totient/crypto/rsa.hpp"
#include "totient/crypto/stream.hpp"
#include "totient/team.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto::age {

/// The six characters by which a file names a recipient.
std::string recipient_tag(const rsa::PublicKey& key);

/// Any one of the recipients can decrypt the result.
void encrypt(std::span<const rsa::PublicKey> recipients, Source& plaintext, Sink& out,
             Armor armor = Armor::off, Random& random = system_random(), const Team& team = {});

/// Takes binary or armored input. Each 64 KiB is authenticated before it is written, but the file
/// is known to be whole only on return: after an exception, discard what was written.
void decrypt(std::span<const rsa::PrivateKey> keys, Source& in, Sink& plaintext,
             const Team& team = {});

}  // namespace totient::crypto::age

#pragma GCC visibility pop

// A whole age file, apart from how its key is wrapped for the recipients.
#pragma once

#include <functional>

#include "envelopes/age/header.hpp"
#include "totient/crypto/age.hpp"

namespace totient::crypto::age {

void write_file(std::span<const Stanza> stanzas, ByteView file_key, Source& plaintext, Sink& out,
                Armor armor, Random& random, const Team& team = {});

/// Returns the file key, or throws.
using Unwrap = std::function<SecretBytes(std::span<const Stanza>)>;

void read_file(const Unwrap& unwrap, Source& in, Sink& plaintext, const Team& team = {});

}  // namespace totient::crypto::age

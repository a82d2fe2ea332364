// Whoever handles a GCM file can relabel it as a CBC one around a guess at 16 bytes of its
// plaintext, and it then opens exactly if the guess is right (RFC 9709 1). Other programs' CBC
// files must still open, so our own keys bear a mark that only their holder can see: the last 8
// bytes are a hash of the rest.
#pragma once

#include "totient/big/mask.hpp"
#include "totient/random.hpp"

namespace totient::crypto::cms {

/// A key of 16 bytes has no room for the mark, and is all random.
SecretBytes new_content_key(std::size_t size, Random& random);

/// Whether the key was made for GCM alone. A random key seems so with a chance of 2^-64.
big::Mask is_for_gcm_alone(ByteView key);

}  // namespace totient::crypto::cms

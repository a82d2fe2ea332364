// age's own keys. Each is Bech32, whose prefix tells its kind.
#pragma once

#include "encoding/key_text.hpp"
#include "totient/crypto/key.hpp"

namespace totient::crypto::age {

inline constexpr std::size_t recipient_size = 62;

bool starts_as_key(Text word);
/// A kind that we lack throws ForeignError.
Key decode_key(Text word, const big::Engine& engine);
/// The public half, with a line feed.
SecretBytes encode_recipient(const x25519::Key& key);

}  // namespace totient::crypto::age

// Bech32 (BIP 173), in which age writes its keys.
#pragma once

#include <optional>

#include "totient/bytes.hpp"

namespace totient::crypto::bech32 {

/// The bytes of a text whose start, up to the separating '1', was `prefix`. That is in lower case,
/// and `digits` may be in either. It reveals only their number, and whether they are valid.
std::optional<SecretBytes> decode(std::string_view prefix, std::string_view digits);

/// For public bytes. `prefix` is in lower case, and so is the result.
SecretBytes encode(std::string_view prefix, ByteView bytes);

}  // namespace totient::crypto::bech32

// Hexadecimal text. Both directions are safe for secrets: they reveal only length and validity.
#pragma once

#include "totient/cxx20.hpp"

#include <optional>

#include "totient/bytes.hpp"

#pragma GCC visibility push(default)

namespace totient::crypto {

/// In lower case.
SecretBytes to_hex(ByteView bytes);

/// Takes pairs of digits in either case, and nothing else.
std::optional<SecretBytes> from_hex(std::string_view text);

}  // namespace totient::crypto

#pragma GCC visibility pop

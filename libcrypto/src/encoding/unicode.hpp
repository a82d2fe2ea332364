// The strings of ASN.1, whose type names their encoding. Time shows which characters are ASCII.
#pragma once

#include <optional>
#include <string>

#include "totient/bytes.hpp"

namespace totient::crypto {

using CodePoints = std::vector<char32_t, WipingAllocator<char32_t>>;

/// Empty unless the text is valid UTF-8.
std::optional<CodePoints> decode_utf8(ByteView text);
/// Takes each byte for a character.
inline CodePoints decode_latin1(ByteView text) { return {text.begin(), text.end()}; }
/// Big-endian.
SecretBytes encode_utf16(const CodePoints& text);

/// From big-endian units of 1, 2 or 4 bytes. What is no character becomes U+FFFD.
std::string to_utf8(ByteView text, std::size_t unit_size);

}  // namespace totient::crypto

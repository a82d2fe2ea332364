// Key text as it is really saved and pasted (RFC 7468, read leniently). Only the layout is public:
// which characters are base64 digits, but not which digits they are.
#pragma once

#include <initializer_list>
#include <optional>
#include <string_view>
#include <vector>

#include "totient/bytes.hpp"

namespace totient::crypto::pem {

inline constexpr const char* copy_hint =
    "copy the whole key again, from its BEGIN line to its END line";

/// `characters` are layout, so the answer is public.
bool is_one_of(std::uint8_t byte, std::string_view characters);

/// As `text.find`, for the first of any of the markers. That would show where each letter of a
/// marker stands among the digits. This shows only where its last eight characters do.
std::size_t find(std::string_view text, std::initializer_list<std::string_view> markers);

/// Drops byte-order marks and zero bytes, which leaves ASCII from UTF-8, UTF-16 and UTF-32 alike.
SecretBytes plain_text(ByteView file);

struct Block {
  std::string_view label;
  std::optional<std::string_view> body;  ///< empty if the END line is missing
  std::string_view whole;
};

/// Ignores whatever stands around the blocks. RFC 4716's count too.
std::vector<Block> find_blocks(std::string_view text);
/// Turns a part of `text` into spaces, and keeps its line ends.
void blank(SecretBytes& text, std::string_view part);
/// Once the blocks are blank, an END line is what is left of one whose BEGIN line was lost.
std::optional<std::string_view> stray_end_label(std::string_view text);

/// Ignores white space, escaped line breaks, quotes and missing padding.
std::optional<SecretBytes> decode_body(std::string_view body);
/// The same, or an InputError.
SecretBytes decode_or_refuse(std::string_view body);

SecretBytes encode(std::string_view label, ByteView der);

}  // namespace totient::crypto::pem
